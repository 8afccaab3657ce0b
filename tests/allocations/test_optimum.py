"""Prices, learning, and the searches that a time limit stops."""

import itertools
import json
import time
from functools import partial
from itertools import count
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest
from support import hard_covering
from tqdm import tqdm

import pyomo_poa as poa
from pyomo_poa.allocations import bounding
from pyomo_poa.games.search import anytime
from pyomo_poa.solving.interfaces import highs


@pytest.fixture
def ticking_clock(monkeypatch):
    """A clock that moves on by one second each time that the search looks at it."""
    monkeypatch.setattr(bounding, "time", SimpleNamespace(perf_counter=count().__next__))


def covering(seed=1, points=60, sites=150, agents=6):
    return poa.coverage_game(
        np.random.default_rng(seed).random((points, sites)) < 0.1, None, agents, "detection:0.7"
    )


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


@pytest.mark.parametrize("during", [(anytime.LagrangianBound, "step"), (highs.Highs, "run")])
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


def test_a_resource_too_small_for_the_solver_is_still_taken():
    game = poa.Game(
        {"big": 1, "dust": 1e-14}, {"x": {"actions": [["big"]]}, "y": {"actions": [[], ["dust"]]}}, "coverage"
    )
    assert poa.optimum(game).allocation["y"] == ["dust"]


@pytest.fixture
def hasty_clock(monkeypatch):
    """A clock that moves on by an hour each time that it is read."""
    hours = itertools.count()
    monkeypatch.setattr(time, "perf_counter", lambda: 3600.0 * next(hours))


def assert_an_allocation_and_a_true_bound(game, result):
    game.choice(result.allocation)
    assert result.welfare == len({r for held in result.allocation.values() for r in held})
    assert result.welfare <= result.bound <= 400


def test_a_limit_that_is_up_at_once_gives_an_allocation_and_a_true_bound(solver, hasty_clock):
    game = hard_covering(35)
    result = poa.optimum(game, solver=solver, time_limit=60)
    assert result.status == "time_limit"
    assert result.welfare < 380 < result.bound  # the linear relaxation covers nearly everything
    assert_an_allocation_and_a_true_bound(game, result)


@pytest.mark.long
def test_wherever_a_limit_stops_a_solver_there_is_an_allocation_and_a_true_bound(solver):
    game = hard_covering(35)
    result = poa.optimum(game, solver=solver, time_limit=3)
    assert result.status == ("optimal" if result.bound == result.welfare else "time_limit")
    assert result.bound >= poa.equilibrium(game, "mc", dynamics="log-linear").welfare
    assert_an_allocation_and_a_true_bound(game, result)


def test_an_allowed_gap_is_not_called_optimal():
    found = poa.optimum(hard_covering(35), solver_options={"mip_rel_gap": 0.9})
    assert (found.status, found.bound > found.welfare) == ("feasible", True)


def test_a_caching_game_of_the_papers_size():
    game = poa.caching_study(1).game(0)
    best, reached = poa.optimum(game), poa.equilibrium(game, "optimal")
    assert (best.status, best.bound) == ("optimal", best.welfare)
    assert reached.guarantee * best.welfare < reached.welfare <= best.welfare
    assert reached.history[-1] == reached.history[-2] == reached.welfare
    assert reached.round_bound == 100**2 * 1000 * 10
