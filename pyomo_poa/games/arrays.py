"""A game as flat arrays. A batch of games is the same arrays."""

from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyomo_poa.theory.number_types import Array

RESOURCE_DTYPE = np.int32  # the type of `members`, which a round of best response reads from end to end

MAX_COUNT = 10**18  # at which counting stops
# An agent who both takes and leaves this many options has more than MAX_COUNT actions. So its binomial
# coefficient, which could take long, need not be exact.
_MAX_PICKS_COUNTED = 64


class GameArrays(NamedTuple):
    """Each agent fills its slots with distinct options, and an option is a set of resources.

    An agent with explicit actions has one slot, and its options are those actions. An agent that
    chooses k resources has k slots, and its options are single resources. A `choice` array holds
    the option in each slot.
    """

    values: Array  # of each resource
    first: Array  # agent i has the options first[i]..last[i] - 1; agents may share them
    last: Array
    slots: Array  # agent i has the slots slots[i]..slots[i + 1] - 1
    starts: Array  # option o holds members[starts[o]:starts[o + 1]]
    members: Array


def offsets(sizes: ArrayLike) -> Array:
    """Return where each of several parts starts if they are laid end to end, and then where the last ends."""
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def positions_in_spans(starts: Array, sizes: Array) -> Array:
    """Return the positions from each start on, as many as its size, laid end to end."""
    places = offsets(sizes)
    return np.asarray(np.arange(places[-1]) + np.repeat(starts - places[:-1], sizes))


def count_holders(arrays: GameArrays, options: Array) -> Array:
    """Return for each resource how many of these options hold it. An option counts as often as it is listed.

    Only these options are read, and each only once. They may be a few among thousands.
    """
    times_listed = np.bincount(options)
    distinct_options = np.flatnonzero(times_listed)
    starts = arrays.starts[distinct_options]
    sizes = arrays.starts[distinct_options + 1] - starts
    resources = arrays.members[positions_in_spans(starts, sizes)]
    weights = np.repeat(times_listed[distinct_options], sizes)
    return np.bincount(resources, weights=weights, minlength=len(arrays.values))


def count_actions(options: int, picks: int) -> int:
    """Return the number of actions of an agent who takes `picks` options. Past 10^18 it is not exact."""
    return comb(options, min(picks, options - picks, _MAX_PICKS_COUNTED))


def count_profiles(arrays: GameArrays) -> int:
    """Return the number of action profiles, or 10^18 if there are more."""
    option_counts = (arrays.last - arrays.first).tolist()
    slot_counts = np.diff(arrays.slots).tolist()
    profiles = 1
    for options, picks in zip(option_counts, slot_counts, strict=True):
        profiles *= count_actions(options, picks)
        if profiles >= MAX_COUNT:
            return MAX_COUNT
    return profiles
