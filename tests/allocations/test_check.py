"""What `check` makes of MIPs that stop early."""

import itertools
import time
from collections import Counter
from itertools import combinations, count, product
from types import SimpleNamespace

import numpy as np
import pytest
from support import (
    ROOT,
    brute_force,
    congestion_game,
    every_solver,
    hard_covering,
    mixed_game,
    profile_of,
    random_game,
    seed_blocks,
)

import pyomo_poa as poa
from pyomo_poa.allocations import bounding, check
from pyomo_poa.allocations.bounding import MipAnswer

# Alone, each agent would rather stay than share. So both may stay at home, or both may meet.
MEETING = poa.Game(
    {"home 1": 1, "home 2": 1, "meeting": {"value": 1, "welfare": [0.5, 3]}},
    {
        "x": {"actions": {"stay": ["home 1"], "meet": ["meeting"]}},
        "y": {"actions": {"stay": ["home 2"], "meet": ["meeting"]}},
    },
    "coverage",
    "es",
)


BOTH_STAY = MEETING.choice({"x": "stay", "y": "stay"})  # an equilibrium with the welfare 2


BOTH_MEET = MEETING.choice({"x": "meet", "y": "meet"})  # the optimum, 3, and an equilibrium too


def stop_the_mip_at(monkeypatch, choice, search_finds):
    """Let the MIP for the worst equilibrium run out of time at `choice`, and fix what the search finds."""
    stopped = MipAnswer(choice, bound=1.9999999999, status=poa.Status.TIME_LIMIT, solver="highs")
    monkeypatch.setattr(bounding, "bad_equilibria", lambda *_: iter(search_finds))
    monkeypatch.setattr(bounding, "_mip", lambda *_: stopped)
    monkeypatch.setattr(
        check, "_optimum_beside", lambda *_: MipAnswer(BOTH_MEET, 3, poa.Status.OPTIMAL, "highs")
    )
    monkeypatch.setattr("time.perf_counter", lambda: 0.0)


@pytest.mark.parametrize(("from_mip", "from_search"), [(BOTH_MEET, BOTH_STAY), (BOTH_STAY, BOTH_MEET)])
def test_the_worse_of_the_mips_and_the_searchs_equilibrium_is_kept(from_mip, from_search, monkeypatch):
    stop_the_mip_at(monkeypatch, from_mip, search_finds=[from_search])
    assert poa.check(MEETING, method="mip", time_limit=1).worst_equilibrium == 2


def test_the_search_keeps_its_worst_equilibrium(monkeypatch):
    stop_the_mip_at(monkeypatch, BOTH_MEET, search_finds=[BOTH_MEET, BOTH_STAY, BOTH_MEET])
    assert poa.check(MEETING, method="mip", time_limit=1).worst_equilibrium == 2


def test_an_unfinished_worst_equilibrium_leaves_the_check_unfinished(monkeypatch):
    stop_the_mip_at(monkeypatch, BOTH_STAY, search_finds=[BOTH_STAY])
    report = poa.check(MEETING, method="mip", time_limit=1)
    assert report.status == "time_limit"
    assert "no worse than 1.99999999," in report.notes[0]


def test_an_unfinished_optimum_leaves_the_check_unfinished(monkeypatch):
    stopped = MipAnswer(BOTH_STAY, bound=3.0000000001, status=poa.Status.TIME_LIMIT, solver="highs")
    monkeypatch.setattr(check, "_optimum_beside", lambda *_: stopped)
    report = poa.check(MEETING, method="mip")
    assert report.status == "time_limit"
    assert report.ratio_lower <= 2 / 3 <= report.ratio_upper
    assert "no better than 3.00000001 " in report.notes[0]


BRAESS = poa.read_game(ROOT / "data/braess.json")


@pytest.fixture
def ticking_clock(monkeypatch):
    """A clock that moves on by one second each time that the search looks at it."""
    monkeypatch.setattr(bounding, "time", SimpleNamespace(perf_counter=count().__next__))


def covering(seed=1, points=60, sites=150, agents=6):
    return poa.coverage_game(
        np.random.default_rng(seed).random((points, sites)) < 0.1, None, agents, "detection:0.7"
    )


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


def profiles_of(agents):
    listed = (
        a.get("actions") or combinations(a["from"], min(a["choose"], len(a["from"]))) for a in agents.values()
    )
    return [sorted(set(map(frozenset, actions)), key=sorted) for actions in listed]


def utility(values, f, profile, agent, action):
    load = Counter(r for i, held in enumerate(profile) for r in (action if i == agent else held))
    return sum(values[r] * f[r][load[r] - 1] for r in action)


def welfare(values, w, profile):
    return sum(values[r] * w[r][t - 1] for r, t in Counter(r for held in profile for r in held).items())


