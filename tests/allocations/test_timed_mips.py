"""A game's MIP under a time limit."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.example_games import detection_game
from pyomo_poa.allocations import timed_mips
from pyomo_poa.solving.interfaces.highs import Highs

LONG_LIMIT = 10**6


def test_the_mip_gets_a_warm_start_and_the_time_that_is_left(monkeypatch, ticking_clock):
    prepare = Highs.prepare
    calls = []

    def record_and_prepare(self, request):
        calls.append((request, pyo.value(self.instance.objective)))
        prepare(self, request)

    monkeypatch.setattr(Highs, "prepare", record_and_prepare)
    best = poa.optimum(detection_game(points=30, sites=40), solver="highs", time_limit=LONG_LIMIT)
    assert best.status == "optimal"
    [(request, objective_at_start)] = calls
    assert request.warm_start
    assert request.time_limit <= LONG_LIMIT - 1
    assert objective_at_start > 0


def test_a_large_mip_under_a_limit_runs_in_a_child(monkeypatch):
    game = detection_game(points=30, sites=40)
    expected = poa.optimum(game)
    monkeypatch.setattr(timed_mips, "_IN_PROCESS_UP_TO", 0)
    monkeypatch.setattr(Highs, "run", None)  # so that this process cannot solve it
    game.mechanism = lambda j: 1 / j  # which cannot be pickled
    best = poa.optimum(game, solver="highs", time_limit=LONG_LIMIT)
    assert best.welfare == pytest.approx(expected.welfare)
    assert best.status == "optimal"
    assert best.solver == "highs"
