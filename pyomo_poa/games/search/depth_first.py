"""The loops of enumeration: a depth-first search over the slots, for the optimum and all pure equilibria.

One search serves several mechanisms, each of which is a bit of a mask. A branch is left once it can hold
neither an equilibrium nor a better optimum. search_tree.py plans the order of the search.
"""

from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.payoffs import (
    TIE,
    State,
    change_loads,
    is_best_response,
    option_utility,
    resource_utility,
    welfare,
)
from pyomo_poa.games.search.precision import EXACT_BELOW
from pyomo_poa.games.search.search_tree import NO_AGENT, SearchTree, plan_search
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

MAX_MECHANISMS = 62  # that one search can follow: each is a bit of a mask
FINISHED = -1  # the depth of a search that has left its root
_NO_PAUSE = 2**62  # nodes
_OPTIMUM_ROW = 0
_CLEARLY_NO_TIE = 4 * TIE  # a relative difference of totals that needs no look at their terms


class EnumerationOutput(NamedTuple):
    """The arrays that a search fills. Row 0 is the optimum, and row 1 + m mechanism m's worst equilibrium."""

    welfares: Array  # by row, the greatest or the least
    choices: Array  # by row, the first choice that ties with that welfare
    loads: Array  # by row, those of that choice
    equilibrium_counts: Array  # by mechanism
    best_equilibrium_welfares: Array  # by mechanism
    listed: Array  # equilibria of mechanism 0; if it has rows, the search pauses once they are full


def empty_findings(*, mechanisms: int, resources: int, slots: int, listed: int = 0) -> EnumerationOutput:
    """Return findings with room for any game of up to these sizes."""
    rows = 1 + mechanisms
    return EnumerationOutput(
        welfares=np.zeros(rows),
        choices=np.zeros((rows, slots), np.int64),
        loads=np.zeros((rows, resources), np.int64),
        equilibrium_counts=np.zeros(mechanisms, np.int64),
        best_equilibrium_welfares=np.zeros(mechanisms),
        listed=np.zeros((listed, slots), np.int64),
    )


@kernel
def enumerate_profiles(
    arrays: GameArrays, w: Array, fs: Array, state: State, tree: SearchTree, findings: EnumerationOutput
) -> None:
    """Fill in the findings for the mechanisms in the rows of `fs`."""
    is_monotone = start_search(arrays, w, state, tree, findings)
    continue_search(arrays, w, fs, state, tree, findings, None, is_monotone, 0, _NO_PAUSE)


@kernel
def start_search(
    arrays: GameArrays, w: Array, state: State, tree: SearchTree, findings: EnumerationOutput
) -> bool:
    """Plan a search, and put it at depth 0. Return whether w only rises or only falls."""
    agent_count = len(arrays.first)
    leaf_depth = arrays.slots[agent_count] - arrays.slots[0]
    min_increment, max_increment = _range_of_increments(w, agent_count)
    plan_search(arrays, tree, leaf_depth, max_increment)
    _start_at_root(arrays, state, tree, findings)
    return max_increment == 0 or min_increment == 0


@kernel
def continue_search(
    arrays: GameArrays,
    w: Array,
    fs: Array,
    state: State,
    tree: SearchTree,
    findings: EnumerationOutput,
    twin_before: Array | None,
    is_monotone: bool,
    depth: int,
    max_nodes: int,
) -> int:
    """Search on, down into at most `max_nodes` nodes. Return the depth from which to continue, or FINISHED.

    `twin_before` holds, by agent, the last one who is placed before it and shares its options. With None
    for a game without twins, the compiler leaves out all that concerns them.
    """
    leaf_depth = arrays.slots[len(arrays.first)] - arrays.slots[0]
    nodes_left = max_nodes
    came_from_above = True
    while depth > FINISHED:
        if depth == leaf_depth:
            _record_leaf(arrays, w, state, tree.stable_mechanisms[depth], findings)
            if 0 < len(findings.listed) <= findings.equilibrium_counts[0]:
                nodes_left = 0
            depth -= 1
            came_from_above = False
            continue

        agent = tree.agent_at[depth]
        slot = tree.slot_at[depth]
        if not came_from_above:
            change_loads(arrays, state.loads, state.choice[slot], -1)
            option = state.choice[slot] + 1
        elif twin_before is not None and _copies_twin(arrays, state, twin_before, agent, slot):
            # The agent's action may not come before its twin's.
            option = state.choice[slot - arrays.slots[agent] + arrays.slots[twin_before[agent]]]
        elif slot == arrays.slots[agent]:
            option = arrays.first[agent]
        else:
            option = state.choice[slot - 1] + 1  # an agent's options rise, so that each set comes once

        slots_to_fill = arrays.slots[agent + 1] - slot
        if option + slots_to_fill > arrays.last[agent]:  # too few options are left
            depth -= 1
            came_from_above = False
            continue

        state.choice[slot] = option
        welfare_so_far = _join_option(arrays, w, state.loads, option, tree.welfare_so_far[depth])
        stable = _test_agents(arrays, fs, state, tree, twin_before, depth)
        came_from_above = (
            stable != 0
            or not is_monotone  # then the running sum may have cancelled, so it is not trusted to prune
            or welfare_so_far + tree.max_further_welfare[depth + 1] > findings.welfares[_OPTIMUM_ROW]
        )
        if came_from_above:
            depth += 1
            tree.stable_mechanisms[depth] = stable
            tree.welfare_so_far[depth] = welfare_so_far
            nodes_left -= 1
            if nodes_left <= 0:
                break
    return depth


