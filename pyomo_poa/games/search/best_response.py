"""Best-response dynamics: Algorithm 1 of Paccagnan and Marden, Part II.

The tie rule: an agent goes through its options in the order listed, and takes one whenever it beats what
the agent then holds, by more than a tie. So every move raises Rosenthal's potential, and the dynamics end.
docs/games.md states the rule in full.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import (
    TIE,
    State,
    compiled_if_worthwhile,
    empty_state,
    move_on_resource,
    option_utility,
    place_agent,
    resource_utility,
    welfare,
)
from pyomo_poa.games.search.resource_swaps import swap_to_best_resources
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

_EXPECTED_ROUNDS = 20  # a guess, which decides whether the dynamics are worth compiling
_STEPS_PER_DRAW = 20  # likewise, for filling one slot at random
_MAX_ACTIONS_FOR_EXCHANGE_TEST = 100  # the test goes through all pairs of actions


def play_to_equilibrium(
    compiled_game: CompiledGame, state: State, rng: np.random.Generator | None = None
) -> Iterator[float]:
    """Play until a round changes nothing, and yield the welfare after each. `rng` shuffles each round."""
    arrays = compiled_game.arrays
    agent_count = len(arrays.first)
    expected_steps = steps_to_converge(arrays)
    play = compiled_if_worthwhile(play_round, expected_steps)
    welfare_at = compiled_if_worthwhile(welfare, expected_steps)
    while True:
        if rng is None:
            order = np.arange(agent_count)
        else:
            order = rng.permutation(agent_count)
        moves = play(arrays, compiled_game.f, state, order)
        yield float(welfare_at(arrays, compiled_game.w, state.loads))
        if moves == 0:
            return


def one_round(compiled_game: CompiledGame, order: Array) -> State:
    """Return the state after each agent in turn enters the empty game with the first of its best actions."""
    arrays = compiled_game.arrays
    state = empty_state(arrays, compiled_game.table_offsets)
    enter_in_turn = compiled_if_worthwhile(_enter_in_turn, steps_to_converge(arrays))
    enter_in_turn(arrays, compiled_game.f, state, order)
    return state


def random_state(arrays: GameArrays, rng: np.random.Generator, table_offsets: Array | None = None) -> State:
    """Return a state with each agent on a uniformly random action."""
    state = empty_state(arrays, table_offsets)
    draws = rng.random(len(state.choice))
    fill = compiled_if_worthwhile(fill_at_random, _STEPS_PER_DRAW * len(draws))
    fill(arrays, state, draws)
    return state


def steps_per_round(arrays: GameArrays) -> int:
    """Return the steps of work in a round: one for each agent, and for each member of its options."""
    return int(np.sum(arrays.starts[arrays.last] - arrays.starts[arrays.first] + 1))


def steps_to_converge(arrays: GameArrays) -> int:
    """Return a guess at the steps of work until best response ends."""
    return _EXPECTED_ROUNDS * steps_per_round(arrays)


@kernel
def play_round(arrays: GameArrays, f: Array, state: State, order: Array) -> int:
    """Let each agent of `order` in turn take its best options. Return the number of options exchanged.

    The joining utilities are kept up to date, so that an agent's scan reads one number for each resource.
    """
    for r in range(len(arrays.values)):
        state.joining_utilities[r] = resource_utility(arrays, f, state.loads, r, -TIE)
    moves = 0
    for turn in range(len(order)):
        moves += respond(arrays, f, state, order[turn])
    return moves


@kernel
def _enter_in_turn(arrays: GameArrays, f: Array, state: State, order: Array) -> None:
    """Empty the resources. Then put each agent on its first options, and let it respond from there."""
    for r in range(len(arrays.values)):
        state.loads[r] = state.table_offsets[r]
        state.joining_utilities[r] = resource_utility(arrays, f, state.loads, r, -TIE)
    for agent in order:
        for slot in range(arrays.slots[agent], arrays.slots[agent + 1]):
            state.choice[slot] = arrays.first[agent] + slot - arrays.slots[agent]
            move_on_option(arrays, f, state, state.choice[slot], 1)
        respond(arrays, f, state, agent)


@kernel
def respond(arrays: GameArrays, f: Array, state: State, agent: int) -> int:
    """Move an agent to its best response. Return the number of options that it exchanged."""
    if arrays.slots[agent + 1] - arrays.slots[agent] == 1:
        return _move_to_best_action(arrays, f, state, agent)
    return swap_to_best_resources(arrays, f, state, agent)


@kernel
def _move_to_best_action(arrays: GameArrays, f: Array, state: State, agent: int) -> int:
    """Move an agent with one slot to the first of its best options. Return 1 if it moved, or else 0."""
    slot = arrays.slots[agent]
    held = state.choice[slot]
    move_on_option(arrays, f, state, held, -1)

    best = held
    to_beat = option_utility(arrays, f, state.loads, held, TIE)
    for option in range(arrays.first[agent], arrays.last[agent]):
        utility = 0.0
        for entry in range(arrays.starts[option], arrays.starts[option + 1]):
            utility += state.joining_utilities[arrays.members[entry]]
        # After a switch `to_beat` is short by a tie. That is made up only when needed, which is seldom.
        if utility > to_beat and (
            best == held or utility > option_utility(arrays, f, state.loads, best, TIE)
        ):
            best = option
            to_beat = utility

    state.choice[slot] = best
    move_on_option(arrays, f, state, best, 1)
    return int(best != held)


@kernel
def move_on_option(arrays: GameArrays, f: Array, state: State, option: int, change: int) -> None:
    """Let an agent join (1) or leave (-1) every resource of an option."""
    for entry in range(arrays.starts[option], arrays.starts[option + 1]):
        move_on_resource(arrays, f, state, arrays.members[entry], change)


@kernel
def fill_at_random(arrays: GameArrays, state: State, draws: Array) -> None:
    """Put each agent on a uniformly random action. `draws` holds a number in [0, 1) for each slot."""
    for r in range(len(arrays.values)):
        state.loads[r] = state.table_offsets[r]
    for agent in range(len(arrays.first)):
        _draw_distinct_options(arrays, state, agent, draws)
        if arrays.slots[agent + 1] - arrays.slots[agent] == 1:
            place_agent(arrays, state, agent)
        else:
            _place_on_single_resources(arrays, state, agent)


@kernel
def _draw_distinct_options(arrays: GameArrays, state: State, agent: int, draws: Array) -> None:
    """Fill an agent's slots by Floyd's sampling, and mark their options in `is_held`."""
    first_option = arrays.first[agent]
    end_slot = arrays.slots[agent + 1]
    for slot in range(arrays.slots[agent], end_slot):
        # Each slot draws from one more option than the slot before, so that the highest is always free.
        highest_option = arrays.last[agent] - (end_slot - slot)
        option = first_option + int(draws[slot] * (highest_option - first_option + 1))
        if state.is_held[option]:
            option = highest_option
        state.choice[slot] = option
        state.is_held[option] = True


@kernel
def _place_on_single_resources(arrays: GameArrays, state: State, agent: int) -> None:
    """Do as `place_agent`, but faster: single resources lie side by side, and need no look-up in `starts`."""
    first_option = arrays.first[agent]
    for slot in range(arrays.slots[agent], arrays.slots[agent + 1]):
        entry = arrays.starts[first_option] + state.choice[slot] - first_option
        state.loads[arrays.members[entry]] += 1
        state.is_held[state.choice[slot]] = False


def round_bound(game: Game) -> int | None:
    """Return n^2 m rank, which bounds the rounds if each action set is the bases of a matroid, or else None.

    This is Proposition 1 of the paper, for n agents and m resources.
    """
    arrays = game.arrays
    option_sizes = np.diff(arrays.starts)
    rank = 1
    for agent in range(len(game.agents)):
        sizes = option_sizes[arrays.first[agent] : arrays.last[agent]]
        if np.any(sizes != 1) and not _are_bases_of_matroid(game.options(agent)):
            return None
        rank = max(rank, game.picks(agent) * int(sizes.max(initial=0)))
    n = len(game.agents)
    m = max(len(game.resources), 1)
    return n**2 * m * rank


def _are_bases_of_matroid(actions: list[tuple[int, ...]]) -> bool:
    """Return whether actions have the exchange property. A long list is not tested, and counts as failing."""
    bases = {frozenset(action) for action in actions}
    if len(bases) > _MAX_ACTIONS_FOR_EXCHANGE_TEST:
        return False
    for one, other in product(bases, repeat=2):
        for removed in one - other:
            remainder = one - {removed}
            if not any(remainder | {added} in bases for added in other - one):
                return False
    return True
