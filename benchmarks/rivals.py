"""What a user would write for maximum coverage without this package: a HiGHS model, or lazy greedy."""

import heapq
from typing import NamedTuple

import highspy
import numpy as np


class SetGroup(NamedTuple):
    """Sets of resources, of which a covering picks a fixed number."""

    picks: int
    sets: list[tuple[int, ...]]


def direct_covering(values: np.ndarray, groups: list[SetGroup], time_limit: float = np.inf) -> float:
    """Return the maximum coverage, from a model written straight in highspy."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", float(time_limit))

    # A binary column says whether a set is picked. After those, a column says whether a resource is covered.
    sets = [members for group in groups for members in group.sets]
    column_count = len(sets) + len(values)
    highs.addVars(column_count, np.zeros(column_count), np.ones(column_count))
    highs.changeColsIntegrality(len(sets), np.arange(len(sets)), np.ones(len(sets), np.uint8))
    highs.changeColsCost(len(values), np.arange(len(sets), column_count), -values)

    # A resource is covered only if a picked set holds it.
    sets_by_resource = [[] for _ in values]
    for column, members in enumerate(sets):
        for r in members:
            sets_by_resource[r].append(column)
    for r, set_columns in enumerate(sets_by_resource):
        columns = [*set_columns, len(sets) + r]
        coefficients = [1] * len(set_columns) + [-1]
        highs.addRow(0, np.inf, len(columns), columns, coefficients)

    first_column = 0
    for group in groups:
        size = len(group.sets)
        columns = np.arange(first_column, first_column + size)
        highs.addRow(group.picks, group.picks, size, columns, np.ones(size))
        first_column += size

    highs.run()
    return -highs.getObjectiveValue()


def lazy_greedy(values: np.ndarray, group: SetGroup) -> float:
    """Return the value that the greedy algorithm covers."""
    sets = [list(members) for members in group.sets]
    uncovered_values = values.copy()
    # Each set's gain when it was last worked out, negated because the heap puts the least first.
    heap = [(-values[members].sum(), position) for position, members in enumerate(sets)]
    heapq.heapify(heap)
    picked = 0
    while picked < group.picks:
        _, position = heapq.heappop(heap)
        gain = uncovered_values[sets[position]].sum()
        best_other_gain = -heap[0][0]  # at most, since gains only fall
        if gain >= best_other_gain:
            uncovered_values[sets[position]] = 0
            picked += 1
        else:
            heapq.heappush(heap, (-gain, position))
    return float(values.sum() - uncovered_values.sum())
