"""Moving single agents for as long as that raises the welfare."""

from collections.abc import Callable

import numpy as np

from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import STEPS_PER_CALL
from pyomo_poa.games.search.best_response import random_state, steps_per_round
from pyomo_poa.games.search.local_search import local_search
from pyomo_poa.games.search.log_linear import LogLinearLearning, typical_utility
from pyomo_poa.theory.number_types import Array

_LEAST_SPEED_UP = 5  # of a round of learning over one of best response, for learning to stand in
_COLD = 1e-6  # a temperature, as a share of the typical utility, at which agents take only best actions
_MAX_ROUNDS = 100


class Polisher:
    """Polishes choices by best response under marginal contribution.

    In a round of that, each agent adds up all its options. If hundreds of agents share thousands of sites,
    a round takes seconds. Learning keeps those sums up to date instead, so there cold learning stands in.
    """

    def __init__(self, compiled_game: CompiledGame, should_stop: Callable[[], bool]) -> None:
        self._compiled_game = compiled_game
        self._should_stop = should_stop
        self._learning: LogLinearLearning | None = None
        work_of_best_response = steps_per_round(compiled_game.arrays)
        if work_of_best_response > STEPS_PER_CALL:
            learning = LogLinearLearning(compiled_game)
            if _LEAST_SPEED_UP * learning.work_per_round < work_of_best_response:
                self._learning = learning

    def polish(self, start: Array | None) -> Array:
        """Return where the agents end from a choice, or from a random one that is always the same."""
        game = self._compiled_game
        if self._learning is None:
            return local_search(game, start, under_mechanism=False, should_stop=self._should_stop)

        rng = np.random.default_rng(0)
        choice = start
        if choice is None:
            choice = random_state(game.arrays, rng, game.table_offsets).choice
        f = game.under_marginal_contribution.f
        temperature = _COLD * typical_utility(game, f, choice)
        welfare = -np.inf
        for _ in range(_MAX_ROUNDS):
            (progress,) = self._learning.run(
                f, choice, rounds=1, temperature=temperature, rng=rng, expected_runs=_MAX_ROUNDS
            )
            choice = progress.choice
            if progress.welfares[0] <= welfare or self._should_stop():
                break
            welfare = progress.welfares[0]
        return choice
