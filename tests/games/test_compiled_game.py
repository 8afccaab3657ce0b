"""Games with several bases, and congestion games, as the loops and the MIPs solve them."""

import tracemalloc

import pytest

import pyomo_poa as poa
from helpers.marks import every_solver, seed_blocks
from helpers.reference_games import brute_force, profile_of
from helpers.seeded_games import congestion_game, mixed_game
from helpers.small_games import BOATS, BRAESS, reread
from pyomo_poa.games import payoffs


@pytest.mark.parametrize("method", ["enumeration", "mip"])
@pytest.mark.parametrize(("slow", "worst"), [(1.4, 1.4), (1.6, 1.0)])
def test_an_agent_tolerates_a_cost_of_one_plus_epsilon_times_the_least(slow, worst, method):
    roads = {"fast": {"latency": [1]}, "slow": {"latency": [slow]}}
    game = poa.Game(roads, {"car": {"actions": [["fast"], ["slow"]]}})
    assert poa.check(game, epsilon=0.5, method=method).worst_equilibrium == worst


@seed_blocks(500, 25)
@pytest.mark.parametrize("draw_game", [mixed_game, congestion_game])
def test_the_verbs_agree_with_brute_force(draw_game, seeds):
    for seed in seeds:
        game, reference = draw_game(seed)
        best, welfare_by_equilibrium = brute_force(*reference)
        sense = int(game.game_class.sense)
        assert set(map(profile_of, poa.equilibria(game))) == set(welfare_by_equilibrium), seed
        assert profile_of(poa.equilibrium(game, seed=seed).allocation) in welfare_by_equilibrium, seed

        worst_equilibrium = sense * min(welfare_by_equilibrium.values())
        best_equilibrium = sense * max(welfare_by_equilibrium.values())
        enumerated = poa.check(game, method="enumeration")
        solved = poa.check(game, method="mip")
        for check in (enumerated, solved):
            assert check.status == "optimal", seed
            assert check.optimum == pytest.approx(sense * best, rel=1e-9), seed
            assert check.worst_equilibrium == pytest.approx(worst_equilibrium, rel=1e-9), seed
            if check.ratio is not None and check.guarantee is not None:
                assert sense * check.ratio >= sense * check.guarantee - 1e-9, seed
        assert enumerated.best_equilibrium == pytest.approx(best_equilibrium), seed
        assert solved.best_equilibrium is None


@pytest.mark.parametrize("draw_game", [mixed_game, congestion_game])
@every_solver
def test_every_solver_finds_the_same_ratio_in_the_saved_game(draw_game, solver, tmp_path):
    for seed in range(6):
        game, _ = draw_game(seed)
        assert poa.check(reread(game, tmp_path), solver=solver).ratio == pytest.approx(poa.check(game).ratio)


@pytest.mark.parametrize("draw_game", [mixed_game, congestion_game])
def test_the_compiled_loops_give_the_same_check_of_the_saved_game(draw_game, tmp_path, monkeypatch):
    for seed in range(6):
        game, _ = draw_game(seed)
        expected = poa.check(game)
        with monkeypatch.context() as patch:
            patch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 0)
            assert poa.check(reread(game, tmp_path)) == expected


def test_latencies_that_lie_far_apart_are_solved_exactly(solver):
    roads = {"a": {"latency": [1, 3]}, "b": {"latency": [2, 2.5]}, "closed": {"latency": [1e12, 1e12]}}
    game = poa.Game(roads, {"car": {"count": 2, "actions": {road: [road] for road in roads}}})
    check = poa.check(game, solver=solver)
    assert check.optimum == 3
    assert check.worst_equilibrium == 3


def game_that_needs_pairs():
    return poa.Game({"a": 3, "b": 2}, {"p": {"count": 3, "actions": [["a"], ["b"]]}}, [0, 1, 1])


@pytest.mark.parametrize("method", ["enumeration", "mip"])
def test_a_basis_with_a_zero_is_solved_with_no_guarantee(method):
    check = poa.check(game_that_needs_pairs(), "es", method=method)
    assert check.optimum == 3
    assert check.worst_equilibrium == 2
    assert check.guarantee is None
    assert "'a' is 0 at j = 1" in check.notes[0]


def test_a_basis_with_a_zero_has_no_optimal_mechanism():
    with pytest.raises(poa.InputError, match="there is no optimal mechanism or toll"):
        poa.check(game_that_needs_pairs(), "optimal")


@pytest.mark.parametrize("method", ["enumeration", "mip"])
def test_a_road_with_no_latency_at_any_load_allows_optimal_tolls(method):
    roads = {"free": {"latency": [0, 0]}, "slow": {"latency": [1, 2]}}
    game = poa.Game(roads, {"p": {"count": 2, "actions": [["free", "slow"]]}})
    assert poa.check(game, toll="optimal", method=method).optimum == 4


def test_a_congestion_game_takes_no_mechanism():
    with pytest.raises(poa.InputError, match="congestion game"):
        poa.check(BRAESS, "es")


def test_a_welfare_game_takes_no_toll():
    with pytest.raises(poa.InputError, match="no latencies"):
        poa.check(poa.Game(**BOATS), "es", toll="none")


def test_a_study_takes_no_congestion_game():
    with pytest.raises(poa.InputError, match="congestion game"):
        poa.study(lambda rng: BRAESS, 1)


def test_many_resources_need_no_table_of_resources_by_loads():
    resources = {r: {"welfare": f"detection:0.{1 + r % 3}"} for r in range(20_000)}
    game = poa.Game(resources, {i: {"actions": [[i], [i + 1, i + 2]]} for i in range(5_000)})
    poa.equilibrium(game, "optimal")  # compiles
    tracemalloc.start()
    equilibrium = poa.equilibrium(game, "optimal")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert equilibrium.guarantee > 0.6
    assert peak < 20_000 * 5_000 / 5  # a fifth of a byte for each cell of that table
