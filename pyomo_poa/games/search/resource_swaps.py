"""The best response of an agent who chooses several resources, under the tie rule of best_response.py.

The agent scans its resources once, and swaps each that beats its weakest for that one. To find the weakest
quickly, its slots `root`..`end` - 1 are kept as a binary heap by their utilities, with the weakest at the
root. The children of a slot are 2 slot - root + 1 and the one after.
"""

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.payoffs import TIE, State, beats, move_on_resource, with_tolerance
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array


@kernel
def swap_to_best_resources(arrays: GameArrays, f: Array, state: State, agent: int) -> int:
    """Swap an agent's weakest resources for those that beat them. Return the number of swaps.

    Its options are single resources, which lie side by side. `state.is_held` marks only what it has held
    since the start of its turn.
    """
    root = arrays.slots[agent]
    end = arrays.slots[agent + 1]
    first_option = arrays.first[agent]
    resources = arrays.members[arrays.starts[first_option] : arrays.starts[arrays.last[agent]]]

    to_beat = np.inf
    for slot in range(root, end):
        r = resources[state.choice[slot] - first_option]
        state.slot_utilities[slot] = arrays.values[r] * f[state.loads[r]]
        state.is_held[state.choice[slot]] = True
        to_beat = min(to_beat, with_tolerance(state.slot_utilities[slot], TIE))

    swaps = 0
    no_near_ties_at = np.nan  # a utility that the agent's other utilities equal, or else beat
    for position in range(len(resources)):
        joining_utility = state.joining_utilities[resources[position]]
        if joining_utility > to_beat and not state.is_held[first_option + position]:
            if swaps == 0:  # most turns have no swap, and need no heap
                _build_heap(state, root, end)

            slot = root
            if state.slot_utilities[root] != no_near_ties_at:
                slot, has_near_ties = _slot_to_give_up(state, root, end, joining_utility)
                if not has_near_ties:
                    no_near_ties_at = state.slot_utilities[root]

            state.is_held[state.choice[slot]] = False
            move_on_resource(arrays, f, state, resources[state.choice[slot] - first_option], -1)
            _vacate_root(state, root, slot)

            r = resources[position]
            move_on_resource(arrays, f, state, r, 1)
            utility = arrays.values[r] * f[state.loads[r]]
            _sift_down(state, root, end, vacant=root, option=first_option + position, utility=utility)

            to_beat = with_tolerance(state.slot_utilities[root], TIE)
            swaps += 1

    for slot in range(root, end):
        state.is_held[state.choice[slot]] = False
    return swaps


@kernel
def _slot_to_give_up(state: State, root: int, end: int, joining_utility: float) -> tuple[int, bool]:
    """Find the slot that comes last, of those that tie for the weakest and that the new resource beats.

    Also return whether any of the ties is inexact. Exact ties need no search, since the heap orders them.
    """
    weakest_utility = state.slot_utilities[root]
    last_slot = root
    has_near_ties = False
    slot = root + 1
    end_of_search = min(root + 3, end)  # just past the root's children
    while slot < end_of_search:
        utility = state.slot_utilities[slot]
        if not beats(utility, weakest_utility):
            end_of_search = min(2 * slot - root + 3, end)  # its children may tie too
            if utility != weakest_utility:
                has_near_ties = True
            is_beaten = joining_utility > with_tolerance(utility, TIE)
            if is_beaten and _comes_later(state, state.choice[slot], state.choice[last_slot]):
                last_slot = slot
        slot += 1
    return last_slot, has_near_ties


@kernel
def _comes_later(state: State, option: int, other: int) -> bool:
    """Return whether an option comes after another.

    Those held from the start of the turn come before those taken since, and each kind goes as listed.
    """
    if state.is_held[option] == state.is_held[other]:
        return option > other
    return state.is_held[other]


@kernel
def _is_weaker(state: State, slot: int, option: int, utility: float) -> bool:
    """Return whether a slot goes before this option in the heap: by utility, and then the later first."""
    if state.slot_utilities[slot] == utility:
        return _comes_later(state, state.choice[slot], option)
    return state.slot_utilities[slot] < utility


@kernel
def _build_heap(state: State, root: int, end: int) -> None:
    """Order an agent's slots as a heap."""
    last_parent = (root + end) // 2 - 1
    for slot in range(last_parent, root - 1, -1):
        _sift_down(
            state, root, end, vacant=slot, option=state.choice[slot], utility=state.slot_utilities[slot]
        )


@kernel
def _vacate_root(state: State, root: int, slot: int) -> None:
    """Drop a slot's option from the heap, by moving each of its ancestors one level down."""
    while slot > root:
        parent = root + (slot - root - 1) // 2
        state.slot_utilities[slot] = state.slot_utilities[parent]
        state.choice[slot] = state.choice[parent]
        slot = parent


@kernel
def _sift_down(state: State, root: int, end: int, vacant: int, option: int, utility: float) -> None:
    """Put an option in a vacant slot of the heap, or as far below it as its utility belongs."""
    child = 2 * vacant - root + 1
    while child < end:
        if child + 1 < end:
            # Go to the weaker child. Adding the bool avoids a branch that is hard to predict.
            child += _is_weaker(state, child + 1, state.choice[child], state.slot_utilities[child])
        if not _is_weaker(state, child, option, utility):
            break
        state.slot_utilities[vacant] = state.slot_utilities[child]
        state.choice[vacant] = state.choice[child]
        vacant = child
        child = 2 * vacant - root + 1
    state.slot_utilities[vacant] = utility
    state.choice[vacant] = option
