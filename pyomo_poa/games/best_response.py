"""Best-response dynamics: Algorithm 1 of Paccagnan and Marden, Part II.

The tie rule: an agent keeps what it holds unless a move gains more than a tie, and among equally good
moves it takes the one listed first. So every move raises Rosenthal's potential, and the dynamics end.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from pyomo_poa.games.arrays import Arrays
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import TIE, State, biased, blank, for_work, place, score, term, welfare
from pyomo_poa.games.rules import Rules
from pyomo_poa.kernels import kernel
from pyomo_poa.theory.numbers import Array

_EXCHANGE_TEST_UP_TO = 100  # explicit actions


def rounds(rules: Rules, state: State, rng: np.random.Generator | None = None) -> Iterator[float]:
    """Play until a round changes nothing, and yield the welfare after each. `rng` shuffles each round."""
    game, agents = rules.game.arrays, len(rules.game.agents)
    work = 20 * work_of(game)
    play, total = for_work(play_round, work), for_work(welfare, work)
    moves = 1
    while moves:
        moves = play(game, rules.f, state, np.arange(agents) if rng is None else rng.permutation(agents))
        yield float(total(game, rules.w, state.loads))


def work_of(game: Arrays) -> int:
    """The steps in one round."""
    return int(np.sum(game.starts[game.last] - game.starts[game.first] + 1))


def random_state(game: Arrays, rng: np.random.Generator, floor: Array | None = None) -> State:
    """Each agent on a uniformly random action."""
    state = blank(game, floor)
    draws = rng.random(len(state.choice))
    for_work(scatter, 20 * len(draws))(game, state, draws)
    return state


@kernel
def scatter(game: Arrays, state: State, draws: Array) -> None:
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
def play_round(game: Arrays, f: Array, state: State, order: Array) -> int:
    """Each agent in turn takes its best options. Returns the number of swaps.

    `offers` holds what a newcomer would get from each resource, so a scan reads one number for each.
    """
    for r in range(len(game.values)):
        state.offers[r] = term(game, f, state.loads, r, -TIE)
    swaps = 0
    for turn in range(len(order)):
        swaps += _respond(game, f, state, order[turn])
    return swaps


def one_round(rules: Rules, order: Array) -> State:
    """From the empty allocation, each agent in turn takes the first of its best actions."""
    game = rules.game.arrays
    state = blank(game, rules.floor)
    for_work(_enter, 20 * work_of(game))(game, rules.f, state, order)
    return state


@kernel
def _enter(game: Arrays, f: Array, state: State, order: Array) -> None:
    for r in range(len(game.values)):
        state.loads[r] = state.floor[r]
        state.offers[r] = term(game, f, state.loads, r, -TIE)
    for agent in order:
        for slot in range(game.slots[agent], game.slots[agent + 1]):
            state.choice[slot] = game.first[agent] + slot - game.slots[agent]
            _move(game, f, state, state.choice[slot], 1)
        _respond(game, f, state, agent)


@kernel
def _respond(game: Arrays, f: Array, state: State, agent: int) -> int:
    if game.slots[agent + 1] - game.slots[agent] == 1:
        return _best_action(game, f, state, agent)
    return _best_resources(game, f, state, agent)


@kernel
def _best_action(game: Arrays, f: Array, state: State, agent: int) -> int:
    slot = game.slots[agent]
    held = best = state.choice[slot]
    _move(game, f, state, held, -1)
    most = score(game, f, state.loads, held, TIE)
    for option in range(game.first[agent], game.last[agent]):
        offer = 0.0
        for at in range(game.starts[option], game.starts[option + 1]):
            offer += state.offers[game.members[at]]
        if offer > most:
            best, most = option, offer
    state.choice[slot] = best
    _move(game, f, state, best, 1)
    return int(best != held)


@kernel
def _best_resources(game: Arrays, f: Array, state: State, agent: int) -> int:
    """The agent's options are single resources, which lie side by side. It swaps out its weakest."""
    base, end, first = game.slots[agent], game.slots[agent + 1], game.first[agent]
    resources = game.members[game.starts[first] : game.starts[game.last[agent]]]
    lowest, swaps = np.inf, 0
    for slot in range(base, end):
        r = resources[state.choice[slot] - first]
        state.scores[slot] = biased(game.values[r] * f[state.loads[r]], TIE)
        state.held[state.choice[slot]] = True
        lowest = min(lowest, state.scores[slot])
    for at in range(len(resources)):
        offer = state.offers[resources[at]]
        if offer > lowest and not state.held[first + at]:
            for slot in range(base if swaps else (base + end) // 2, base, -1):  # a heap, at the first swap
                _sink(state, base, end, slot - 1)
            dropped = state.choice[base]
            state.held[dropped], state.choice[base], state.scores[base] = False, first + at, offer
            _sink(state, base, end, base)
            _join(game, f, state, resources[dropped - first], -1)
            _join(game, f, state, resources[at], 1)
            lowest, swaps = state.scores[base], swaps + 1
    for slot in range(base, end):
        state.held[state.choice[slot]] = False
    return swaps


@kernel
def _move(game: Arrays, f: Array, state: State, option: int, change: int) -> None:
    for at in range(game.starts[option], game.starts[option + 1]):
        _join(game, f, state, game.members[at], change)


@kernel
def _join(game: Arrays, f: Array, state: State, resource: int, change: int) -> None:
    state.loads[resource] += change
    state.offers[resource] = term(game, f, state.loads, resource, -TIE)


@kernel
def _sink(state: State, base: int, end: int, slot: int) -> None:
    """Restore the heap over an agent's slots, whose root is the first option to give up."""
    scores, choice = state.scores, state.choice
    while 2 * slot - base + 1 < end:
        weakest, left = slot, 2 * slot - base + 1
        for child in range(left, min(left + 2, end)):
            tied = scores[child] == scores[weakest] and choice[child] > choice[weakest]
            if scores[child] < scores[weakest] or tied:
                weakest = child
        if weakest == slot:
            break
        scores[slot], scores[weakest] = scores[weakest], scores[slot]
        choice[slot], choice[weakest] = choice[weakest], choice[slot]
        slot = weakest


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
