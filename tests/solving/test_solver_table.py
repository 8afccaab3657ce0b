"""A name leads to its solver, and a model to an interface that takes it."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from pyomo_poa.solving import solver_table


def test_a_missing_solver_says_how_to_get_it(monkeypatch):
    missing = solver_table.Solver(name="glpk", pyomo_name="no-such-program", install="apt install glpk-utils")
    monkeypatch.setitem(solver_table.SOLVERS, "glpk", missing)
    with pytest.raises(poa.SolverError, match=r"apt install glpk-utils.*Available: auto, native, highs"):
        poa.design([1, 2], solver="glpk")


def test_an_unknown_solver_logs_no_traceback(capfd):
    with pytest.raises(poa.InputError, match="unknown solver 'hihgs'"):
        poa.design([1, 2], solver="hihgs")
    printed = capfd.readouterr()
    assert printed.out == ""
    assert printed.err == ""


def test_another_pyomo_name_is_passed_through():
    assert poa.design([1, 2, 2], solver="appsi_highs").run.objective == pytest.approx(11 / 9)


@pytest.mark.parametrize(("level", "optimum"), [(1, 4), (2, 5)])
def test_an_sos_constraint_holds_or_is_named(solver, level, optimum):
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2, 3], bounds=(0, 1))
    m.loose = pyo.Constraint(expr=sum(m.x.values()) <= 9)
    m.goal = pyo.Objective(expr=3 * m.x[1] + m.x[2] + 4 * m.x[3], sense=pyo.maximize)
    m.few = pyo.SOSConstraint(var=m.x, sos=level)
    if solver in ("highs", "glpk"):
        with pytest.raises(poa.SolverError, match="cannot take the SOSConstraint 'few'"):
            poa.solve(m, solver=solver)
    else:
        run = poa.solve(m, solver=solver)
        assert run.status == "optimal"
        assert run.objective == pytest.approx(optimum)


def test_a_model_that_is_not_linear_goes_through_pyomo():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 5))
    m.goal = pyo.Objective(expr=(m.x - 2) ** 2 + 1)
    assert poa.solve(m).objective == pytest.approx(1)