@kernel
def _copies_twin(arrays: GameArrays, state: State, twin_before: Array, agent: int, end_slot: int) -> bool:
    """Return whether an agent has a twin before it, whose options it holds in its slots before `end_slot`."""
    twin = twin_before[agent]
    if twin == NO_AGENT:
        return False
    shift = arrays.slots[twin] - arrays.slots[agent]
    slot = arrays.slots[agent]
    while slot < end_slot and state.choice[slot] == state.choice[slot + shift]:
        slot += 1
    return slot == end_slot


@kernel
def _range_of_increments(w: Array, n: int) -> tuple[float, float]:
    """Return the least and the greatest of 0 and all w(j + 1) - w(j), over every basis in the table."""
    least = 0.0
    greatest = 0.0
    for table_offset in range(0, len(w), n + 2):
        for j in range(table_offset, table_offset + n):
            increment = w[j + 1] - w[j]
            least = min(least, increment)
            greatest = max(greatest, increment)
    return least, greatest


@kernel
def _start_at_root(arrays: GameArrays, state: State, tree: SearchTree, findings: EnumerationOutput) -> None:
    """Empty the resources, and forget what an earlier search found."""
    for r in range(len(arrays.values)):
        state.loads[r] = state.table_offsets[r]

    mechanism_count = len(findings.equilibrium_counts)
    tree.stable_mechanisms[0] = (1 << mechanism_count) - 1  # all of them
    tree.welfare_so_far[0] = 0.0

    findings.welfares[_OPTIMUM_ROW] = -np.inf
    for m in range(mechanism_count):
        findings.welfares[1 + m] = np.inf
        findings.equilibrium_counts[m] = 0
        findings.best_equilibrium_welfares[m] = -np.inf


@kernel
def _join_option(arrays: GameArrays, w: Array, loads: Array, option: int, welfare_before: float) -> float:
    """Put one more agent on an option, and return the welfare after that."""
    total = welfare_before
    for entry in range(arrays.starts[option], arrays.starts[option + 1]):
        r = arrays.members[entry]
        loads[r] += 1
        total += arrays.values[r] * (w[loads[r]] - w[loads[r] - 1])
    return total


@kernel
def _test_agents(
    arrays: GameArrays, fs: Array, state: State, tree: SearchTree, twin_before: Array | None, depth: int
) -> int:
    """Test the agents who are due once the slot at this depth is filled. Return the mask that is left."""
    stable = tree.stable_mechanisms[depth]
    agent = tree.first_to_test[depth + 1]
    while stable != 0 and agent != NO_AGENT:
        end_slot = arrays.slots[agent + 1]
        if twin_before is not None and _copies_twin(arrays, state, twin_before, agent, end_slot):
            pass  # the twin's test serves both
        elif end_slot - arrays.slots[agent] != 1 or state.slack > 0:
            stable = _test_any_agent(arrays, fs, state, agent, stable)
        else:
            stable = _test_agent_with_one_slot(arrays, fs, state, agent, stable)
        agent = tree.next_to_test[agent]
    return stable


@kernel
def _test_any_agent(arrays: GameArrays, fs: Array, state: State, agent: int, stable: int) -> int:
    """Return the mask `stable` without the mechanisms under which the agent would move."""
    for m in range(len(fs)):
        if _has_bit(stable, m) and not is_best_response(arrays, fs[m], state, agent):
            stable ^= 1 << m
    return stable


