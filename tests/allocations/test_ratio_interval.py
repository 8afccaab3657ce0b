"""The interval of a check that is stopped at any point holds the ratio that enumeration finds."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.example_games import patrol_game
from helpers.marks import every_solver, seed_blocks
from helpers.seeded_games import congestion_game, mixed_game, near_tie_game, random_game
from pyomo_poa.allocations import optimum_search, worst_equilibrium
from pyomo_poa.allocations.ratio_interval import open_interval
from pyomo_poa.solving.interfaces import highs_relaxation
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.theory.game_classes import Sense

ROUNDING = 1e-10  # relative: what the manual allows for two figures that are `optimal`, with room
LONG_LIMIT = 1000


def road_game(rng, scale):
    """Return a congestion game whose latencies need not rise."""
    agents = int(rng.integers(3, 6))
    roads = {}
    for road in range(6):
        roads[road] = {"value": scale * int(rng.integers(1, 9)), "latency": rng.integers(1, 9, agents)}
    drivers = {}
    for i in range(agents):
        drivers[i] = {"actions": [rng.choice(6, 2, replace=False).tolist() for _ in range(3)]}
    return poa.Game(roads, drivers, toll="none")


def drawn_check(seed):
    """Return a game, and the epsilon to check it with."""
    rng = np.random.default_rng([seed, 7])
    scale = rng.choice([1, 1, 1e-30, 1e-9, 1e9, 1e30])
    epsilon = rng.choice([0, 0, 0.05, 1])
    kind = seed % 7
    if kind == 0:
        return patrol_game(agents=5, actions=3, width=2, seed=seed), epsilon
    if kind in (1, 2):
        return road_game(rng, scale), epsilon
    if kind == 3:
        values, agents, w = random_game(seed)
        return poa.Game({r: scale * value for r, value in values.items()}, agents, w, "es"), epsilon
    if kind == 4:
        return mixed_game(seed)[0], 0
    if kind == 5:
        return congestion_game(seed)[0], 0
    return near_tie_game(seed), 0


def search_briefly(monkeypatch):
    """Let each search stop at its first result, so that a false bound is seldom refuted by luck."""
    monkeypatch.setattr(worst_equilibrium._BadEquilibriumSearch, "step", lambda _: False)
    monkeypatch.setattr(optimum_search, "_use_time_left", lambda _: None)


def lose_the_reply(monkeypatch, *, after_solving):
    """Let each MIP run out of time with no solution: before it starts, or after it has told its bounds."""
    solve = Session.solve

    def solve_and_lose(self, instance, **arguments):
        if after_solving:
            solve(self, instance, **arguments)
        return SolverRun(self.solver.name, poa.Status.TIME_LIMIT, "lost", objective=None)

    monkeypatch.setattr(Session, "solve", solve_and_lose)
    search_briefly(monkeypatch)


def stop_somewhere(monkeypatch, seed):
    """Arrange for a check to stop early in one of four ways, and return its time limit."""
    rng = np.random.default_rng([seed, 8])
    way = seed % 4
    if way == 0:
        return 10 ** rng.uniform(-4, -1.3)
    lose_the_reply(monkeypatch, after_solving=way == 1)
    if way == 2:
        iterations = int(rng.integers(1, 20))
        monkeypatch.setitem(highs_relaxation._INTERIOR_POINT_OPTIONS, "ipm_iteration_limit", iterations)
    if way == 3:
        monkeypatch.setattr(highs_relaxation, "_INTERIOR_POINT_UP_TO", 0)
        monkeypatch.setitem(highs_relaxation._PDLP_OPTIONS, "pdlp_iteration_limit", int(rng.integers(1, 900)))
    return LONG_LIMIT


def assert_holds_the_truth(report, exact, seed):
    sense = {"welfare": 1, "cost": -1}[report.sense]
    worst_room = ROUNDING * exact.worst_equilibrium
    assert sense * report.worst_equilibrium_bound <= sense * exact.worst_equilibrium + worst_room, seed
    assert sense * report.optimum_bound >= sense * exact.optimum - ROUNDING * exact.optimum, seed
    if report.ratio is None:
        return
    assert report.ratio_lower <= exact.ratio * (1 + ROUNDING), seed
    if report.ratio_upper is not None:
        assert report.ratio_upper >= exact.ratio * (1 - ROUNDING), seed


@every_solver
@seed_blocks(504, 84)
def test_the_interval_holds_the_enumerated_ratio(seeds, solver, capfd):
    sources = Counter()
    for seed in seeds:
        game, epsilon = drawn_check(seed)
        exact = poa.check(game, epsilon=epsilon, method="enumeration")
        with pytest.MonkeyPatch.context() as monkeypatch:
            time_limit = stop_somewhere(monkeypatch, seed)
            report = poa.check(game, epsilon=epsilon, method="mip", solver=solver, time_limit=time_limit)
        assert_holds_the_truth(report, exact, seed)
        assert (", every " in str(report)) == (report.status != "optimal" and report.ratio_upper is not None)
        sources.update([report.ratio_lower_source, report.ratio_upper_source])
    assert sources["relaxation"] >= 10
    assert sources["mip"] >= 1
    assert capfd.readouterr().out == ""


@every_solver
def test_a_small_game_still_finishes_under_a_limit(solver):
    game = patrol_game(agents=5, actions=3, width=2)
    report = poa.check(game, solver=solver, time_limit=LONG_LIMIT)
    assert report.ratio == pytest.approx(poa.check(game).ratio)
    assert report.mip_solver == solver


def test_the_relaxation_alone_says_far_more_than_the_poa(monkeypatch):
    lose_the_reply(monkeypatch, after_solving=False)
    saved = poa.check(patrol_game(agents=20, actions=5, width=3), time_limit=LONG_LIMIT).to_dict()
    assert saved["guarantee"] < 0.6
    assert saved["ratio_lower"] > 0.8
    assert saved["ratio_lower"] == saved["worst_equilibrium_bound"] / saved["optimum_bound"]
    assert saved["ratio_lower_source"] == "relaxation"
    assert saved["ratio_upper_source"] == "found"
    assert saved["optimum_bound_source"] == "prices"
    with pytest.raises(poa.InputError):  # it has no proof to recheck, so it must not pass as verified
        poa.verify(saved)


def test_a_bound_beyond_the_cap_on_a_cost_is_not_kept(monkeypatch):
    """Both drivers on the dear road are an equilibrium that costs a million times what the search finds."""
    roads = {"cheap": {"value": 1, "latency": [1e7, 1]}, "dear": {"value": 1, "latency": [2e7, 1e6]}}
    game = poa.Game(roads, {"driver": {"count": 2, "actions": [["cheap"], ["dear"]]}}, toll="none")
    lose_the_reply(monkeypatch, after_solving=True)
    report = poa.check(game, method="mip", time_limit=LONG_LIMIT)
    assert report.worst_equilibrium == 2
    assert report.worst_equilibrium_bound >= 2e6


def test_a_cost_ratio_has_no_upper_end_without_a_guarantee_or_a_positive_bound_on_the_optimum():
    interval = open_interval(
        Sense.COST, found_ratio=1.5, guarantee=None, optimum_bound=0, worst_bound=9, worst_bound_source="mip"
    )
    assert interval == (1.5, None, "found", None)


def page_of(**changes):
    finished = poa.check(patrol_game(agents=2, actions=2, width=1))
    assert finished.ratio_lower_source == finished.ratio_upper_source == "exact"
    figures = {
        "status": poa.Status.TIME_LIMIT,
        "worst_equilibrium_bound": 2 / 3,
        "worst_equilibrium_bound_source": "mip",
        "optimum_bound": 4 / 3,
        "optimum_bound_source": "prices",
        "mip_solver": "scip",
    }
    return str(replace(finished, **(figures | changes)))


def test_the_sentences_on_welfare_are_rounded_to_the_safe_side():
    page = page_of(
        ratio_lower=0.90599, ratio_lower_source="relaxation", ratio_upper=0.97501, guarantee=0.57599
    )
    assert (
        "No equilibrium has a welfare below 0.666666666 (reported by SCIP, not checked independently).\n"
        "No allocation has a welfare above 1.33333334 (proved Lagrangian bound).\n"
        "If SCIP's bound is right, every equilibrium of this game reaches at least 90.5% of the optimal "
        "welfare.\n"
        "The worst equilibrium found reaches at most 97.6% of the optimal welfare.\n"
    ) in page


def test_the_sentences_on_cost_are_rounded_to_the_safe_side():
    page = page_of(
        sense="cost", ratio_lower=5 / 3, ratio_upper=7 / 3, ratio_upper_source="guarantee", guarantee=7 / 3
    )
    assert (
        "No equilibrium costs more than 0.666666667 (reported by SCIP, not checked independently).\n"
        "No allocation costs less than 1.33333333 (proved Lagrangian bound).\n"
        "By the PoA, every equilibrium of this game costs at most 2.33334 times the optimum.\n"
        "The worst equilibrium found costs at least 1.66666 times the optimum.\n"
    ) in page


@pytest.mark.parametrize(
    ("optimum_source", "worst_source", "reason"),
    [
        ("prices", "relaxation", "By these two bounds"),
        ("mip", "relaxation", "If SCIP's bound is right"),
        ("mip", "mip", "If SCIP's bounds are right"),
    ],
)
def test_a_ratio_that_rests_on_a_solver_says_so(optimum_source, worst_source, reason):
    page = page_of(optimum_bound_source=optimum_source, worst_equilibrium_bound_source=worst_source)
    assert f"{reason}, every equilibrium" in page


def test_a_trivial_bound_is_printed_only_if_the_ratio_rests_on_it():
    assert "No equilibrium" in page_of(worst_equilibrium_bound_source="trivial", ratio_lower_source="trivial")
    page = page_of(worst_equilibrium_bound_source="trivial", ratio_lower_source="guarantee")
    assert "No equilibrium" not in page


def test_a_stopped_check_heads_a_finished_optimum_as_such_and_names_its_source():
    page = page_of(optimum=2.0, optimum_bound=2.0, optimum_bound_source="mip")
    assert page.splitlines()[0].endswith(" 2 (reported by SCIP, not checked independently)")
    assert "best found" not in page
    assert "best found" in page_of(optimum=2.0, optimum_bound=3.0)
