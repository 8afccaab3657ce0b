"""A game as flat arrays. A batch of games is the same arrays."""

from math import comb
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.theory.numbers import Array

RESOURCE_DTYPE = np.int32  # the type of `members`, which a round of best response reads from end to end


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


def offsets(sizes: Any) -> Array:
    """0, and the running totals."""
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def count_profiles(game: GameArrays) -> int:
    """The number of action profiles, or 10^18 if there are more."""
    total, most = 1, 10**18
    for count, picks in zip((game.last - game.first).tolist(), np.diff(game.slots).tolist(), strict=True):
        total *= comb(count, min(picks, count - picks, 64))
        if total >= most:
            return most
    return total
