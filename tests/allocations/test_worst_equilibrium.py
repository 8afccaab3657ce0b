"""What `check` makes of a search and of MIPs that stop early."""

import re

import pytest

import pyomo_poa as poa
from helpers.example_games import detection_game
from helpers.seeded_games import hard_covering
from helpers.small_games import BRAESS
from pyomo_poa.allocations import extremes, optimum_search, worst_equilibrium
from pyomo_poa.allocations.timed_mips import MipAnswer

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


def stop_the_mip_at(monkeypatch, choice, search_finds, bound=1.9999999999, proved_bound=None):
    """Let the MIP for the worst equilibrium run out of time at `choice`, and fix what the search finds."""
    stopped = MipAnswer(choice, bound, poa.Status.TIME_LIMIT, solver="highs", proved_bound=proved_bound)
    optimum = MipAnswer(BOTH_MEET, bound=3, status=poa.Status.OPTIMAL, solver="highs")
    monkeypatch.setattr(worst_equilibrium, "bad_equilibria", lambda *_, **__: iter(search_finds))
    monkeypatch.setattr(worst_equilibrium, "solve_mip_in_time", lambda *_, **__: stopped)
    monkeypatch.setattr(extremes, "_solve_for_optimum", lambda *_: optimum)
    monkeypatch.setattr("pyomo_poa.support.clock.now", lambda: 0.0)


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
    assert "No equilibrium has a welfare below 1.99999999 " in str(report)


@pytest.mark.parametrize(
    ("reported", "proved", "kept", "source"),
    [
        (1.8, 1.9, 1.9, "relaxation"),
        (1.9, 1.8, 1.9, "mip"),
        (1.9, 1.9, 1.9, "relaxation"),
        (2.5, 1.8, 1.8, "relaxation"),  # the search refutes the solver
        (2.5, None, 0, "trivial"),
    ],
)
def test_the_tighter_bound_is_kept_with_its_source(reported, proved, kept, source, monkeypatch):
    stop_the_mip_at(monkeypatch, BOTH_MEET, search_finds=[BOTH_STAY], bound=reported, proved_bound=proved)
    report = poa.check(MEETING, method="mip", time_limit=1)
    assert report.worst_equilibrium_bound == kept
    assert report.worst_equilibrium_bound_source == source


def test_a_relaxation_that_meets_an_equilibrium_finishes_the_check(monkeypatch):
    stop_the_mip_at(monkeypatch, BOTH_MEET, search_finds=[BOTH_STAY], bound=0, proved_bound=2)
    report = poa.check(MEETING, method="mip", time_limit=1)
    assert report.status == "optimal"
    assert report.worst_equilibrium_bound_source == "relaxation"


def test_an_equilibrium_beyond_the_relaxation_is_an_error(monkeypatch):
    stop_the_mip_at(monkeypatch, BOTH_MEET, search_finds=[BOTH_STAY], bound=0, proved_bound=2.5)
    with pytest.raises(poa.PoaError, match="worse than the LP relaxation's bound allows"):
        poa.check(MEETING, method="mip", time_limit=1)


def test_an_optimum_that_is_only_not_yet_above_0_is_not_called_0(monkeypatch):
    agents = {"x": {"count": 2, "actions": [[], ["meeting"]]}}
    game = poa.Game({"meeting": 1}, agents, [0, 1], "es")
    idle = game.choice({agent: [] for agent in game.agents})
    stopped = MipAnswer(idle, bound=1, status=poa.Status.TIME_LIMIT, solver="highs")
    monkeypatch.setattr(extremes, "_solve_for_optimum", lambda *_: stopped)
    report = poa.check(game, method="mip")
    assert report.ratio is None
    assert "one may exist" in report.notes[0]


def test_an_unfinished_optimum_leaves_the_check_unfinished(monkeypatch):
    stopped = MipAnswer(BOTH_STAY, bound=3.0000000001, status=poa.Status.TIME_LIMIT, solver="highs")
    monkeypatch.setattr(extremes, "_solve_for_optimum", lambda *_: stopped)
    report = poa.check(MEETING, method="mip")
    assert report.status == "time_limit"
    assert report.ratio_lower <= 2 / 3 <= report.ratio_upper
    assert "No allocation has a welfare above 3.00000001 " in str(report)


@pytest.mark.parametrize(
    ("game", "mechanism"),
    [(poa.worst_case("coverage", "es", n=6), "es"), (BRAESS, None), (detection_game(agents=3), "es")],
)
def test_a_check_that_runs_out_of_time_gives_an_interval(game, mechanism, monkeypatch, ticking_clock):
    exact = poa.check(game, mechanism, method="enumeration")
    assert exact.ratio_lower == exact.ratio == exact.ratio_upper

    for module in (worst_equilibrium, optimum_search):
        monkeypatch.setattr(module, "solve_mip_in_time", lambda *_, **__: None)
    report = poa.check(game, mechanism, method="mip", time_limit=60)
    assert report.status == "time_limit"
    assert report.ratio_lower - 1e-9 <= exact.ratio <= report.ratio_upper + 1e-9
    assert sorted([report.ratio, report.guarantee]) == pytest.approx([report.ratio_lower, report.ratio_upper])
    assert re.search(r"(?m)^ratio +between \S+ and \S+", str(report))


def test_an_unfinished_check_does_not_look_settled(hasty_clock):
    report = poa.check(hard_covering(3), "es", time_limit=60)
    assert report.status == "time_limit"
    assert f" and {report.ratio:.10g} (worst equilibrium / optimum)" in str(report)
    assert "The time limit ran out. A longer one may tighten these bounds." in str(report)
