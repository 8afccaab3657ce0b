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
    beats,
    biased,
    compiled_if_worthwhile,
    empty_state,
    option_utility,
    place,
    resource_utility,
    welfare,
)
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.numbers import Array

_EXCHANGE_TEST_UP_TO = 100  # explicit actions


def rounds(
    compiled_game: CompiledGame, state: State, rng: np.random.Generator | None = None
) -> Iterator[float]:
    """Play until a round changes nothing, and yield the welfare after each. `rng` shuffles each round."""
    game, agents = compiled_game.arrays, len(compiled_game.game.agents)
    work = 20 * steps_per_round(game)
    play, total = compiled_if_worthwhile(play_round, work), compiled_if_worthwhile(welfare, work)
    moves = 1
    while moves:
        moves = play(
            game, compiled_game.f, state, np.arange(agents) if rng is None else rng.permutation(agents)
        )
        yield float(total(game, compiled_game.w, state.loads))


def steps_per_round(game: GameArrays) -> int:
    """The steps in one round."""
    return int(np.sum(game.starts[game.last] - game.starts[game.first] + 1))


def steps_to_converge(arrays: GameArrays) -> int:
    """Return a guess at the steps until best response ends."""
    return 20 * steps_per_round(arrays)


def random_state(game: GameArrays, rng: np.random.Generator, floor: Array | None = None) -> State:
    """Each agent on a uniformly random action."""
    state = empty_state(game, floor)
    draws = rng.random(len(state.choice))
    compiled_if_worthwhile(scatter, 20 * len(draws))(game, state, draws)
    return state


@kernel
def scatter(game: GameArrays, state: State, draws: Array) -> None:
    """Fill each agent's slots from one uniform draw a slot, by Floyd's sampling."""
    for r in range(len(game.values)):
        state.loads[r] = state.floor[r]
    for agent in range(len(game.first)):
        first, end = game.first[agent], game.slots[agent + 1]
        for slot in range(game.slots[agent], end):
            top = game.last[agent] - (end - slot)
            option = first + int(draws[slot] * (top - first + 1))
            state.choice[slot] = top if state.held[option] else option
            state.held[state.choice[slot]] = True
        if end - game.slots[agent] == 1:
            place(game, state, agent)
            continue
        for slot in range(game.slots[agent], end):  # single resources, found with no trip through `starts`
            state.loads[game.members[game.starts[first] + state.choice[slot] - first]] += 1
            state.held[state.choice[slot]] = False


@kernel
def play_round(game: GameArrays, f: Array, state: State, order: Array) -> int:
    """Each agent in turn takes its best options. Returns the number of swaps.

    `offers` holds what a newcomer would get from each resource, so a scan reads one number for each.
    """
    for r in range(len(game.values)):
        state.offers[r] = resource_utility(game, f, state.loads, r, -TIE)
    swaps = 0
    for turn in range(len(order)):
        swaps += _respond(game, f, state, order[turn])
    return swaps


def one_round(compiled_game: CompiledGame, order: Array) -> State:
    """From the empty allocation, each agent in turn takes the first of its best actions."""
    game = compiled_game.arrays
    state = empty_state(game, compiled_game.table_offsets)
    compiled_if_worthwhile(_enter, 20 * steps_per_round(game))(game, compiled_game.f, state, order)
    return state


@kernel
def _enter(game: GameArrays, f: Array, state: State, order: Array) -> None:
    for r in range(len(game.values)):
        state.loads[r] = state.floor[r]
        state.offers[r] = resource_utility(game, f, state.loads, r, -TIE)
    for agent in order:
        for slot in range(game.slots[agent], game.slots[agent + 1]):
            state.choice[slot] = game.first[agent] + slot - game.slots[agent]
            _move(game, f, state, state.choice[slot], 1)
        _respond(game, f, state, agent)


@kernel
def _respond(game: GameArrays, f: Array, state: State, agent: int) -> int:
    if game.slots[agent + 1] - game.slots[agent] == 1:
        return _best_action(game, f, state, agent)
    return _best_resources(game, f, state, agent)


@kernel
def _best_action(game: GameArrays, f: Array, state: State, agent: int) -> int:
    """Move an agent with listed actions to the first of its best. Return 1 if it moved, or else 0."""
    slot = game.slots[agent]
    held = best = state.choice[slot]
    _move(game, f, state, held, -1)
    to_beat = option_utility(game, f, state.loads, held, TIE)
    for option in range(game.first[agent], game.last[agent]):
        offer = 0.0
        for at in range(game.starts[option], game.starts[option + 1]):
            offer += state.offers[game.members[at]]
        # After a switch `to_beat` is short by a tie. That is made up only when needed, which is seldom.
        if offer > to_beat and (best == held or offer > option_utility(game, f, state.loads, best, TIE)):
            best = option
            to_beat = offer
    state.choice[slot] = best
    _move(game, f, state, best, 1)
    return int(best != held)


