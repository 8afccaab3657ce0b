"""Named actions, a basis for each resource, and congestion games."""

import json
import re
import tracemalloc
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from support import ROOT, brute_force, congestion_game, every_solver, mixed_game, profile_of, seed_blocks

import pyomo_poa as poa
from pyomo_poa.games import payoffs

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


@pytest.mark.parametrize(("toll", "worst"), [("none", 552), ("marginal-cost", 498), ("optimal", 498)])
@pytest.mark.parametrize("method", ["enumeration", "mip"])
def test_braess(toll, worst, method, cli_json):
    found = cli_json(f"game check data/braess.json --toll {toll} --method {method}")
    assert (found["optimum"], found["worst_equilibrium"], found["sense"]) == (498, worst, "cost")
    assert 1 <= found["ratio"] <= found["guarantee"]


def test_a_congestion_game_has_a_cost_and_named_actions(cli_json, cli, folder):
    for line in ("game optimum data/braess.json", "game equilibrium data/braess.json --toll optimal"):
        found = cli_json(line)
        assert (found["cost"], "welfare" in found) == (498, False)
        assert sorted(found["actions"].values()) == ["north"] * 3 + ["south"] * 3
        assert re.search("driver 6 +(north|south)", cli(line, "-o", "best.csv").out)
    assert cli_json("game equilibrium data/braess.json --start best.csv --toll optimal")["rounds"] == 1
    assert poa.equilibrium(BRAESS, start=dict.fromkeys(BRAESS.agents, "bridge")).cost == 552
    assert "the cost" in cli("export optimum data/braess.json -o b.lp").out


def test_given_tolls(cli_json, cli, folder):
    (folder / "bridge.json").write_text(json.dumps({"bridge": [99] * 6}))
    assert cli("tolls design --latency polynomial:1 -n 8 -o affine.json").status == 0
    for toll in ("bridge.json", "affine.json"):
        assert cli_json(f"game check data/braess.json --toll {toll}")["worst_equilibrium"] == 498
        assert poa.check(BRAESS, toll=toll).worst_equilibrium == 498
    with pytest.raises(poa.InputError, match="other bases"):
        poa.check(BRAESS, toll=poa.design_tolls("power:2", n=6))
    with pytest.raises(poa.InputError, match="unknown resource 'brdge'"):
        poa.check(BRAESS, toll={"brdge": [1] * 6})


@pytest.mark.parametrize("toll", ["none", "marginal-cost", "optimal"])
@pytest.mark.parametrize("latency", ["polynomial:1", "polynomial:3", "bpr:2", "3,1,4,2,9"])
def test_a_tolls_worst_case_attains_its_poa(latency, toll, cli, cli_json):
    expected = poa.evaluate_tolls(latency, toll, n=5)
    assert cli(f"worst-case --latency {latency} -n 5 --toll {toll} -o w.json").status == 0
    for method in ("enumeration", "mip"):
        ratio = cli_json(f"game check w.json --method {method}")["ratio"]
        assert ratio is None if expected.unbounded else ratio == pytest.approx(expected.poa, abs=1e-7)


def test_the_worst_case_of_several_bases():
    bases, mechanisms = [[1, 1, 1], [1, 2, 2]], [[1, 0.5, 0.25], [3, 3, 1]]
    assert poa.check(poa.worst_case(bases, mechanisms)).ratio == pytest.approx(
        poa.evaluate(bases, mechanisms).poa
    )


def test_a_count_and_a_basis_for_each_resource():
    game = poa.Game(**BOATS)
    best = poa.optimum(game)
    assert best.welfare == pytest.approx(1 + 0.4 * (1 - 0.7**4))
    assert best.actions == {f"boat {i}": "cape" for i in (1, 2, 3, 4)}
    assert game.to_dict() == {"format_version": 2, **BOATS}
    assert poa.check(game, "optimal").guarantee == pytest.approx(
        poa.design(["coverage", "detection:0.3"], n=4).poa
    )
    assert poa.study(lambda rng: game, 1, mechanisms="es").to_frame()["optimum"][0] == pytest.approx(
        best.welfare
    )
    assert poa.read_game(ROOT / "data/game.json").to_dict()["format_version"] == 1


def test_the_same_as_a_table():
    rows = [("harbour", "bay", 1, None), ("cape", "bay", 1, None), ("cape", "reef", 0.4, "detection:0.3")]
    frame = pd.DataFrame(rows, columns=["action", "resource", "value", "welfare"]).assign(
        agent="boat", count=4
    )
    assert poa.read_game(frame).to_dict() | {"welfare": "coverage"} == poa.Game(**BOATS).to_dict()
    frame.loc[0, "welfare"] = "detection:0.5"
    with pytest.raises(poa.InputError, match="row 1.*each agent and target lies outside the model"):
        poa.read_game(frame)


