"""Agents who list the same options, and pick as many. They answer any prices alike, so one plays for all."""

from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.theory.number_types import Array


class DistinctAgents(NamedTuple):
    arrays: GameArrays  # of the game in which only the distinct agents play
    multiplicities: Array  # by distinct agent, the number of agents that it stands for

    @property
    def option_count(self) -> int:
        """The total length of their lists of options."""
        return int(np.sum(self.arrays.last - self.arrays.first))

    @property
    def member_count(self) -> int:
        """The total size of those options."""
        return int(np.sum(self.arrays.starts[self.arrays.last] - self.arrays.starts[self.arrays.first]))


def distinct_agents(compiled_game: CompiledGame) -> DistinctAgents:
    arrays = compiled_game.deduplicated_arrays
    agents = np.column_stack([arrays.first, arrays.last, np.diff(arrays.slots)])
    distinct, multiplicities = np.unique(agents, axis=0, return_counts=True)
    first, last, picks = distinct.T
    # The copies are contiguous, as the compiled loops' other arrays are.
    one_of_each = arrays._replace(first=first.copy(), last=last.copy(), slots=offsets(picks))
    return DistinctAgents(one_of_each, multiplicities)
