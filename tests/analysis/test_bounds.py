"""Prices, learning, and the searches that a time limit stops."""

import copy
import json
from collections import Counter
from functools import partial
from itertools import count, islice
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest
from support import (
    ROOT,
    brute_force,
    congestion_game,
    mixed_game,
    profile_of,
    random_game,
    seed_blocks,
)
from tqdm import tqdm

import pyomo_poa as poa
from pyomo_poa.allocations import bounding
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import anytime, log_linear
from pyomo_poa.games.search.local_search import deviating_agents, total_welfare
from pyomo_poa.solving.interfaces import highs

BRAESS = poa.read_game(ROOT / "data/braess.json")


@pytest.fixture
def ticking_clock(monkeypatch):
    """A clock that moves on by one second each time that the search looks at it."""
    monkeypatch.setattr(bounding, "time", SimpleNamespace(perf_counter=count().__next__))


def plain_game(seed):
    resources, agents, w = random_game(seed)
    w = np.r_[0, w[1:]] if seed % 12 == 0 else w
    return poa.Game(resources, agents, w, "es"), (resources, agents, w, w)


def scaled(game, factor):
    stated = game.to_dict()
    del stated["format_version"]
    for name, own in stated["resources"].items():
        stated["resources"][name] = (
            own | {"value": own["value"] * factor} if isinstance(own, dict) else own * factor
        )
    return poa.Game(**stated)


@seed_blocks(1000, 30)
def test_1000_bounds_never_cut_off_the_optimum(seeds):
    for seed in seeds:
        game, reference = (plain_game, mixed_game, congestion_game)[seed % 3](seed)
        factor, sense = 10.0 ** [0, -9, 9, -4, 1][seed % 5], -1 if game.congested else 1
        best, game = factor * brute_force(*reference)[0], scaled(game, factor)
        for found in (
            poa.optimum(game),
            poa.optimum(game, solver="native"),
            poa.equilibrium(game, bound=True),
        ):
            assert sense * found.price_bound >= best - 1e-14 * abs(best), seed
            poa.verify(found, game)
            if hasattr(found, "status"):
                assert (found.status, sense * found.bound) == (
                    "optimal",
                    pytest.approx(best, rel=1e-9, abs=0),
                ), seed


def covering(seed=1, points=60, sites=150, agents=6):
    return poa.coverage_game(
        np.random.default_rng(seed).random((points, sites)) < 0.1, None, agents, "detection:0.7"
    )


def test_the_prices_come_near_the_relaxation():
    game = covering()
    relaxed = poa.build_model("optimum", game)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(relaxed)
    pyo.SolverFactory("highs").solve(relaxed)
    found, best = poa.optimum(game, solver="native"), poa.optimum(game)
    assert 1 - 1e-9 <= found.price_bound / pyo.value(relaxed.objective) <= 1.005
    assert (found.welfare, found.solver, found.bound) == (
        pytest.approx(best.welfare),
        "native",
        found.price_bound,
    )
    assert found == poa.optimum(game, solver="native")


def test_whole_values_round_the_bound_down_and_the_search_stops_when_they_meet(monkeypatch):
    monkeypatch.setattr(bounding, "solve_mip", None)
    found = poa.optimum(BRAESS)
    assert (found.cost, found.price_bound, found.status, found.solver) == (498, 498, "optimal", "native")


def edited(saved, key, change):
    forged = copy.deepcopy(saved)
    forged[key] = change(forged[key])
    return forged


