"""What the shape of each resource's basis says about its price in the Lagrangian bound."""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.theory.conditions import first_not_concave
from pyomo_poa.theory.number_types import Array


class PriceSpace(NamedTuple):
    """By resource: where its price starts, between which limits it moves, and at what scale."""

    start: Array
    lowest: Array
    highest: Array
    scale: Array


def price_space(compiled_game: CompiledGame, loads: Array) -> PriceSpace:
    """Return the start, the limits and the scale of the prices, from the marginal welfare at these loads."""
    basis_of = compiled_game.basis_of
    values = compiled_game.arrays.values * (compiled_game.max_loads > 0)  # 0 where no agent can go
    least_increments, greatest_increments = _range_of_increments(compiled_game)
    welfare_size = abs(math.fsum(compiled_game.welfare_at(np.arange(len(loads)), loads)))
    if welfare_size == 0:
        welfare_size = math.inf  # which limits nothing below

    # A price lies between its resource's least and greatest marginal welfare. A steep cost has marginals far
    # beyond the cost of a good allocation, and those are cut off.
    cutoff = -2 * welfare_size
    lowest = np.clip(values * least_increments[basis_of], cutoff, math.inf)
    highest = np.clip(values * greatest_increments[basis_of], cutoff, math.inf)

    greatest_load = max(compiled_game.max_loads.max(initial=0), 1)
    of_next_agent = _increments_at(compiled_game, np.clip(loads + 1, 1, greatest_load))
    of_last_agent = _increments_at(compiled_game, np.clip(loads, 1, greatest_load))
    start = np.clip(values * (of_next_agent + of_last_agent) / 2, lowest, highest)

    # A price moves in proportion to its start. One that starts near 0 must be able to move too.
    worth_to_first_agent = np.minimum(values * np.abs(_increments_at(compiled_game, 1)), welfare_size)
    scale = np.maximum(np.abs(start), worth_to_first_agent / 4)
    has_no_scale = scale == 0
    scale[has_no_scale] = highest[has_no_scale] - lowest[has_no_scale]
    return PriceSpace(start=start, lowest=lowest, highest=highest, scale=scale)


def has_concave_basis(compiled_game: CompiledGame) -> Array:
    """Return for each resource whether its basis is concave over the loads that can be reached."""
    bases = chain.from_iterable(compiled_game.bases_within_reach())
    is_concave = np.array([first_not_concave(basis) is None for basis in bases])
    return is_concave[compiled_game.basis_of]


def _range_of_increments(compiled_game: CompiledGame) -> tuple[Array, Array]:
    """Return the least and the greatest w(t) - w(t - 1) of each basis."""
    least = []
    greatest = []
    for bases in compiled_game.bases_within_reach():
        increments = np.diff(bases, prepend=0)
        least.append(increments.min(axis=1))
        greatest.append(increments.max(axis=1))
    return np.concatenate(least), np.concatenate(greatest)


def _increments_at(compiled_game: CompiledGame, loads: Array | int) -> Array:
    """Return w(t) - w(t - 1) for each resource, at its load t."""
    positions: Array = compiled_game.table_offsets + loads
    return compiled_game.w[positions] - compiled_game.w[positions - 1]
