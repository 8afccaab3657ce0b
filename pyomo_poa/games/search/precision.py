"""How far apart two totals of a game must lie to count as different.

Floats add whole numbers exactly, so there every difference counts. Elsewhere the tie rule decides.
"""

import math
from collections.abc import Iterable

import numpy as np

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.games.search.local_search import total
from pyomo_poa.theory.numbers import Array

_EXACT_BELOW = 2.0**53  # floats hold every whole number up to here


def is_whole(rules: CompiledGame) -> bool:
    """Return whether all values and bases are whole numbers, so that every welfare is one."""
    return not (rules.game.arrays.values % 1).any() and not (rules.problem.w % 1).any()


def is_exact(rules: CompiledGame, welfare: float) -> bool:
    """Return whether totals of about this size are free of rounding."""
    return abs(welfare) < _EXACT_BELOW and is_whole(rules)


def exceeds(rules: CompiledGame, welfare: float, other: float) -> bool:
    """Return whether a welfare is greater than another by more than a tie."""
    if welfare <= other:
        return False
    return welfare - other > TIE * abs(other) or is_exact(rules, other)


def first_best(rules: CompiledGame, choices: Iterable[Array], direction: int = 1) -> Array:
    """Return the first allocation with the greatest welfare, or with the least if `direction` is -1."""
    best, *others = choices
    for choice in others:
        if exceeds(rules, direction * total(rules, choice), direction * total(rules, best)):
            best = choice
    return best


def welfare_step(rules: CompiledGame) -> int:
    """Return a number that divides every welfare of a game of whole numbers."""
    values = np.unique(rules.game.arrays.values)
    heights = np.unique(rules.problem.w)
    return max(1, math.gcd(*map(int, values)) * math.gcd(*map(int, heights)))


def least_difference(rules: CompiledGame) -> float:
    """Return the least worth of a resource, or the least by which two differ in worth, ties aside."""
    basis_of = rules.floor // (rules.problem.n + 2)
    worths = rules.game.arrays.values * rules.problem.w.max(axis=1)[basis_of]
    worths = np.unique(worths[rules.reach > 0])
    differences = np.diff(worths, prepend=0)
    return float(differences[differences > TIE * worths].min(initial=math.inf))