def test_an_edit_that_makes_a_claim_false_is_caught():
    game = covering()
    best, reached = poa.optimum(game, solver="native"), poa.equilibrium(game, "es", bound=True)
    assert reached.share == reached.welfare / reached.bound < 1
    assert f"at least {int(1e6 * reached.share) / 1e6:g} of the optimum" in str(reached)
    for saved in (json.loads(json.dumps(found.to_dict())) for found in (best, reached, poa.optimum(game))):
        poa.verify(saved, game)
        other = game.allocation(game.choice(dict.fromkeys(game.agents, 0)))
        for key, change, message in (
            ("prices", lambda prices: prices | {"3": prices["3"] + 9}, "do not prove"),
            ("prices", lambda prices: dict(list(prices.items())[1:]), "each resource"),
            ("price_bound", lambda bound: bound * (1 - 1e-9), "do not prove"),
            ("welfare", lambda welfare: welfare * (1 - 1e-9), "another welfare"),
            ("bound", lambda bound: bound * 0.5, "lies beyond"),
            ("allocation", lambda _, other=other: other, "no such action"),
            ("allocation", lambda held: held | {"agent 1": held["agent 1"][1:]}, "no such action"),
            ("allocation", lambda held: dict(list(held.items())[1:]), "each agent"),
        ):
            with pytest.raises(poa.VerificationError, match=message):
                poa.verify(edited(saved, key, change), game)
    saved = best.to_dict()
    for forged, message in (
        (saved | {"bound": (best.bound + best.welfare) / 2}, "claims more"),
        (saved | {"bound": best.welfare, "status": "optimal"}, "claims more"),
        (saved | {"status": "optimal"}, "not closed"),
        (reached.to_dict() | {"share": 1.0}, "share"),
    ):
        with pytest.raises(poa.VerificationError, match=message):
            poa.verify(forged, game)
    with pytest.raises(poa.VerificationError, match="another welfare"):
        poa.verify(best, scaled(game, 2))


