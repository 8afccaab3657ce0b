"""How far apart two totals of a game must lie to count as different.

Floats add whole numbers exactly, so there every difference counts. Elsewhere the tie rule decides.
"""

import math
from collections.abc import Iterable

import numpy as np

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.theory.numbers import Array

_EXACT_BELOW = 2.0**53  # floats hold every whole number up to here


def is_whole(compiled_game: CompiledGame) -> bool:
    """Return whether all values and bases are whole numbers, so that every welfare is one."""
    return not (compiled_game.arrays.values % 1).any() and not (compiled_game.problem.w % 1).any()


def is_exact(compiled_game: CompiledGame, welfare: float) -> bool:
    """Return whether totals of about this size are free of rounding."""
    return abs(welfare) < _EXACT_BELOW and is_whole(compiled_game)


def exceeds(compiled_game: CompiledGame, welfare: float, other: float) -> bool:
    """Return whether a welfare is greater than another by more than a tie."""
    if welfare <= other:
        return False
    return welfare - other > TIE * abs(other) or is_exact(compiled_game, other)


def first_best(compiled_game: CompiledGame, choices: Iterable[Array], direction: int = 1) -> Array:
    """Return the first allocation with the greatest welfare, or with the least if `direction` is -1."""
    best, *others = choices
    for choice in others:
        if exceeds(
            compiled_game,
            direction * total_welfare(compiled_game, choice),
            direction * total_welfare(compiled_game, best),
        ):
            best = choice
    return best


def welfare_step(compiled_game: CompiledGame) -> int:
    """Return a number that divides every welfare of a game of whole numbers."""
    values = np.unique(compiled_game.arrays.values)
    heights = np.unique(compiled_game.problem.w)
    return max(1, math.gcd(*map(int, values)) * math.gcd(*map(int, heights)))


def least_difference(compiled_game: CompiledGame) -> float:
    """Return the least worth of a resource, or the least by which two differ in worth, ties aside."""
    basis_of = compiled_game.basis_of
    worths = compiled_game.arrays.values * compiled_game.problem.w.max(axis=1)[basis_of]
    worths = np.unique(worths[compiled_game.max_loads > 0])
    differences = np.diff(worths, prepend=0)
    return float(differences[differences > TIE * worths].min(initial=math.inf))
