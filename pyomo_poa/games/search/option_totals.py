"""Sums over the resources of each option."""

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.theory.number_types import Array


def option_totals(arrays: GameArrays, by_resource: Array) -> Array:
    """Return for each option the sum of these numbers over its resources."""
    totals = np.zeros(len(arrays.starts) - 1)
    has_members = (
        np.diff(arrays.starts) > 0
    )  # `reduceat` would give an empty option the next one's first term
    totals[has_members] = np.add.reduceat(by_resource.take(arrays.members), arrays.starts[:-1][has_members])
    return totals