def test_verify_on_the_command_line(cli, cli_json):
    orlib = "data/cover_scp.txt --format orlib-scp --agents 2"
    assert cli(f"game optimum {orlib} -w detection:0.5 -o best.json").status == 0
    assert (
        "under the basis that it names, and none has more than" in cli(f"verify best.json --game {orlib}").out
    )
    assert cli("verify best.json").status == 2
    assert cli("verify best.json --game data/game.json").status == 1
    assert cli("game equilibrium data/braess.json --bound -o end.json").status == 0
    assert cli_json("verify end.json --game data/braess.json")["price_bound"] == 498
    for name in ("optimum", "equilibrium"):
        assert (
            cli(f"verify {ROOT}/tests/samples/v1/{name}.json --game {ROOT}/tests/samples/v1/game.json").status
            == 0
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
    runner._gains = runner._gains._replace(starts=index[0][: 9 * kept], options=index[1][: 9 * kept])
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


def test_compare_game(cli_json, folder):
    game = poa.read_game("data/search.json")
    found = cli_json("game compare data/search.json --starts 30 --plot c.png")
    assert found["bound"] == pytest.approx(poa.check(game, "es").optimum)
    for row in found["summary"]:
        ends = [
            poa.equilibrium(game, row["mechanism"], seed=seed).welfare / found["bound"] for seed in range(30)
        ]
        assert [row[key] for key in ("worst", "mean", "best")] == pytest.approx(
            [min(ends), np.mean(ends), max(ends)]
        )
        assert row["guarantee"] == poa.check(game, row["mechanism"]).guarantee < row["worst"]
    rows = {row["mechanism"]: row for row in poa.compare_game(BRAESS, starts=3).summary}
    assert (rows["optimal"]["worst"], rows["none"]["worst"] >= rows["none"]["best"] > 1) == (1, True)


def test_the_mip_gets_the_start_and_the_time_that_is_left(monkeypatch, ticking_clock):
    prepare, seen = highs.Highs.prepare, []

    def spy(self, request):
        seen.append((request.start, request.seconds, pyo.value(self.instance.objective)))
        prepare(self, request)

    monkeypatch.setattr(highs.Highs, "prepare", spy)
    assert poa.optimum(covering(points=30, sites=40), solver="highs", time_limit=10**6).status == "optimal"
    ((start, seconds, objective),) = seen
    assert start
    assert seconds <= 10**6 - 1
    assert objective > 0


def test_a_mip_that_fails_or_lies_costs_nothing(monkeypatch):
    game = covering()
    poor = bounding.MipAnswer(game.choice(dict.fromkeys(game.agents, 0)), 1.0, poa.Status.OPTIMAL, "highs")
    monkeypatch.setattr(bounding, "solve_mip", lambda *_, **__: poor)
    found = poa.optimum(game)
    assert (found.status, found.bound, found.welfare > 25) == ("feasible", found.price_bound, True)


def test_a_large_mip_under_a_limit_runs_in_a_child(monkeypatch):
    expected = poa.optimum(game := covering(points=30, sites=40))
    monkeypatch.setattr(bounding, "_IN_PROCESS_UP_TO", 0)
    monkeypatch.setattr(highs.Highs, "run", None)
    game.mechanism = lambda j: 1 / j  # which cannot be pickled
    found = poa.optimum(game, solver="highs", time_limit=10**6)
    assert (found.welfare, found.status, found.solver) == (
        pytest.approx(expected.welfare),
        "optimal",
        "highs",
    )


@pytest.mark.parametrize("during", [(anytime.Pricing, "step"), (highs.Highs, "run")])
def test_ctrl_c_prints_the_best_so_far(cli, monkeypatch, during):
    def interrupt(*_):
        raise KeyboardInterrupt

    poa.save(covering(), "g.json")
    monkeypatch.setattr(*during, interrupt)
    done = cli("game optimum g.json --json -o best.json")
    assert (done.status, json.loads(done.out)["status"]) == (1, "feasible")
    poa.verify("best.json", covering())


def test_progress_shows_on_a_terminal_only(capsys, monkeypatch, ticking_clock):
    poa.optimum(covering(), solver="native", progress=True)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("tqdm.tqdm", partial(tqdm, mininterval=0))
    poa.optimum(covering(), solver="native", progress=True, time_limit=50)
    assert ", bound " in capsys.readouterr().err


@pytest.mark.parametrize("game", [poa.worst_case("coverage", "es", n=6), BRAESS, covering(agents=3)])
def test_a_check_that_runs_out_of_time_gives_an_interval(game, monkeypatch, ticking_clock):
    mechanism = None if game.congested else "es"
    true = poa.check(game, mechanism, method="enumeration")
    assert true.ratio_lower == true.ratio == true.ratio_upper
    monkeypatch.setattr(bounding, "_mip", lambda *_: None)
    found = poa.check(game, mechanism, method="mip", time_limit=60)
    assert found.status == "time_limit"
    assert found.ratio_lower - 1e-9 <= true.ratio <= found.ratio_upper + 1e-9
    assert sorted([found.ratio, found.guarantee]) == pytest.approx([found.ratio_lower, found.ratio_upper])
    assert "interval" in str(found)


def test_the_search_for_bad_equilibria_beats_one_start():
    compiled_game = CompiledGame.of(covering(agents=8), None, "mc")
    ends = list(islice(anytime.bad_equilibria(compiled_game, 0, bool), 40))
    assert not any(deviating_agents(compiled_game, end) for end in ends)
    assert min(total_welfare(compiled_game, end) for end in ends) < total_welfare(compiled_game, ends[0])


def test_the_search_keeps_its_allocation_against_one_that_is_a_bit_better():
    game = poa.Game({"a": 0.3, "b": np.nextafter(0.3, 1)}, {"x": {"actions": [["a"], ["b"]]}}, "coverage")
    search = anytime.AnytimeSearch(CompiledGame.of(game, strategic=False), start=game.choice({"x": ["a"]}))
    search.offer(game.choice({"x": ["b"]}))
    assert game.allocation(search.choice) == {"x": ["a"]}


def test_a_comparison_prints_its_bound_and_shares_on_the_safe_side():
    game = poa.Game({"a": 2 / 9, "b": 1 / 9}, {"x": {"count": 2, "actions": [["a"], ["b"]]}}, "coverage")
    printed = str(poa.compare_game(game, mechanisms={"selfish": [1, 1]}))
    assert "over the bound 0.3333333334" in printed
    assert printed.splitlines()[-1].split()[-3:] == ["0.666666"] * 3
