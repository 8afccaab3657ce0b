"""What the shape of each resource's basis says about its price in the Lagrangian bound."""

import math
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
    increments = np.diff(_reachable_bases(compiled_game), prepend=0)  # column t is w(t + 1) - w(t)
    welfare_size = abs(math.fsum(compiled_game.welfare_at(np.arange(len(loads)), loads)))
    if welfare_size == 0:
        welfare_size = math.inf  # which limits nothing below

    # A price lies between its resource's least and greatest marginal welfare. A steep cost has marginals far
    # beyond the cost of a good allocation, and those are cut off.
    cutoff = -2 * welfare_size
    lowest = np.clip(values * increments.min(axis=1)[basis_of], cutoff, math.inf)
    highest = np.clip(values * increments.max(axis=1)[basis_of], cutoff, math.inf)

    last_column = increments.shape[1] - 1
    of_next_agent = increments[basis_of, np.clip(loads, 0, last_column)]
    of_last_agent = increments[basis_of, np.clip(loads - 1, 0, last_column)]
    start = np.clip(values * (of_next_agent + of_last_agent) / 2, lowest, highest)

    # A price moves in proportion to its start. One that starts near 0 must be able to move too.
    worth_to_first_agent = np.minimum(values * np.abs(increments[basis_of, 0]), welfare_size)
    scale = np.maximum(np.abs(start), worth_to_first_agent / 4)
    has_no_scale = scale == 0
    scale[has_no_scale] = highest[has_no_scale] - lowest[has_no_scale]
    return PriceSpace(start=start, lowest=lowest, highest=highest, scale=scale)


def has_concave_basis(compiled_game: CompiledGame) -> Array:
    """Return for each resource whether its basis is concave over the loads that can be reached."""
    is_concave = np.array([first_not_concave(basis) is None for basis in _reachable_bases(compiled_game)])
    return is_concave[compiled_game.basis_of]


def _reachable_bases(compiled_game: CompiledGame) -> Array:
    """Return each basis as a welfare, in a row over the loads from 1 to the most that can be reached."""
    max_load = max(compiled_game.max_loads.max(initial=0), 1)
    return int(compiled_game.sense) * compiled_game.problem.w[:, :max_load]
