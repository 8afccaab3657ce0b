import tracemalloc

import pytest
from support import ROOT, brute_force, congestion_game, every_solver, mixed_game, profile_of, seed_blocks

import pyomo_poa as poa
from pyomo_poa.games import payoffs


@pytest.mark.parametrize("method", ["enumeration", "mip"])
@pytest.mark.parametrize(("slow", "worst"), [(1.4, 1.4), (1.6, 1.0)])
def test_an_agent_tolerates_a_cost_of_one_plus_epsilon_times_the_least(slow, worst, method):
    roads = {"fast": {"latency": [1]}, "slow": {"latency": [slow]}}
    game = poa.Game(roads, {"car": {"actions": [["fast"], ["slow"]]}})
    assert poa.check(game, epsilon=0.5, method=method).worst_equilibrium == worst


BRAESS = poa.read_game(ROOT / "data/braess.json")


BOATS = {
    "welfare": "coverage",
    "resources": {"bay": 1.0, "reef": {"value": 0.4, "welfare": "detection:0.3"}},
    "agents": {"boat": {"count": 4, "actions": {"harbour": ["bay"], "cape": ["bay", "reef"]}}},
}


@seed_blocks(500, 25)
@pytest.mark.parametrize("drawn", [mixed_game, congestion_game])
def test_500_games_against_brute_force(drawn, seeds):
    for seed in seeds:
        game, reference = drawn(seed)
        (best, equilibria), sense = brute_force(*reference), -1 if game.congested else 1
        assert set(map(profile_of, poa.equilibria(game))) == set(equilibria), seed
        assert profile_of(poa.equilibrium(game, seed=seed).allocation) in equilibria, seed
        expected = pytest.approx((sense * best, sense * min(equilibria.values())), rel=1e-9)
        enumerated, solved = (poa.check(game, method=method) for method in ("enumeration", "mip"))
        for found in (enumerated, solved):
            assert ((found.optimum, found.worst_equilibrium), found.status) == (expected, "optimal"), seed
            if found.ratio is not None and found.guarantee is not None:
                assert sense * found.ratio >= sense * found.guarantee - 1e-9, seed
        assert enumerated.best_equilibrium == pytest.approx(sense * max(equilibria.values())), seed
        assert solved.best_equilibrium is None


@pytest.mark.parametrize("drawn", [mixed_game, congestion_game])
@every_solver
def test_every_solver_the_saved_file_and_the_compiled_loops(drawn, solver, tmp_path, monkeypatch):
    for seed in range(6):
        game = drawn(seed)[0]
        poa.save(game, tmp_path / "g.json")
        expected, again = poa.check(game), poa.read_game(tmp_path / "g.json")
        assert poa.check(again, solver=solver).ratio == pytest.approx(expected.ratio)
        with monkeypatch.context() as patch:
            patch.setattr(payoffs, "MIN_STEPS_TO_COMPILE", 0)
            assert poa.check(again) == expected


def test_latencies_that_lie_far_apart(solver):
    roads = {"a": {"latency": [1, 3]}, "b": {"latency": [2, 2.5]}, "closed": {"latency": [1e12, 1e12]}}
    game = poa.Game(roads, {"car": {"count": 2, "actions": {r: [r] for r in roads}}})
    found = poa.check(game, solver=solver)
    assert (found.optimum, found.worst_equilibrium) == (3, 3)


@pytest.mark.parametrize("method", ["enumeration", "mip"])
def test_zeros_are_solved_with_no_guarantee(method):
    team = poa.Game({"a": 3, "b": 2}, {"p": {"count": 3, "actions": [["a"], ["b"]]}}, [0, 1, 1])
    found = poa.check(team, "es", method=method)
    assert (found.optimum, found.worst_equilibrium, found.guarantee) == (3, 2, None)
    assert "'a' is 0 at j = 1" in found.notes[0]
    roads = poa.Game(
        {"free": {"latency": [0, 0]}, "slow": {"latency": [1, 2]}},
        {"p": {"count": 2, "actions": [["free", "slow"]]}},
    )
    assert poa.check(roads, toll="optimal", method=method).optimum == 4
    with pytest.raises(poa.InputError, match="nothing is optimal"):
        poa.check(team, "optimal")


ONE = {"x": {"actions": [["a"]]}}


def test_arguments_of_the_other_kind_of_game_are_refused():
    for call in (
        lambda: poa.check(BRAESS, "es"),
        lambda: poa.check(poa.Game(**BOATS), "es", toll="none"),
        lambda: poa.optimum(poa.Game({"a": {"welfare": [1]}}, ONE), welfare="coverage"),
        lambda: poa.study(lambda rng: BRAESS, 1),
    ):
        with pytest.raises(poa.InputError, match="congestion game|no latencies|change nothing"):
            call()


def test_many_resources_need_no_table_of_resources_by_loads():
    resources = {r: {"welfare": f"detection:0.{1 + r % 3}"} for r in range(20_000)}
    game = poa.Game(resources, {i: {"actions": [[i], [i + 1, i + 2]]} for i in range(5_000)})
    poa.equilibrium(game, "optimal")  # compiles
    tracemalloc.start()
    found = poa.equilibrium(game, "optimal")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.guarantee > 0.6
    assert peak < 20_000 * 5_000 / 5  # a fifth of a byte for each cell of that table
