"""How far apart two totals of a game must lie to count as different.

Floats add whole numbers exactly, so there every difference counts. Elsewhere the tie rule decides.
"""

from collections.abc import Iterable

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.games.problem_blocks import greatest_common_divisor
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.theory.number_types import Array

EXACT_BELOW = 2.0**53  # floats hold every whole number up to here


def is_whole(compiled_game: CompiledGame) -> bool:
    """Return whether all values and bases are whole numbers, so that every welfare is one."""
    if (compiled_game.arrays.values % 1).any():
        return False
    return compiled_game.problem.has_whole_bases


def totals_are_exact(compiled_game: CompiledGame, welfare: float) -> bool:
    """Return whether totals of about this size are free of rounding."""
    return abs(welfare) < EXACT_BELOW and is_whole(compiled_game)


def exceeds(compiled_game: CompiledGame, welfare: float, other: float) -> bool:
    """Return whether a welfare is greater than another by more than a tie."""
    if welfare <= other:
        return False
    return welfare - other > TIE * abs(other) or totals_are_exact(compiled_game, other)


def first_best(compiled_game: CompiledGame, choices: Iterable[Array], direction: int = 1) -> Array:
    """Return the first choice with the greatest welfare, or with the least if `direction` is -1."""
    best, *others = choices
    for choice in others:
        objective = direction * total_welfare(compiled_game, choice)
        best_objective = direction * total_welfare(compiled_game, best)
        if exceeds(compiled_game, objective, best_objective):
            best = choice
    return best


def welfare_divisor(compiled_game: CompiledGame) -> int:
    """Return a number that divides every welfare of a game of whole numbers."""
    divisor_of_values = greatest_common_divisor(compiled_game.arrays.values)
    return max(1, divisor_of_values * compiled_game.problem.divisor_of_bases)