def test_detection_is_an_expected_value_and_vehicle_target_says_that_it_is_not():
    assert poa.detection("0.3", 2, exact=True).tolist() == [Fraction(3, 10), Fraction(51, 100)]
    game = poa.read_game(ROOT / "data/search.json")
    true, divided = poa.optimum(game, welfare="detection:0.8"), poa.optimum(game)
    assert (true.welfare, true.notes) == (pytest.approx(0.8 * divided.welfare), ())
    for result in (divided, poa.equilibrium(game, "es"), poa.check(game, "es"), poa.vehicle_target_study(1)):
        assert "divided by P" in str(result)


def test_series_and_whole_numbers_come_back_as_they_came(tmp_path):
    game = poa.Game(pd.Series([5, 3], [10, 20]), {7: {"actions": {0: [10], 1: np.array([20])}}}, "coverage")
    best = poa.optimum(game)
    assert (best.allocation, best.actions) == ({7: [10]}, {7: 0})
    assert best.to_frame().to_numpy().tolist() == [[7, 10, 0]]
    poa.save(best, tmp_path / "best.json")
    saved = json.loads((tmp_path / "best.json").read_text())
    assert poa.equilibrium(game, "es", start=saved["allocation"]).rounds == 1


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


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"a": {"welfare": "coverage"}, "b": {"latency": [1]}}, ONE), "not both.*'a'.*'b'"),
        (({"a": {"latency": [1]}}, ONE, "coverage"), "not both: the game"),
        (({"a": {"welfare": "detect:0.3"}}, ONE), "resource 'a': unknown basis 'detect'"),
        (({"a": 1}, ONE, "covering"), "welfare: unknown basis 'covering'"),
        (({"a": {"welfare": "detection:3"}}, ONE), "resource 'a': detection: p must be"),
        (({"a": {"latency": "polynomial:2"}}, ONE), "resource 'a'.*several latencies"),
        (({"a": {"latency": [-1]}}, ONE), "resource 'a'.*must not be negative"),
        (
            ({"a": {"latency": [1]}}, {"x": {"count": 2, "actions": [["a"]]}}),
            "resource 'a': the lengths differ",
        ),
        (({"a": {"weight": 1}}, ONE), "resource 'a': unknown key 'weight'"),
        (({"a": 1}, {"x": {"actions": {1: ["a"], "1": []}}}), "agent 'x': the action '1' is repeated"),
        (
            ({"a": 1}, {"x": {"count": 1, "actions": [[]]}, "x 1": {"actions": [[]]}}),
            "agent 'x 1' is repeated",
        ),
        (({"a": 1}, {"x": {"count": 0, "actions": [[]]}}), "agent 'x': count"),
        (({1: 1, "1": 2}, ONE), "resource '1' is repeated"),
        (({"a": 1}, {"x": {"actions": [{"a": 0.3}]}}), "outside the model"),
        (({"a": {"welfare": {"x": 0.3}}}, ONE), "outside the model"),
    ],
)
def test_bad_input_is_refused_when_the_game_is_built(arguments, message):
    with pytest.raises(poa.InputError, match=message):
        poa.Game(*arguments)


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


def pure_equilibria(text):
    """Those of an .nfg file, in exact arithmetic."""
    head, numbers = text.split('\n""\n')
    strategies = [re.findall(r'"((?:\\.|[^"])*)"', line) for line in head.splitlines()[2:-1]]
    profiles = [profile[::-1] for profile in product(*strategies[::-1])]
    table = dict(
        zip(
            profiles,
            (list(map(Fraction, line.split())) for line in numbers.strip().splitlines()),
            strict=True,
        )
    )
    return [
        p
        for p, own in table.items()
        if all(
            table[(*p[:i], s, *p[i + 1 :])][i] <= own[i]
            for i, listed in enumerate(strategies)
            for s in listed
        )
    ]


@pytest.mark.parametrize("drawn", [mixed_game, congestion_game])
def test_the_nfg_file_has_the_same_equilibria(drawn, tmp_path):
    for seed in range(30):
        game = drawn(seed)[0]
        poa.export(game, tmp_path / "g.nfg")
        found = pure_equilibria((tmp_path / "g.nfg").read_text())
        as_sets = {tuple(frozenset(action.split("+")) - {"none"} for action in profile) for profile in found}
        assert as_sets == set(map(profile_of, poa.equilibria(game))), seed


def test_the_nfg_file_names_actions_and_keeps_ties(cli, folder):
    assert cli("export nfg data/braess.json --toll optimal -o b.nfg").status == 0
    assert {tuple(sorted(p)) for p in pure_equilibria((folder / "b.nfg").read_text())} == {
        ("north",) * 3 + ("south",) * 3
    }
    tie = poa.Game(
        {"a": 0.1, "b": 0.2, "c": 0.3}, {'北 "x"': {"actions": [["a", "b"], ["c"]]}}, "coverage", "es"
    )
    poa.export(tie, "t.nfg")
    assert len(pure_equilibria((folder / "t.nfg").read_text("ascii"))) == 2
