"""How many agents could use each resource."""

import numpy as np

from pyomo_poa.games.arrays import GameArrays, positions_in_spans
from pyomo_poa.theory.number_types import Array

_LONG_SPAN = 200  # members; from here on, a turn of a Python loop costs less than sorting them


def reach_of_resources(arrays: GameArrays) -> Array:
    """Return, for each resource, the number of agents who have it in one of their options."""
    starts, ends, agent_counts = _distinct_spans(arrays)
    is_long = ends - starts >= _LONG_SPAN

    reach = np.zeros(len(arrays.values), np.int64)
    for start, end, agent_count in zip(starts[is_long], ends[is_long], agent_counts[is_long], strict=True):
        reach[arrays.members[start:end]] += agent_count  # which adds only once to a repeated resource
    if not is_long.all():
        reach += _reach_by_sorting(arrays, starts[~is_long], ends[~is_long], agent_counts[~is_long])
    return reach


def _distinct_spans(arrays: GameArrays) -> tuple[Array, Array, Array]:
    """Return the start and the end of each stretch of `members` that agents pick from, and their number."""
    has_slots = arrays.slots[1:] > arrays.slots[:-1]
    starts = arrays.starts[arrays.first[has_slots]].astype(np.int64)
    ends = arrays.starts[arrays.last[has_slots]]
    radix = len(arrays.members) + 1
    keys, agent_counts = np.unique(starts * radix + ends, return_counts=True)
    return keys // radix, keys % radix, agent_counts


def _reach_by_sorting(arrays: GameArrays, starts: Array, ends: Array, agent_counts: Array) -> Array:
    """Return the reach of the agents of many short spans, from the distinct pairs of span and resource."""
    resource_count = len(arrays.values)
    sizes = ends - starts
    span_of_entry = np.repeat(np.arange(len(sizes)), sizes)
    entries = positions_in_spans(starts, sizes)

    pairs = np.sort(span_of_entry * resource_count + arrays.members[entries])
    is_new = np.ones(len(pairs), bool)
    is_new[1:] = pairs[1:] != pairs[:-1]
    spans, resources = np.divmod(pairs[is_new], resource_count)
    return np.bincount(resources, weights=agent_counts[spans], minlength=resource_count).astype(np.int64)
