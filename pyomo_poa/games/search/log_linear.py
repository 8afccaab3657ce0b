"""Log-linear learning (Blume 1993; Marden and Shamma 2012), with a temperature that falls.

In its turn, an agent picks an action with a probability proportional to exp(utility / temperature).
One who holds several resources does so for each in turn. Under marginal contribution this is simulated
annealing on the welfare.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import (
    STEPS_PER_CALL,
    State,
    beats,
    compiled_if_worthwhile,
    resource_utility,
    welfare,
)
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.numbers import Array

TEMPERATURE = 0.5  # at the start, as a share of the typical utility of one resource
_COOLING = 5  # the factor by which it falls
# The number of temperatures below the best utility at which an action is left out. It is not round, so that
# no action of a game with round values lies just on the edge.
_UNLIKELY = 12.000001


class Gains(NamedTuple):
    """The utility of each option to a newcomer.

    Where many agents share long lists, it is kept up to date through the options of each resource.
    """

    of_option: Array
    starts: Array  # resource r is in options[starts[r]:starts[r + 1]]; empty if the gains are not kept
    options: Array
    weights: Array  # scratch, for each option of an agent
    candidates: Array


class LearningProgress(NamedTuple):
    welfares: Array
    choice: Array
    best_choice: Array


class LogLinearLearning:
    def __init__(self, compiled_game: CompiledGame) -> None:
        self.compiled_game, game = compiled_game, compiled_game.deduplicated_arrays
        self._shift = np.repeat(compiled_game.arrays.first - game.first, np.diff(game.slots))
        in_use = np.zeros(len(game.starts), np.int64)
        np.add.at(in_use, game.first, 1)
        np.add.at(in_use, game.last, -1)
        owners = np.repeat(np.arange(len(game.starts) - 1, dtype=np.int32), np.diff(game.starts))
        owners, members = (part[np.cumsum(in_use)[owners] > 0] for part in (owners, game.members))
        degrees, picks = np.bincount(members, minlength=len(game.values)), np.diff(game.slots)
        options = int((game.last - game.first) @ picks)
        afresh = int((game.starts[game.last] - game.starts[game.first]) @ picks)
        kept = int(2 * picks.sum() * (degrees @ degrees) / max(np.count_nonzero(np.cumsum(in_use)), 1))
        index = (offsets(degrees), owners[np.argsort(members, kind="stable")])
        index = index if kept < afresh else (index[0][:0], index[1][:0])
        most = int((game.last - game.first).max())
        self._gains = Gains(np.zeros(len(game.starts) - 1), *index, np.zeros(most), np.zeros(most, np.int64))
        self.work_per_round = min(kept, afresh) + 2 * options + len(game.values) + 1

    def run(
        self,
        f: Array,
        start: Array,
        rounds: int,
        temperature: float,
        rng: np.random.Generator,
        expected_runs: int = 1,
    ) -> Iterator[LearningProgress]:
        """Every so often, yields the welfare after each further round, the allocation, and the best so far.

        The temperature is a share of the typical utility at the start.
        """
        compiled_game, game = self.compiled_game, self.compiled_game.deduplicated_arrays
        state = compiled_game.state(start)
        state.choice[:] -= self._shift
        held = np.abs(game.values * f[state.loads])[state.loads > compiled_game.table_offsets]
        sizes = held[held > 0] if held.any() else np.abs(game.values) * np.abs(f).max()
        typical = float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
        temperatures = temperature * typical * np.geomspace(1, 1 / _COOLING, rounds)
        learn, burst = (
            compiled_if_worthwhile(_learn, expected_runs * rounds * self.work_per_round),
            max(1, STEPS_PER_CALL // self.work_per_round),
        )
        best, most = state.choice.copy(), -math.inf
        for at in range(0, rounds, burst):
            some = temperatures[at : at + burst]
            totals, draws = np.zeros(len(some)), rng.random((len(some), len(start)))
            most = learn(game, compiled_game.w, f, state, self._gains, some, draws, totals, best, most)
            yield LearningProgress(totals, state.choice + self._shift, best + self._shift)


@kernel
def _learn(
    game: GameArrays, w: Array, f: Array, state: State, gains: Gains, temperatures: Array, draws: Array,
    totals: Array, best: Array, most: float,
) -> float:  # fmt: skip
    """One round at each temperature. Keeps the first of the best ends of a round, and returns its welfare."""
    for r in range(len(game.values)):
        state.offers[r] = resource_utility(game, f, state.loads, r, 0.0)
    if len(gains.starts):
        _add_up(game, state, gains, 0, len(gains.of_option))
    for turn in range(len(temperatures)):
        for agent in range(len(game.first)):
            base, end = game.slots[agent], game.slots[agent + 1]
            for slot in range(base, end):
                state.held[state.choice[slot]] = True
            for slot in range(base, end):
                _move(game, f, state, gains, state.choice[slot], -1)
                if not len(gains.starts):
                    _add_up(game, state, gains, game.first[agent], game.last[agent])
                state.choice[slot] = _drawn(game, state, gains, agent, temperatures[turn], draws[turn, slot])
                _move(game, f, state, gains, state.choice[slot], 1)
            for slot in range(base, end):
                state.held[state.choice[slot]] = False
        totals[turn] = welfare(game, w, state.loads)
        if most == -np.inf or beats(totals[turn], most):
            most = totals[turn]
            for slot in range(len(best)):
                best[slot] = state.choice[slot]
    return most


@kernel
def _add_up(game: GameArrays, state: State, gains: Gains, first: int, last: int) -> None:
    for option in range(first, last):
        gain = 0.0
        for at in range(game.starts[option], game.starts[option + 1]):
            gain += state.offers[game.members[at]]
        gains.of_option[option] = gain


@kernel
def _move(game: GameArrays, f: Array, state: State, gains: Gains, option: int, change: int) -> None:
    state.held[option] = change > 0
    for at in range(game.starts[option], game.starts[option + 1]):
        r = game.members[at]
        state.loads[r] += change
        offer = resource_utility(game, f, state.loads, r, 0.0)
        rise, state.offers[r] = offer - state.offers[r], offer
        if rise != 0 and len(gains.starts):
            for other in gains.options[gains.starts[r] : gains.starts[r + 1]]:
                gains.of_option[other] += rise


@kernel
def _drawn(game: GameArrays, state: State, gains: Gains, agent: int, temperature: float, draw: float) -> int:
    """One of the agent's free options. The first pass keeps those near the best so far, which are few."""
    first = game.first[agent]
    own, top, cut, count = gains.of_option[first : game.last[agent]], -np.inf, -np.inf, 0
    for at in range(len(own)):
        if own[at] >= cut and not state.held[first + at]:
            gains.candidates[count], count = at, count + 1
            top = max(top, own[at])
            cut = top - _UNLIKELY * temperature
    total = 0.0
    for at in range(count):
        gain = own[gains.candidates[at]]
        total += math.exp((gain - top) / temperature) if gain >= cut else 0.0
        gains.weights[at] = total
    at = 0
    while at < count - 1 and gains.weights[at] <= draw * total:
        at += 1
    return first + gains.candidates[at]
