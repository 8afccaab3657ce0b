"""A coefficient that a solver may drop is named."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from pyomo_poa.solving.coefficients import small_coefficient_note


def lever(coefficient, reach):
    """Return a model whose optimum is the product of the two."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, reach))
    m.y = pyo.Var()
    m.link = pyo.Constraint(expr=m.y <= coefficient * m.x)
    m.goal = pyo.Objective(expr=m.y, sense=pyo.maximize)
    return m


@pytest.mark.parametrize("power", [9, 11, 14])
def test_a_small_coefficient_in_a_row_is_named(solver, power):
    with pytest.warns(poa.InputWarning, match="of x in link .* may have dropped it"):
        run = poa.solve(lever(10.0**-power, 10.0**power), solver=solver)
    assert run.status == "feasible"
    assert "of x in link" in run.notes[-1]


@pytest.mark.parametrize("power", [5, 6, 7, 8])
def test_a_larger_coefficient_is_solved(solver, power):
    run = poa.solve(lever(10.0**-power, 10.0**power), solver=solver)
    assert (run.status, run.objective) == ("optimal", pytest.approx(1))


def test_a_small_coefficient_in_the_objective_is_named(solver):
    m = lever(1, 1)
    m.goal.expr = 1e-10 * m.y
    with pytest.warns(poa.InputWarning, match="of y in goal"):
        assert poa.solve(m, solver=solver).status == "feasible"


def test_a_term_that_stays_negligible_is_no_cause_for_doubt(solver):
    run = poa.solve(lever(1e-17, 10), solver=solver)
    assert (run.status, run.notes) == ("optimal", ())


def test_a_small_coefficient_in_an_added_constraint_is_named(solver):
    def capped(m):
        m.spend = pyo.Var(bounds=(0, 1e11))
        m.cap = pyo.Constraint(expr=m.f[2] <= 0.1 + 1e-11 * m.spend)

    with pytest.warns(poa.InputWarning, match="of spend in cap"):
        result = poa.design("coverage", n=3, constraints=capped, solver=solver)
    assert result.run.status == "feasible"


def test_small_coefficients_in_our_own_rows_are_no_cause_for_doubt():
    m = poa.build_model("design", [1, 1e-10, 1e-10], scaled=False)
    m.loose = pyo.Constraint(expr=m.f[1] <= 1e3)
    assert small_coefficient_note(m, check_our_components=False) is None
    assert "in row" in small_coefficient_note(m, check_our_components=True)