@kernel
def _best_resources(game: GameArrays, f: Array, state: State, agent: int) -> int:
    """Swap an agent's weakest resources for those that beat them. Return the number of swaps.

    Its options are single resources, which lie side by side. From the first swap on, its slots are a heap
    by their utilities. `state.held` marks only what it has held since the start of its turn.
    """
    base = game.slots[agent]
    end = game.slots[agent + 1]
    first = game.first[agent]
    resources = game.members[game.starts[first] : game.starts[game.last[agent]]]
    to_beat = np.inf
    for slot in range(base, end):
        r = resources[state.choice[slot] - first]
        state.scores[slot] = game.values[r] * f[state.loads[r]]
        state.held[state.choice[slot]] = True
        to_beat = min(to_beat, biased(state.scores[slot], TIE))

    swaps = 0
    no_near_ties_at = np.nan  # a utility that the agent's other utilities equal, or else beat
    for at in range(len(resources)):
        offer = state.offers[resources[at]]
        if offer > to_beat and not state.held[first + at]:
            if swaps == 0:
                _build_heap(state, base, end)
            slot = base
            if state.scores[base] != no_near_ties_at:
                slot, has_near_ties = _slot_to_give_up(state, base, end, offer)
                if not has_near_ties:
                    no_near_ties_at = state.scores[base]
            state.held[state.choice[slot]] = False
            _join(game, f, state, resources[state.choice[slot] - first], -1)
            r = resources[at]
            _join(game, f, state, r, 1)
            _replace(state, base, end, slot, first + at, game.values[r] * f[state.loads[r]])
            to_beat = biased(state.scores[base], TIE)
            swaps += 1

    for slot in range(base, end):
        state.held[state.choice[slot]] = False
    return swaps


@kernel
def _slot_to_give_up(state: State, base: int, end: int, offer: float) -> tuple[int, bool]:
    """Find the slot that comes last, of those that tie for the weakest and that the offer beats.

    Also return whether any of the ties is inexact. Exact ties need no search, since the heap orders them.
    """
    weakest = state.scores[base]
    last = base
    has_near_ties = False
    slot = base + 1
    stop = min(base + 3, end)
    while slot < stop:
        utility = state.scores[slot]
        if not beats(utility, weakest):
            stop = min(2 * slot - base + 3, end)  # its children in the heap may tie too
            has_near_ties = has_near_ties or utility != weakest
            if offer > biased(utility, TIE) and _comes_later(state, state.choice[slot], state.choice[last]):
                last = slot
        slot += 1
    return last, has_near_ties


@kernel
def _comes_later(state: State, option: int, other: int) -> bool:
    """Compare two options: those held from the start come before those taken since, and each go as listed."""
    if state.held[option] == state.held[other]:
        return option > other
    return state.held[other]


@kernel
def _move(game: GameArrays, f: Array, state: State, option: int, change: int) -> None:
    for at in range(game.starts[option], game.starts[option + 1]):
        _join(game, f, state, game.members[at], change)


@kernel
def _join(game: GameArrays, f: Array, state: State, resource: int, change: int) -> None:
    state.loads[resource] += change
    state.offers[resource] = resource_utility(game, f, state.loads, resource, -TIE)


@kernel
def _build_heap(state: State, base: int, end: int) -> None:
    """Order an agent's slots as a binary heap, with the weakest at `base`."""
    for slot in range((base + end) // 2 - 1, base - 1, -1):
        _sink(state, base, end, slot, state.choice[slot], state.scores[slot])


@kernel
def _replace(state: State, base: int, end: int, slot: int, option: int, utility: float) -> None:
    """Take a slot's option out of the heap, and put another in."""
    while slot > base:
        parent = base + (slot - base - 1) // 2
        state.scores[slot] = state.scores[parent]
        state.choice[slot] = state.choice[parent]
        slot = parent
    _sink(state, base, end, base, option, utility)


@kernel
def _sink(state: State, base: int, end: int, slot: int, option: int, utility: float) -> None:
    """Put an option in a vacant slot of the heap, or as far below it as its utility belongs."""
    child = 2 * slot - base + 1
    while child < end:
        if child + 1 < end:
            child += _is_weaker(state, child + 1, state.choice[child], state.scores[child])
        if not _is_weaker(state, child, option, utility):
            break
        state.scores[slot] = state.scores[child]
        state.choice[slot] = state.choice[child]
        slot = child
        child = 2 * slot - base + 1
    state.scores[slot] = utility
    state.choice[slot] = option


@kernel
def _is_weaker(state: State, slot: int, option: int, utility: float) -> bool:
    """Return whether a slot goes before this option in the heap: by utility, and then the later first."""
    if state.scores[slot] == utility:
        return _comes_later(state, state.choice[slot], option)
    return state.scores[slot] < utility


def round_bound(game: Game) -> int | None:
    """Proposition 1: n^2 m rank rounds suffice if each action set is the bases of a matroid."""
    sizes, rank = np.diff(game.arrays.starts), 1
    for agent, (first, last) in enumerate(zip(game.arrays.first, game.arrays.last, strict=True)):
        if np.any(sizes[first:last] != 1) and not _is_matroid(game.options(agent)):
            return None
        rank = max(rank, game.picks(agent) * int(sizes[first:last].max(initial=0)))
    return len(game.agents) ** 2 * max(len(game.resources), 1) * rank


def _is_matroid(actions: list[tuple[int, ...]]) -> bool:
    """The basis exchange property. A long list is not tested, and counts as failing."""
    bases = set(map(frozenset, actions))
    return len(bases) <= _EXCHANGE_TEST_UP_TO and all(
        any((one - {out}) | {new} in bases for new in other - one)
        for one, other in product(bases, repeat=2)
        for out in one - other
    )
