"""A game's MIP under a time limit."""

from functools import partial

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.example_games import detection_game, patrol_game
from helpers.stuck_solver import solve_mip_and_hang
from pyomo_poa.allocations import timed_mips
from pyomo_poa.formulations.program_table import OPTIMUM, WORST_EQUILIBRIUM
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.local_search import local_search
from pyomo_poa.solving.interfaces.highs import Highs
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.support.clock import Deadline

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


@pytest.fixture
def stuck_child(monkeypatch, tmp_path):
    """Every MIP runs in a child whose solver never replies. The deadline passes once that has hung."""
    signal_file = tmp_path / "hangs"
    monkeypatch.setattr(timed_mips, "_IN_PROCESS_UP_TO", 0)
    monkeypatch.setattr(
        timed_mips, "_solve_mip_as_child", partial(solve_mip_and_hang, signal_file=signal_file)
    )
    monkeypatch.setattr("pyomo_poa.support.clock.now", lambda: 2.0 * LONG_LIMIT * signal_file.exists())


def answer_of_stuck_child(program, game):
    compiled_game = CompiledGame.of(game)
    return timed_mips.solve_mip_in_time(
        program,
        compiled_game,
        SolverSettings(time_limit=LONG_LIMIT),
        Deadline.after(LONG_LIMIT),
        incumbent=local_search(compiled_game, None, under_mechanism=True),
        entries=1,
        search_step=lambda: False,
    )


def test_a_killed_child_leaves_its_bounds_on_the_worst_equilibrium(stuck_child):
    game = patrol_game(agents=6, actions=4, width=2)
    worst = poa.check(game).worst_equilibrium
    answer = answer_of_stuck_child(WORST_EQUILIBRIUM, game)
    assert answer.status == "time_limit"
    assert 0.8 * worst < answer.proved_bound < answer.bound <= worst


def test_a_killed_child_leaves_its_bound_on_the_optimum(stuck_child):
    game = patrol_game(agents=20, actions=5, width=3)
    optimum = poa.optimum(game).welfare
    answer = answer_of_stuck_child(OPTIMUM, game)
    assert answer.solver == "highs"
    assert optimum <= answer.bound < 1.05 * optimum
