import math

import numpy as np
import pytest

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.log_linear import LogLinearLearning


def test_the_temperature_falls_to_a_fifth():
    """Agents who share nothing each forgo a utility of 1 with the probability 1 / (1 + exp(1 / T))."""
    count = 4000
    agents = {i: {"actions": [[f"r{i}"], []]} for i in range(count)}
    game = poa.Game({f"r{i}": 1 for i in range(count)}, agents, "coverage", "equal-share")
    compiled_game = CompiledGame.of(game)
    bursts = LogLinearLearning(compiled_game).run(
        compiled_game.f, game.arrays.first, 3, 2.0, np.random.default_rng(0)
    )
    idle_shares = 1 - np.concatenate([welfare for welfare, _, _ in bursts]) / count
    expected = [1 / (1 + math.exp(1 / temperature)) for temperature in (2, 2 / math.sqrt(5), 2 / 5)]
    assert idle_shares == pytest.approx(expected, abs=0.025)  # three standard deviations
