"""Loads, welfare and the tie rule: the loops that best response and enumeration share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.support.kernels import compiled, kernel
from pyomo_poa.theory.numbers import Array

TIE = 1e-12  # utilities that differ by less than this share of their terms are equal
STEPS_PER_CALL = 20_000_000  # steps of work in one call, after which a clock or Ctrl-C gets its turn
MIN_STEPS_TO_COMPILE = 200_000  # steps of work below which plain Python is done before numba has loaded


class State(NamedTuple):
    """A profile, and scratch space. One state serves every game of a batch."""

    choice: Array  # the option in each slot
    loads: Array  # of each resource, counted from its floor
    floor: Array  # by resource, the place of its load 0 in the tables w and f
    scores: Array  # scratch, for each slot
    offers: Array  # scratch, for each resource
    held: Array  # scratch, for each option; all False between calls
    slack: float  # the share of its utility that an agent forgoes in an epsilon-equilibrium


def compiled_if_worthwhile(loop: Callable[..., Any], steps: int) -> Callable[..., Any]:
    """A kernel, compiled if it has this many steps ahead of it."""
    return compiled(loop) if steps >= MIN_STEPS_TO_COMPILE else loop


def empty_state(game: GameArrays, floor: Array | None = None, slack: float = 0.0) -> State:
    slots, options = game.slots[-1], len(game.starts) - 1
    return State(
        np.zeros(slots, np.int64),
        np.zeros(len(game.values), np.int32),
        np.zeros(len(game.values), np.int32) if floor is None else floor,
        np.zeros(slots),
        np.zeros(len(game.values)),
        np.zeros(options, bool),
        slack,
    )


def state_at(game: GameArrays, choice: Array, floor: Array | None = None, slack: float = 0.0) -> State:
    """The state in which each slot holds the given option."""
    state = empty_state(game, floor, slack)
    state.choice[:] = choice
    uses = np.repeat(np.bincount(choice, minlength=len(state.held)), np.diff(game.starts))
    state.loads[:] = state.floor + np.bincount(game.members, uses, minlength=len(game.values))
    return state


@kernel
def welfare(game: GameArrays, w: Array, loads: Array) -> Any:
    total = 0.0
    for r in range(len(game.values)):
        total += game.values[r] * w[loads[r]]
    return total


@kernel
def shift(game: GameArrays, loads: Array, option: int, change: int) -> None:
    for at in range(game.starts[option], game.starts[option + 1]):
        loads[game.members[at]] += change


@kernel
def option_utility(game: GameArrays, f: Array, loads: Array, option: int, bias: float) -> Any:
    """The utility of joining an option. A bias of TIE for held options, -TIE for others, keeps ties."""
    total = 0.0
    for at in range(game.starts[option], game.starts[option + 1]):
        total += resource_utility(game, f, loads, game.members[at], bias)
    return total


@kernel
def resource_utility(game: GameArrays, f: Array, loads: Array, resource: int, bias: float) -> Any:
    return biased(game.values[resource] * f[loads[resource] + 1], bias)


@kernel
def biased(utility: Any, bias: float) -> Any:
    return utility + bias * abs(utility)


@kernel
def beats(one: Any, other: Any) -> Any:
    """Return whether `one` is greater by more than a tie. Each is finite, and a sum of terms of one sign."""
    return biased(one, -TIE) > biased(other, TIE)


@kernel
def lift(game: GameArrays, f: Array, state: State, agent: int) -> Any:
    """Take an agent off its options, mark them, and return the lowest of their scores."""
    lowest = np.inf
    for slot in range(game.slots[agent], game.slots[agent + 1]):
        option = state.choice[slot]
        shift(game, state.loads, option, -1)
        state.held[option] = True
        lowest = min(lowest, option_utility(game, f, state.loads, option, TIE))
    return lowest


@kernel
def place(game: GameArrays, state: State, agent: int) -> None:
    """Put an agent on the options in its slots."""
    for slot in range(game.slots[agent], game.slots[agent + 1]):
        shift(game, state.loads, state.choice[slot], 1)
        state.held[state.choice[slot]] = False


@kernel
def is_best_response(game: GameArrays, f: Array, state: State, agent: int) -> bool:
    """Whether no move gains the agent more than a tie. In a matroid, single swaps decide that."""
    if state.slack > 0:
        return _is_nearly_best(game, f, state, agent)
    lowest, stays = lift(game, f, state, agent), True
    for option in range(game.first[agent], game.last[agent]):
        if not state.held[option] and option_utility(game, f, state.loads, option, -TIE) > lowest:
            stays = False
            break
    place(game, state, agent)
    return stays


@kernel
def _is_nearly_best(game: GameArrays, f: Array, state: State, agent: int) -> bool:
    """The slack is a share of the agent's whole utility, so that is set against its best options together."""
    lift(game, f, state, agent)
    held, best, ceiling, last = 0.0, 0.0, np.inf, -1
    for slot in range(game.slots[agent], game.slots[agent + 1]):
        held += option_utility(game, f, state.loads, state.choice[slot], TIE + state.slack)
        top, chosen = -np.inf, -1
        for option in range(game.first[agent], game.last[agent]):
            offer = option_utility(game, f, state.loads, option, -TIE)
            if offer > top and (offer < ceiling or (offer == ceiling and option > last)):
                top, chosen = offer, option
        best, ceiling, last = best + top, top, chosen
    place(game, state, agent)
    return best <= held
