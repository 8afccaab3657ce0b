"""Merging the resources that the same options hold, under one basis and payoff.

Such resources always have the same load, so together they act as one that has the sum of their values.
On a map, they are the points that the same sites cover, and there can be hundreds in one.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import RESOURCE_DTYPE, GameArrays, offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import compiled_if_worthwhile
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array


class Merging(NamedTuple):
    """A game before and after its resources are merged. Options keep their numbers, so a choice fits both.

    A merged value is rounded once. So the two welfares of a choice can differ in the last bit.
    """

    original: CompiledGame
    merged: CompiledGame
    merged_resource_of: Array  # by resource of the original

    def share_out(self, prices: Array) -> Array:
        """Return prices for the original resources. Each pays its share, by value, of its merged one's."""
        values = self.original.arrays.values
        merged_values = self.merged.arrays.values[self.merged_resource_of]
        shares = np.divide(values, merged_values, out=np.zeros(len(values)), where=values > 0)
        return shares * prices[self.merged_resource_of]


def merge_resources(compiled_game: CompiledGame) -> Merging:
    """Merge what can be merged. If nothing can, the merged game is the original itself."""
    arrays = compiled_game.arrays
    representatives, merged_resource_of = _number_by_first_occurrence(_class_of_each_resource(compiled_game))
    if len(representatives) == len(arrays.values):
        return Merging(original=compiled_game, merged=compiled_game, merged_resource_of=merged_resource_of)

    merged = with_arrays(
        compiled_game,
        _merged_arrays(arrays, representatives, merged_resource_of),
        table_offsets=compiled_game.table_offsets[representatives],
    )
    return Merging(original=compiled_game, merged=merged, merged_resource_of=merged_resource_of)


def with_arrays(compiled_game: CompiledGame, arrays: GameArrays, table_offsets: Array) -> CompiledGame:
    """Return a game with the same agents and tables, but other options and resources, which have no names."""
    resources = range(len(arrays.values))
    game = Game._from_arrays(arrays, agents=compiled_game.game.agents, resources=resources, welfare=None)
    return replace(compiled_game, game=game, table_offsets=table_offsets)


def _class_of_each_resource(compiled_game: CompiledGame) -> Array:
    """Return a number for each resource, which is the same for two exactly if they can be merged."""
    arrays = compiled_game.arrays
    class_of = compiled_game.basis_of.astype(np.int64)
    class_count = int(class_of.max(initial=0)) + 1
    # Each member of an option opens at most one class.
    successors = np.zeros(class_count + len(arrays.members), np.int64)
    refine = compiled_if_worthwhile(_refine_partition, len(arrays.members))
    refine(arrays, class_of, class_count, successors)
    return class_of


@kernel
def _refine_partition(arrays: GameArrays, class_of: Array, class_count: int, successors: Array) -> None:
    """Let each option split every class: the resources that it holds move on to the class's new successor."""
    for option in range(len(arrays.starts) - 1):
        first_new_class = class_count
        for entry in range(arrays.starts[option], arrays.starts[option + 1]):
            r = arrays.members[entry]
            if successors[class_of[r]] < first_new_class:
                successors[class_of[r]] = class_count
                class_count += 1
            class_of[r] = successors[class_of[r]]


def _number_by_first_occurrence(classes: Array) -> tuple[Array, Array]:
    """Return the first resource of each class, in order, and by resource the place of its class in those."""
    _, first_of_class, position = np.unique(classes, return_index=True, return_inverse=True)
    representatives = np.sort(first_of_class)
    return representatives, np.searchsorted(representatives, first_of_class)[position]


def _merged_arrays(arrays: GameArrays, representatives: Array, merged_resource_of: Array) -> GameArrays:
    """Return the arrays in which the first resource of each class stands for all of it."""
    is_representative = np.zeros(len(arrays.values), bool)
    is_representative[representatives] = True
    kept_entries = np.flatnonzero(is_representative[arrays.members])
    return arrays._replace(
        values=_total_values(arrays.values, merged_resource_of),
        starts=np.searchsorted(kept_entries, arrays.starts),
        members=merged_resource_of[arrays.members[kept_entries]].astype(RESOURCE_DTYPE),
    )


def _total_values(values: Array, merged_resource_of: Array) -> Array:
    """Return each merged resource's value. A running sum of a million values would be off by several ties."""
    totals = np.bincount(merged_resource_of, weights=values)
    sizes = np.bincount(merged_resource_of)
    starts = offsets(sizes).tolist()
    sorted_values = values[np.argsort(merged_resource_of)].tolist()
    for merged_resource in np.flatnonzero(sizes > 2).tolist():  # a sum of two is rounded once already
        parts = sorted_values[starts[merged_resource] : starts[merged_resource + 1]]
        totals[merged_resource] = math.fsum(parts)
    return totals
