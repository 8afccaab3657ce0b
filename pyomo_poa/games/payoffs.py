"""Loads, welfare and the tie rule: the loops that best response, learning and enumeration share.

Work is counted in steps of the inner loops, each of which reads about one resource.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pyomo_poa.games.arrays import GameArrays, count_holders
from pyomo_poa.support.kernels import compiled, kernel
from pyomo_poa.theory.number_types import Array

TIE = 1e-12  # utilities that differ by less than this share of their terms are equal
STEPS_PER_CALL = 20_000_000  # steps of work in one call, after which a clock or Ctrl-C gets its turn
MIN_STEPS_TO_COMPILE = 200_000  # steps of work below which plain Python is done before numba has loaded

FloatOrArray = TypeVar("FloatOrArray", float, Array)


class State(NamedTuple):
    """A choice with its loads, and scratch space. One state serves every game of a batch."""

    choice: Array  # the option in each slot
    loads: Array  # of each resource, plus its table offset, so that they index w and f
    table_offsets: Array  # by resource, the place of its load 0 in the tables w and f
    slack: float  # the share of its utility that an agent forgoes in an epsilon-equilibrium
    slot_utilities: Array  # scratch: what the option in each slot is worth to its agent
    joining_utilities: Array  # scratch: what one more agent would get from each resource
    is_held: Array  # scratch: by option, whether the agent whose turn it is holds it; all False between calls


def compiled_if_worthwhile(loop: Callable[..., Any], steps: int) -> Callable[..., Any]:
    """Return a kernel, compiled if the steps of work ahead of it repay that."""
    if steps >= MIN_STEPS_TO_COMPILE:
        return compiled(loop)
    return loop


def empty_state(arrays: GameArrays, table_offsets: Array | None = None, slack: float = 0.0) -> State:
    """Return a state whose choice and loads are yet to be filled in. With no offsets, there is one basis."""
    slot_count = arrays.slots[-1]
    option_count = len(arrays.starts) - 1
    resource_count = len(arrays.values)
    if table_offsets is None:
        table_offsets = np.zeros(resource_count, np.int32)
    return State(
        choice=np.zeros(slot_count, np.int64),
        loads=np.zeros(resource_count, np.int32),
        table_offsets=table_offsets,
        slack=slack,
        slot_utilities=np.zeros(slot_count),
        joining_utilities=np.zeros(resource_count),
        is_held=np.zeros(option_count, bool),
    )


def state_at(
    arrays: GameArrays, choice: Array, table_offsets: Array | None = None, slack: float = 0.0
) -> State:
    """Return the state in which each slot holds the option that `choice` gives it."""
    state = empty_state(arrays, table_offsets, slack)
    state.choice[:] = choice
    state.loads[:] = state.table_offsets + count_holders(arrays, choice)
    return state


@kernel
def with_tolerance(value: FloatOrArray, tolerance: float) -> FloatOrArray:
    """Return a value raised by a share of its size, or lowered if the tolerance is negative.

    What an agent holds is raised by TIE, and what it could take is lowered by TIE. So a tie moves nobody.
    """
    return value + tolerance * abs(value)


@kernel
def beats(one: Any, other: Any) -> Any:
    """Return whether `one` is greater by more than a tie. Each is finite, and a sum of terms of one sign."""
    return with_tolerance(one, -TIE) > with_tolerance(other, TIE)


@kernel
def welfare(arrays: GameArrays, w: Array, loads: Array) -> float:
    """Return the welfare at these loads."""
    total = 0.0
    for r in range(len(arrays.values)):
        total += arrays.values[r] * w[loads[r]]
    return total


@kernel
def resource_utility(arrays: GameArrays, f: Array, loads: Array, resource: int, tolerance: float) -> float:
    """Return the utility of joining a resource, moved by the tolerance."""
    return with_tolerance(arrays.values[resource] * f[loads[resource] + 1], tolerance)


@kernel
def option_utility(arrays: GameArrays, f: Array, loads: Array, option: int, tolerance: float) -> float:
    """Return the utility of joining an option. The tolerance moves each term, since terms may cancel."""
    total = 0.0
    for entry in range(arrays.starts[option], arrays.starts[option + 1]):
        total += resource_utility(arrays, f, loads, arrays.members[entry], tolerance)
    return total


@kernel
def change_loads(arrays: GameArrays, loads: Array, option: int, change: int) -> None:
    """Add `change` to the load of each resource of an option."""
    for entry in range(arrays.starts[option], arrays.starts[option + 1]):
        loads[arrays.members[entry]] += change


@kernel
def move_on_resource(arrays: GameArrays, f: Array, state: State, resource: int, change: int) -> None:
    """Let an agent join a resource (1) or leave it (-1), and update its joining utility, less a tie."""
    state.loads[resource] += change
    state.joining_utilities[resource] = resource_utility(arrays, f, state.loads, resource, -TIE)


@kernel
def place_agent(arrays: GameArrays, state: State, agent: int) -> None:
    """Put an agent on the options in its slots, and clear their marks in `is_held`."""
    for slot in range(arrays.slots[agent], arrays.slots[agent + 1]):
        change_loads(arrays, state.loads, state.choice[slot], 1)
        state.is_held[state.choice[slot]] = False


@kernel
def _remove_agent(arrays: GameArrays, state: State, agent: int) -> None:
    """Take an agent off the options in its slots, and mark them in `is_held`."""
    for slot in range(arrays.slots[agent], arrays.slots[agent + 1]):
        option = state.choice[slot]
        change_loads(arrays, state.loads, option, -1)
        state.is_held[option] = True


@kernel
def is_best_response(arrays: GameArrays, f: Array, state: State, agent: int) -> bool:
    """Return whether no move gains the agent more than a tie, and the slack if there is one."""
    _remove_agent(arrays, state, agent)
    if state.slack > 0:
        is_content = _is_within_slack_of_best(arrays, f, state, agent)
    else:
        is_content = _has_no_better_swap(arrays, f, state, agent)
    place_agent(arrays, state, agent)
    return is_content


@kernel
def _has_no_better_swap(arrays: GameArrays, f: Array, state: State, agent: int) -> bool:
    """Return whether no other option beats a removed agent's weakest. In a matroid, single swaps suffice."""
    weakest_utility = np.inf
    for slot in range(arrays.slots[agent], arrays.slots[agent + 1]):
        utility = option_utility(arrays, f, state.loads, state.choice[slot], TIE)
        weakest_utility = min(weakest_utility, utility)

    for option in range(arrays.first[agent], arrays.last[agent]):
        if state.is_held[option]:
            continue
        if option_utility(arrays, f, state.loads, option, -TIE) > weakest_utility:
            return False
    return True


@kernel
def _is_within_slack_of_best(arrays: GameArrays, f: Array, state: State, agent: int) -> bool:
    """Return whether a removed agent's options, with the slack, are worth as much as its best ones.

    The slack is a share of the agent's whole utility, so single swaps do not suffice. A kernel cannot
    allocate a list to sort, so each pass finds the next option in the order of falling utility.
    """
    held_total = 0.0
    best_total = 0.0
    previous_utility = np.inf
    previous_option = -1
    for slot in range(arrays.slots[agent], arrays.slots[agent + 1]):
        held_total += option_utility(arrays, f, state.loads, state.choice[slot], TIE + state.slack)

        next_utility = -np.inf
        next_option = -1
        for option in range(arrays.first[agent], arrays.last[agent]):
            utility = option_utility(arrays, f, state.loads, option, -TIE)
            if utility > next_utility:
                is_later_tie = utility == previous_utility and option > previous_option
                if utility < previous_utility or is_later_tie:
                    next_utility = utility
                    next_option = option
        best_total += next_utility
        previous_utility = next_utility
        previous_option = next_option
    return best_total <= held_total
