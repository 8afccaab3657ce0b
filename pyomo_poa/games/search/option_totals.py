"""Sums over the resources of each option."""

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.theory.number_types import Array


def option_totals(arrays: GameArrays, by_resource: Array) -> Array:
    """Return for each option the sum of these numbers over its resources."""
    option_count = len(arrays.starts) - 1
    option_of_entry = np.repeat(np.arange(option_count), np.diff(arrays.starts))
    return np.bincount(option_of_entry, weights=by_resource[arrays.members], minlength=option_count)