@kernel
def _test_agent_with_one_slot(arrays: GameArrays, fs: Array, state: State, agent: int, stable: int) -> int:
    """Do as `_test_any_agent`. This is where the time goes, so it has no branch that is hard to predict."""
    loads = state.loads
    held = state.choice[arrays.slots[agent]]
    change_loads(arrays, loads, held, -1)
    for position in range(arrays.first[agent], arrays.last[agent] - 1):
        option = position + (position >= held)  # every option but the held one
        held_entry = arrays.starts[held]
        option_entry = arrays.starts[option]
        if arrays.starts[held + 1] - held_entry == 1 and arrays.starts[option + 1] - option_entry == 1:
            # Two single resources, which need no sums.
            held_resource = arrays.members[held_entry]
            other_resource = arrays.members[option_entry]
            for m in range(len(fs)):
                if_moving = resource_utility(arrays, fs[m], loads, other_resource, -TIE)
                if_staying = resource_utility(arrays, fs[m], loads, held_resource, TIE)
                stable &= ~(int(if_moving > if_staying) << m)  # clears bit m if moving is better
        else:
            for m in range(len(fs)):
                if_moving = option_utility(arrays, fs[m], loads, option, -TIE)
                if_staying = option_utility(arrays, fs[m], loads, held, TIE)
                stable &= ~(int(if_moving > if_staying) << m)
        # Near the end of the list, stopping early would save less than its branch costs.
        if option + 2 < arrays.last[agent] and stable == 0:
            break
    change_loads(arrays, loads, held, 1)
    return stable


@kernel
def _has_bit(mask: int, m: int) -> bool:
    return (mask >> m) & 1 == 1


@kernel
def _record_leaf(
    arrays: GameArrays, w: Array, state: State, stable: int, findings: EnumerationOutput
) -> None:
    """Record a complete choice, which is an equilibrium under the mechanisms of the mask `stable`."""
    total = welfare(arrays, w, state.loads)
    if total > findings.welfares[_OPTIMUM_ROW]:
        _update_row(arrays, w, state, findings, row=_OPTIMUM_ROW, total=total)

    if _has_bit(stable, 0) and findings.equilibrium_counts[0] < len(findings.listed):
        _copy_choice(arrays, state, findings.listed[findings.equilibrium_counts[0]])

    for m in range(len(findings.equilibrium_counts)):
        if _has_bit(stable, m):
            findings.equilibrium_counts[m] += 1
            findings.best_equilibrium_welfares[m] = max(findings.best_equilibrium_welfares[m], total)
            if total < findings.welfares[1 + m]:
                _update_row(arrays, w, state, findings, row=1 + m, total=total)


@kernel
def _update_row(
    arrays: GameArrays, w: Array, state: State, findings: EnumerationOutput, row: int, total: float
) -> None:
    """Record a new extreme of the welfare. Its choice replaces the row's own unless the two tie."""
    previous = findings.welfares[row]
    findings.welfares[row] = total
    is_far = abs(total - previous) > _CLEARLY_NO_TIE * abs(total)  # the usual case, which is quick to see
    if is_far or not _welfare_ties(arrays, w, state.loads, findings.loads[row]):
        _copy_choice(arrays, state, findings.choices[row])
        for r in range(len(arrays.values)):
            findings.loads[row, r] = state.loads[r]


@kernel
def _welfare_ties(arrays: GameArrays, w: Array, loads: Array, other_loads: Array) -> bool:
    """Return whether two allocations tie. Equal terms are left out, so that a large one hides no gain."""
    difference = 0.0
    size_of_terms = 0.0
    is_whole = True
    for r in range(len(arrays.values)):
        change = w[loads[r]] - w[other_loads[r]]
        if change != 0:
            difference += arrays.values[r] * change
            size_of_terms += arrays.values[r] * abs(w[loads[r]] + w[other_loads[r]])
            is_whole = is_whole and arrays.values[r] % 1 == 0 and change % 1 == 0
    if (
        is_whole and size_of_terms < EXACT_BELOW
    ):  # floats add such numbers exactly, so every difference counts
        return difference == 0
    return abs(difference) <= TIE * size_of_terms


@kernel
def _copy_choice(arrays: GameArrays, state: State, target: Array) -> None:
    """Copy this game's part of the state's choice, which in a batch does not start at slot 0."""
    first_slot = arrays.slots[0]
    for slot in range(first_slot, arrays.slots[len(arrays.first)]):
        target[slot - first_slot] = state.choice[slot]
