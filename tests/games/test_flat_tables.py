"""Tables that hold only the loads within reach."""

import math
import tracemalloc

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.many_bases import one_resource_each, road_network, treat_as_large
from helpers.reference_games import brute_force, profile_of
from helpers.seeded_games import congestion_game, mixed_game
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.support import limits


def results_of(game):
    equilibrium = poa.equilibrium(game, bound=True).to_dict()
    guarantee = equilibrium.pop("guarantee")
    score = poa.score(game, equilibrium["allocation"])
    poa.verify(score, game)
    poa.verify(equilibrium, game)
    return guarantee, [equilibrium, score.to_dict(), poa.optimum(game, solver="native").to_dict()]


@pytest.mark.parametrize("draw_game", [mixed_game, congestion_game])
def test_short_rows_change_no_result(draw_game, monkeypatch):
    games = [draw_game(seed)[0] for seed in range(12)]
    with_whole_rows = [results_of(game) for game in games]
    treat_as_large(monkeypatch)
    for game, (expected_guarantee, expected) in zip(games, with_whole_rows, strict=True):
        guarantee, results = results_of(game)
        assert results == expected
        assert guarantee == expected_guarantee or math.isclose(guarantee, expected_guarantee, rel_tol=1e-12)


@pytest.mark.parametrize("draw_game", [mixed_game, congestion_game])
def test_enumeration_on_short_rows_agrees_with_brute_force(draw_game, monkeypatch):
    treat_as_large(monkeypatch)
    for seed in range(60):
        game, reference = draw_game(seed)
        best, welfare_by_equilibrium = brute_force(*reference)
        assert set(map(profile_of, poa.equilibria(game))) == set(welfare_by_equilibrium), seed
        assert poa.check(game, method="enumeration").optimum == pytest.approx(
            int(game.game_class.sense) * best
        ), seed


def test_a_road_that_all_can_use_lengthens_only_its_own_row():
    compiled_game = CompiledGame.of(road_network(drivers=1000, roads=200, hub=True))
    assert compiled_game.max_loads[0] == 1000
    assert len(compiled_game.w) < 2 * compiled_game.max_loads.sum()


def test_agents_on_a_worthless_resource_stay_within_its_row(monkeypatch):
    treat_as_large(monkeypatch)
    roads = {
        "free": {"value": 0, "latency": "power:1"},
        "a": {"latency": "power:2"},
        "b": {"latency": "power:3"},
    }
    game = poa.Game(roads, {"car": {"count": 6, "actions": [["free"]]}, "bus": {"actions": [["a"], ["b"]]}})
    compiled_game = CompiledGame.of(game)
    assert compiled_game.max_loads.tolist() == [0, 1, 1]
    assert compiled_game.w[compiled_game.table_offsets[0] + 6] == -36


@pytest.mark.long
def test_memory_does_not_grow_with_agents_times_roads():
    game = road_network(drivers=4000, roads=1500)
    poa.equilibrium(road_network(drivers=4000, roads=40))  # which loads the compiled loops
    tracemalloc.start()
    result = poa.equilibrium(game, toll="marginal-cost")
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.guarantee > 1
    assert peak_bytes < 8 * 4000 * 1500 / 2  # half of one whole table


def test_the_limits_count_the_loads_within_reach_and_the_work(monkeypatch):
    game = one_resource_each("latency", [f"coefficients:1,{slope}" for slope in range(200)], agents=100)
    monkeypatch.setattr(limits, "VALUES", 20_000)
    assert np.array_equal(CompiledGame.of(game).max_loads, [100] + [1] * 199)
    monkeypatch.setattr(limits, "VALUES", 298)
    with pytest.raises(poa.InputError, match=r"loads within reach.* is 299, past the limit"):
        poa.equilibrium(game)
    monkeypatch.setattr(limits, "GAME_VALUES", 19_999)
    with pytest.raises(poa.InputError, match=r"agents times .* is 20,000, past the limit"):
        poa.equilibrium(game)