@seed_blocks(120, 24)
def test_the_epsilon_equilibria_of_a_game(seeds):
    for seed in seeds:
        game, (values, agents, w, f) = congestion_game(seed) if seed % 2 else mixed_game(3 * seed)
        if any(game.congested and row.max() > 0 for row in f.values()) or game.toll == "optimal":
            continue  # a negative payment, or tolls that depend on epsilon
        sets, factor = profiles_of(agents), 1 / 1.3 if game.congested else 1.3
        nearly = {
            p: welfare(values, w, p)
            for p in product(*sets)
            if all(
                utility(values, f, p, i, other) <= factor * utility(values, f, p, i, p[i]) + 1e-12
                for i in range(len(p))
                for other in sets[i]
            )
        }
        assert set(map(profile_of, poa.equilibria(game, epsilon=0.3))) == set(nearly), seed
        for method in ("enumeration", "mip"):
            found = poa.check(game, epsilon=0.3, method=method)
            assert found.worst_equilibrium == pytest.approx(abs(min(nearly.values()))), seed


MECHANISMS = ("es", "mc", "optimal", "es", "mc")


def case(seed, scale=1):
    resources, agents, w = random_game(seed)
    f = poa.evaluate(w, MECHANISMS[seed % 5], solver="native").mechanism
    scaled = {name: value * scale for name, value in resources.items()}
    return poa.Game(scaled, agents, w, f), *brute_force(resources, agents, w, f)


@seed_blocks(500, 50)
def test_500_random_games_against_brute_force(seeds):
    for seed in seeds:
        game, best, equilibria = case(seed)
        assert set(map(profile_of, poa.equilibria(game))) == set(equilibria), seed
        for order in ("round-robin", "random"):
            assert profile_of(poa.equilibrium(game, order=order, seed=seed).allocation) in equilibria, seed
        worst, scale = min(equilibria.values()), (1e-9, 1e9)[seed // 2 % 2]
        for method, factor in (("enumeration", 1), ("mip", 1), ("enumeration", scale), ("mip", scale)):
            found = poa.check(game if factor == 1 else case(seed, factor)[0], method=method)
            assert (found.optimum / factor, found.worst_equilibrium / factor) == pytest.approx(
                (best, worst), rel=1e-9
            ), seed
            assert profile_of(found.equilibrium_allocation) in equilibria, seed
            assert found.status == "optimal"
            assert found.ratio is None if best == 0 else found.ratio >= found.guarantee * (1 - 1e-9), seed


@every_solver
def test_a_sample_on_every_solver(solver):
    for seed in range(24):
        game, best, equilibria = case(seed, (1, 1e-9, 1e9)[seed // 8])
        found = poa.check(game, solver=solver)
        assert (found.method, found.status) == ("mip", "optimal")
        assert found.ratio == (pytest.approx(min(equilibria.values()) / best, rel=1e-9) if best else None), (
            seed
        )


def test_a_tie_is_a_tie_and_a_near_tie_is_not(solver):
    def game(value):
        return poa.Game(
            {"a": 0.1, "b": 0.2, "c": value}, {"x": {"actions": [["a", "b"], ["c"]]}}, "coverage", "es"
        )

    assert len(poa.equilibria(game(0.3))) == 2
    assert poa.equilibrium(game(0.3), start={"x": ["c"]}).allocation == {"x": ["c"]}
    assert poa.check(game(0.3 - 1e-9), solver=solver).equilibrium_allocation == {"x": ["a", "b"]}


def test_a_worthless_game_has_no_ratio():
    for method in ("enumeration", "mip"):
        found = poa.check(
            poa.Game({"r": 0}, {"x": {"actions": [["r"], []]}}, "coverage", "es"), method=method
        )
        assert found.ratio is None
        assert "no ratio" in str(found)


@pytest.fixture
def hasty_clock(monkeypatch):
    """A clock that moves on by an hour each time that it is read."""
    hours = itertools.count()
    monkeypatch.setattr(time, "perf_counter", lambda: 3600.0 * next(hours))


def test_an_unfinished_check_does_not_look_settled(hasty_clock):
    found = poa.check(hard_covering(3), "es", time_limit=60)
    assert found.status == "time_limit"
    assert f"at most {found.ratio:.10g}" in str(found)


@pytest.mark.parametrize(("toll", "worst"), [("none", 552), ("marginal-cost", 498), ("optimal", 498)])
@pytest.mark.parametrize("method", ["enumeration", "mip"])
def test_braess(toll, worst, method, cli_json):
    found = cli_json(f"game check data/braess.json --toll {toll} --method {method}")
    assert (found["optimum"], found["worst_equilibrium"], found["sense"]) == (498, worst, "cost")
    assert 1 <= found["ratio"] <= found["guarantee"]
