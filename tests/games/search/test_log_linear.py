import math
from collections import Counter
from functools import partial

import numpy as np
import pytest
from support import (
    brute_force,
    congestion_game,
    mixed_game,
    profile_of,
)

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import log_linear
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


def scaled(game, factor):
    stated = game.to_dict()
    del stated["format_version"]
    for name, own in stated["resources"].items():
        stated["resources"][name] = (
            own | {"value": own["value"] * factor} if isinstance(own, dict) else own * factor
        )
    return poa.Game(**stated)


def covering(seed=1, points=60, sites=150, agents=6):
    return poa.coverage_game(
        np.random.default_rng(seed).random((points, sites)) < 0.1, None, agents, "detection:0.7"
    )


@pytest.mark.parametrize(
    "agent", [{"actions": [["a"], ["b"], ["a", "c"]]}, {"choose": 2, "from": ["a", "b", "c"]}]
)
@pytest.mark.parametrize("kept", [False, True])
def test_learning_has_the_gibbs_distribution(agent, kept, monkeypatch):
    """At a fixed temperature, a profile's share of the time is proportional to exp(potential / T)."""
    monkeypatch.setattr(log_linear, "_COOLING", 1)
    values, agents = {"a": 1, "b": 1, "c": 1}, {"x": agent, "y": agent}
    game = poa.Game(values, agents, [1, 1.25])
    compiled_game = CompiledGame.of(game, strategic=False)
    runner, start = log_linear.LogLinearLearning(compiled_game), game.choice(poa.equilibria(game, "mc")[0])
    members = compiled_game.deduplicated_arrays.members[: compiled_game.deduplicated_arrays.starts[3]]
    index = (
        np.r_[0, np.cumsum(np.bincount(members))],
        np.repeat(np.arange(3, dtype=np.int32), np.diff(compiled_game.deduplicated_arrays.starts[:4]))[
            np.argsort(members)
        ],
    )
    runner._utilities = runner._utilities._replace(
        index_starts=index[0][: 9 * kept], indexed_options=index[1][: 9 * kept]
    )
    typical = np.median(
        compiled_game.f[compiled_game.state(start).loads][compiled_game.state(start).loads > 0]
    )
    totals = np.concatenate(
        [t for t, _, _ in runner.run(compiled_game.f, start, 40_000, 0.5 / typical, np.random.default_rng(0))]
    )
    weights = Counter()
    for welfare in brute_force(values, agents, [1, 1.25], [0, 0])[1].values():  # with f = 0, every profile
        weights[welfare] += np.exp(welfare / 0.5)
    for welfare, weight in weights.items():
        assert np.mean(totals == welfare) == pytest.approx(weight / weights.total(), abs=0.01)


@pytest.mark.parametrize("drawn", [mixed_game, congestion_game])
def test_learning_is_seeded_scales_with_the_game_and_ends_in_an_equilibrium(drawn):
    for seed in range(12):
        game, reference = drawn(seed)
        learn = partial(poa.equilibrium, dynamics="log-linear", learning_rounds=20, seed=seed)
        found = learn(game)
        assert profile_of(found.allocation) in brute_force(*reference)[1]
        assert (found.rounds > 20, found.round_bound, found) == (True, None, learn(game))
        assert learn(scaled(game, 2.0**-30)).history == tuple(value * 2.0**-30 for value in found.history)


def test_learning_beats_best_response_on_a_covering_game():
    means = [
        poa.compare_game(covering(), starts=8, mechanisms="mc", dynamics=d).summary[0]["mean"]
        for d in ("best-response", "log-linear")
    ]
    assert means[0] < means[1] <= 1
