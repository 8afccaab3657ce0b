"""Searches that can be stopped at any time: for the optimum, from both sides, and for a bad equilibrium."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.merging import merge_resources
from pyomo_poa.games.search.best_response import random_state
from pyomo_poa.games.search.core import promising_core
from pyomo_poa.games.search.lagrangian import LagrangianBound
from pyomo_poa.games.search.local_search import local_search, never, total_welfare
from pyomo_poa.games.search.log_linear import TEMPERATURE, LogLinearLearning, typical_utility
from pyomo_poa.games.search.polishing import Polisher
from pyomo_poa.games.search.precision import exceeds
from pyomo_poa.theory.number_types import Array

PRICE_STEPS = 300  # at most, where prices alone are wanted

# Every second epoch is twice as long. Learning gets these rounds, or more if that evens out the work.
_FIRST_EPOCH_PRICE_STEPS = 10
_FIRST_EPOCH_ROUNDS = 25
_MAX_DOUBLINGS = 12
_TEMPERATURES = (0.3, 0.1, 0.3, 0.02)  # by turns. The cool ones suit games whose actions differ little.
_CORE_SIZES = (10, 20, 10, 40, 1_000)  # by turns, in options for each slot

# Guesses, which only decide whether the loops are worth compiling.
_EXPECTED_EPOCHS = 8
_EXPECTED_PRICE_STEPS = 10

_MAX_WORK = 2_000_000_000  # steps of the inner loops, which take about a nanosecond each
_PATIENCE = 6  # epochs with no better incumbent

_MAX_DESCENT_ROUNDS = 8  # of learning towards a low welfare
_TEMPERATURE_SPREAD = 4  # such learning starts up to this factor hotter or cooler than usual


class AnytimeSearch:
    """A search for the optimum that closes the gap from both sides, one short step at a time.

    It runs in epochs, on the merged resources. An epoch lowers the Lagrangian bound. It then looks for a
    better allocation among the options with the highest prices, by log-linear learning under marginal
    contribution, and polishes the best that it saw by local search among all the options.

    Attributes:
        merging: The game, and the same with its resources merged.
        incumbent: The best choice so far.
        welfare: The incumbent's welfare in the merged game.
        lagrangian: The best prices so far, and the bound that they prove.
        epochs: The number of epochs that are complete.
    """

    def __init__(
        self,
        compiled_game: CompiledGame,
        seed: int = 0,
        should_stop: Callable[[], bool] = never,
        start: Array | None = None,
    ) -> None:
        """Find the first incumbent by local search. `should_stop` cuts every local search short."""
        self.compiled_game = compiled_game
        self.merging = merge_resources(compiled_game)
        merged = self.merging.merged
        self._polisher = Polisher(merged, should_stop)
        self.incumbent = self._polisher.polish(start)
        self.welfare = total_welfare(merged, self.incumbent)
        self.lagrangian = LagrangianBound(self.merging, self.incumbent)
        self.epochs = 0

        self._rng = np.random.default_rng(seed)
        self._work_done = 0
        self._last_improving_epoch = 0  # counted from 1

        # How far the current epoch has come.
        self._price_steps_left = _FIRST_EPOCH_PRICE_STEPS
        self._learning_run: Iterator[bool] | None = None

    @property
    def gap_is_closed(self) -> bool:
        """Whether the prices prove that the incumbent is optimal."""
        return self.lagrangian.proves_optimal(self.welfare)

    @property
    def prices_can_improve(self) -> bool:
        return not self.gap_is_closed and not self.lagrangian.has_converged(self.welfare)

    @property
    def has_stalled(self) -> bool:
        """Whether a search with no time limit should end: neither side improves, or the work is used up."""
        if self._work_done >= _MAX_WORK:
            return True
        waiting_since = max(self._last_improving_epoch, len(_TEMPERATURES))  # each temperature gets a turn
        return self.lagrangian.has_converged(self.welfare) and self.epochs >= waiting_since + _PATIENCE

    def update_incumbent(self, choice: Array) -> None:
        """Keep this choice if it beats the incumbent by more than a tie."""
        welfare = total_welfare(self.merging.merged, choice)
        if exceeds(self.compiled_game, welfare, self.welfare):
            self.incumbent = choice.copy()
            self.welfare = welfare
            self._last_improving_epoch = self.epochs + 1

    def improve_prices(self, max_steps: int, should_stop: Callable[[], bool] = never) -> None:
        """Lower the bound alone, outside the epochs. `should_stop` is asked after each step."""
        for _ in range(max_steps):
            if not self.prices_can_improve:
                return
            self._take_price_step(expected_steps=min(max_steps, _EXPECTED_PRICE_STEPS))
            if should_stop():
                return

    def step(self) -> bool:
        """Do the next short piece of work. Return False if there is none, because the gap is closed."""
        if self._learning_run is None:
            if self._price_steps_left > 0 and self.prices_can_improve:
                self._take_price_step(expected_steps=_EXPECTED_PRICE_STEPS)
                self._price_steps_left -= 1
                return True
            if self.gap_is_closed:
                return False
            self._learning_run = self._learn_and_polish()

        if not next(self._learning_run, False):
            self._start_next_epoch()
        return True

    def _take_price_step(self, expected_steps: int) -> None:
        work = self.lagrangian.work_per_step
        self.lagrangian.step(expected_work=expected_steps * work)
        self._work_done += work

    def _learn_and_polish(self) -> Iterator[bool]:
        """Look for a better incumbent, starting from the present one. Yield True after each short burst."""
        merged = self.merging.merged
        core = promising_core(
            merged,
            self.lagrangian.prices,
            self.incumbent,
            options_per_slot=_CORE_SIZES[self.epochs % len(_CORE_SIZES)],
        )
        f = merged.under_marginal_contribution.f
        start = core.to_core(self.incumbent)
        relative_temperature = _TEMPERATURES[self.epochs % len(_TEMPERATURES)]
        learning = LogLinearLearning(core.compiled_game)
        learning_run = learning.run(
            f=f,
            start=start,
            rounds=self._rounds_of_epoch(learning),
            temperature=relative_temperature * typical_utility(core.compiled_game, f, start),
            rng=self._rng,
            expected_runs=_EXPECTED_EPOCHS,
        )
        for progress in learning_run:
            self._work_done += len(progress.welfares) * learning.work_per_round
            best_of_run = core.to_whole(progress.best_choice)
            if progress.welfares.max() > self.welfare:
                self.update_incumbent(best_of_run)
            yield True

        self.update_incumbent(self._polisher.polish(best_of_run))

    def _rounds_of_epoch(self, learning: LogLinearLearning) -> int:
        work_on_prices = _FIRST_EPOCH_PRICE_STEPS * self.lagrangian.work_per_step
        return self._epoch_length * max(_FIRST_EPOCH_ROUNDS, work_on_prices // learning.work_per_round)

    @property
    def _epoch_length(self) -> int:
        """How many times as long as the first the current epoch is."""
        return 2 ** min(self.epochs // 2, _MAX_DOUBLINGS)

    def _start_next_epoch(self) -> None:
        self.epochs += 1
        self._price_steps_left = _FIRST_EPOCH_PRICE_STEPS * self._epoch_length
        self._learning_run = None


def bad_equilibria(
    compiled_game: CompiledGame, seed: int, should_stop: Callable[[], bool] = never
) -> Iterator[Array]:
    """Yield equilibria that tend to have a low welfare, until told to stop. The first always comes.

    Each is where best response ends: by turns from a start that learning made as poor as it could, and
    from a random one.
    """
    rng = np.random.default_rng(seed)
    learning = LogLinearLearning(compiled_game)
    harm_to_welfare = -compiled_game.under_marginal_contribution.f

    equilibrium = local_search(compiled_game, None, under_mechanism=True)
    yield equilibrium

    for attempt in count():
        if attempt % 2 == 0:
            usual_temperature = TEMPERATURE * typical_utility(compiled_game, harm_to_welfare, equilibrium)
            *_, last_progress = learning.run(
                f=harm_to_welfare,
                start=equilibrium,
                rounds=1 + attempt % _MAX_DESCENT_ROUNDS,
                temperature=usual_temperature * _TEMPERATURE_SPREAD ** rng.uniform(-1, 1),
                rng=rng,
            )
            start = last_progress.choice
        else:
            start = random_state(compiled_game.arrays, rng, compiled_game.table_offsets).choice

        equilibrium = local_search(compiled_game, start, under_mechanism=True, should_stop=should_stop)
        if should_stop():  # then the local search may have ended short of an equilibrium
            return
        yield equilibrium
