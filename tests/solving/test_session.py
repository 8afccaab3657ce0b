"""However a solver ends, the status or the error says so."""

from itertools import count

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import SOLVERS
from helpers.example_games import patrol_game
from helpers.marks import long_except
from helpers.sample_instances import small_lp
from helpers.seeded_games import hard_covering
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverSettings


def test_a_nonlinear_constraint_holds_or_is_named(solver):
    m = small_lp()
    m.disc = pyo.Constraint(expr=m.x**2 <= 1)
    if solver in ("scip", "gurobi"):
        assert poa.solve(m, solver=solver).objective == pytest.approx(1, abs=1e-5)
    else:
        with pytest.raises(poa.SolverError, match="disc is not linear"):
            poa.solve(m, solver=solver)


def test_gurobis_size_limit_is_put_down_to_the_licence(monkeypatch):
    """Gurobi is not needed: its error has a number, and in some versions no text."""

    class GurobiError(Exception):
        errno = 10010

    calls = []

    def refuse(self):
        calls.append(self)
        raise GurobiError

    monkeypatch.setattr("pyomo_poa.solving.interfaces.highs.Highs.run", refuse)
    with pytest.raises(poa.SolverError, match="too large for its free licence"):
        poa.solve(small_lp())
    assert len(calls) == 1


if "gurobi" in SOLVERS:  # CI has no Gurobi, and allows no skipped test

    def test_a_model_past_gurobis_free_licence_names_it():
        with pytest.raises(poa.SolverError, match=r"Gurobi failed: .* free licence"):
            poa.solve(poa.build_model("design", "coverage", n=40), solver="gurobi")


STOP_AT_FIRST_SOLUTION = {
    "highs": {"mip_max_improving_sols": 1},
    "cbc": {"maxSolutions": 1},
    "scip": {"limits/solutions": 1},
    "gurobi": {"SolutionLimit": 1},
}
SOLVERS_WITH_SUCH_OPTIONS = [name for name in SOLVERS if name in STOP_AT_FIRST_SOLUTION]


@pytest.mark.parametrize("solver", long_except(["highs"], SOLVERS_WITH_SUCH_OPTIONS), indirect=True)
def test_a_limit_on_solutions_gives_a_feasible_allocation(solver):
    instance = poa.build_model("optimum", hard_covering(35))
    instance.take[1, 1].fix(0)  # so that the solver starts from nothing
    optimum = poa.solve(
        instance, solver=solver, solver_options=STOP_AT_FIRST_SOLUTION[solver], time_limit=600
    )
    assert optimum.status == "feasible"
    covered = set().union(*optimum.allocation.values())
    assert optimum.welfare == len(covered)
    assert optimum.welfare <= optimum.bound


def test_an_unbounded_program_is_not_called_infeasible(solver):
    m = poa.build_model("design", [1, 2, 2])
    m.objective.sense = pyo.maximize
    with pytest.raises(poa.SolverError, match=r"reports (infeasible or )?unbounded"):
        poa.solve(m, solver=solver)


def test_an_infeasible_mip_is_called_so(solver):
    m = poa.build_model("optimum", hard_covering(2))
    m.odd = pyo.Constraint(expr=2 * m.take[1, 1] + 2 * m.take[1, 2] == 1)
    with pytest.raises(poa.SolverError, match="reports infeasible"):
        poa.solve(m, solver=solver)


def test_a_limit_covers_all_rounds(solver, monkeypatch):
    ticks = count()
    monkeypatch.setattr("pyomo_poa.support.clock.now", lambda: 10.0 * next(ticks))
    with pytest.raises(poa.SolverError, match="ran out of time"):
        poa.design("power:0.5", n=120, solver=solver, time_limit=100)


@pytest.mark.parametrize("solver", [name for name in SOLVERS if name not in ("glpk", "cbc")], indirect=True)
def test_a_solver_in_this_process_tells_its_bounds_while_it_runs(solver):
    game = patrol_game(agents=12, actions=3, width=3)
    worst = poa.check(game).worst_equilibrium
    bounds = []
    Session(SolverSettings(solver)).solve(
        poa.build_model("worst-equilibrium", game), careful=True, on_bound=bounds.append
    )
    *while_running, at_the_end = bounds
    assert 0.8 * worst < max(while_running) <= worst * (1 + 1e-6)
    assert at_the_end == pytest.approx(worst, rel=1e-3)


@pytest.mark.parametrize("solver", [name for name in SOLVERS if name == "scip"], indirect=True)
def test_scip_gives_its_bound_when_it_stops_with_no_solution(solver):
    settings = SolverSettings(solver, {"limits/dual": 1.0})
    run = Session(settings).solve(
        poa.build_model("worst-equilibrium", patrol_game(agents=12, actions=3, width=3))
    )
    assert run.objective is None
    assert run.bound >= 1
