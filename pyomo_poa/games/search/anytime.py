"""Searches that can be stopped at any time: for the optimum, from both sides, and for a bad equilibrium."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

import numpy as np

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.best_response import random_state
from pyomo_poa.games.search.lagrangian import LagrangianBound
from pyomo_poa.games.search.local_search import local_search, total_welfare
from pyomo_poa.games.search.log_linear import TEMPERATURE, LogLinearLearning
from pyomo_poa.games.search.precision import exceeds
from pyomo_poa.theory.numbers import Array

PRICE_STEPS = 3_000  # at most, where prices alone are wanted

_STEPS, _ROUNDS = 400, 25  # in the first epoch; later ones are longer
_TEMPERATURES = (0.3, 0.1, 0.3, 0.02)  # by turns. The cool ones suit games whose actions differ little.
_ENOUGH_WORK = 2_000_000_000  # steps of the loops, which take about a nanosecond each
_PATIENCE = 6  # epochs with no gain


class AnytimeSearch:
    """The best allocation and the best prices so far."""

    def __init__(
        self,
        compiled_game: CompiledGame,
        seed: int = 0,
        stop: Callable[[], bool] = bool,
        start: Array | None = None,
    ):
        self.compiled_game, self._stop, self._rng = compiled_game, stop, np.random.default_rng(seed)
        self.choice = local_search(compiled_game, start, strategic=False, stop=stop)
        self.welfare = total_welfare(compiled_game, self.choice)
        self.pricing = LagrangianBound(compiled_game, self.choice)
        self.epochs = self._work = self._last_gain = 0

    @cached_property
    def _learning(self) -> LogLinearLearning:
        return LogLinearLearning(self.compiled_game)

    @property
    def met(self) -> bool:
        """Whether the prices prove that the allocation is optimal."""
        return self.pricing.proves_optimal(self.welfare)

    @property
    def tired(self) -> bool:
        """Whether a search with no time limit should end."""
        stalled = self.pricing.settled and self.epochs >= max(self._last_gain, len(_TEMPERATURES)) + _PATIENCE
        return stalled or self._work >= _ENOUGH_WORK

    def offer(self, choice: Array) -> None:
        """Keep this allocation if it beats the best so far by more than a tie."""
        welfare = total_welfare(self.compiled_game, choice)
        if exceeds(self.compiled_game, welfare, self.welfare):
            self.choice, self.welfare, self._last_gain = choice.copy(), welfare, self.epochs + 1

    def price(self, steps: int) -> Iterator[None]:
        for _ in range(steps):
            if self.met or self.pricing.settled:
                return
            self.pricing.step(self.welfare, min(steps, _STEPS) * self.pricing.work)
            self._work += 2 * self.pricing.work
            yield

    def advance(self) -> Iterator[None]:
        """Epochs of pricing and of learning, until the two meet. Yields after each short piece of work."""
        for epoch in count():
            yield from self.price(_STEPS * (epoch + 1))
            if self.met:
                return
            temperature, rounds = _TEMPERATURES[epoch % len(_TEMPERATURES)], _ROUNDS << min(epoch // 2, 12)
            f, learning = self.compiled_game.under_marginal_contribution.f, self._learning
            for totals, _, best in learning.run(f, self.choice, rounds, temperature, self._rng, ahead=8):
                self._work += len(totals) * learning.work
                if totals.max() > self.welfare:
                    self.offer(best)
                yield
            self.offer(local_search(self.compiled_game, best, strategic=False, stop=self._stop))
            self.epochs += 1
            yield


def bad_equilibria(compiled_game: CompiledGame, seed: int, stop: Callable[[], bool]) -> Iterator[Array]:
    """Where best response ends: from random starts, and from those that learning made as poor as it could.

    The first is found whatever the time.
    """
    rng, learning, spiteful = (
        np.random.default_rng(seed),
        LogLinearLearning(compiled_game),
        -compiled_game.under_marginal_contribution.f,
    )
    yield (start := local_search(compiled_game, None, strategic=True))
    for turn in count():
        if turn % 2:
            start = random_state(compiled_game.arrays, rng, compiled_game.table_offsets).choice
        else:
            rounds = 1 + turn % 8
            *_, (_, start, _) = learning.run(
                spiteful, start, rounds, TEMPERATURE * 4 ** rng.uniform(-1, 1), rng
            )
        start = local_search(compiled_game, start, strategic=True, stop=stop)
        if stop():
            return
        yield start
