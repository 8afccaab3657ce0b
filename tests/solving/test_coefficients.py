"""A coefficient that a solver may drop is named."""

import math
import warnings

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import SOLVERS
from pyomo_poa.solving.coefficients import small_coefficient_note


def lever(coefficient, reach):
    """Return a model whose optimum is the product of the two."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, reach))
    m.y = pyo.Var()
    m.link = pyo.Constraint(expr=m.y <= coefficient * m.x)
    m.goal = pyo.Objective(expr=m.y, sense=pyo.maximize)
    return m


def assert_is_solved_or_doubted(model, solver, *, optimum, cause):
    """A solver either reaches the optimum, or its answer loses its proof with a warning and a note."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", poa.InputWarning)
        run = poa.solve(model, solver=solver)
    if run.objective == pytest.approx(optimum, rel=1e-6, abs=0):
        assert run.status == "optimal"
        assert run.notes == ()
        return
    assert run.status == "feasible"
    assert cause in run.notes[-1]
    assert [str(warning.message) for warning in caught] == [run.notes[-1]]
    assert caught[0].filename == __file__


@pytest.mark.parametrize("power", [9, 11, 14])
def test_a_small_coefficient_in_a_row_is_named_unless_the_optimum_was_reached(solver, power):
    m = lever(10.0**-power, 10.0**power)
    cause = "of x in link is so small that the solver may have dropped it"
    assert_is_solved_or_doubted(m, solver, optimum=1, cause=cause)


@pytest.mark.parametrize("size", [1e8, 1e11])
def test_a_large_coefficient_makes_the_others_in_its_row_small(solver, size):
    m = lever(1, size)
    m.link.set_value(size * m.y <= m.x)
    assert_is_solved_or_doubted(m, solver, optimum=1, cause="a unit of x in link")


def test_a_small_term_counts_if_the_objective_magnifies_it(solver):
    m = lever(1e-10, 1e3)
    m.goal.expr = 1e9 * m.y
    assert_is_solved_or_doubted(m, solver, optimum=100, cause="of x in link is so small")


def test_coefficients_multiply_along_a_chain_of_rows():
    m = lever(1e-6, 1e12)
    m.z = pyo.Var()
    m.second_link = pyo.Constraint(expr=m.z <= 1e-6 * m.y)
    m.goal.expr = m.z
    assert "a unit of x in link" in small_coefficient_note(m, check_our_components=True, incumbent=0)
    assert small_coefficient_note(m, check_our_components=True, incumbent=1) is None


def test_tiny_weights_on_a_simplex_are_no_cause_for_doubt(solver):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(10), within=pyo.NonNegativeReals)
    m.simplex = pyo.Constraint(expr=sum(m.x.values()) == 1)
    m.goal = pyo.Objective(expr=sum(math.exp(-i * i) * m.x[i] for i in m.x), sense=pyo.maximize)
    assert poa.solve(m, solver=solver).status == "optimal"


def test_a_rounded_zero_is_no_cause_for_doubt_if_a_row_bounds_its_variable():
    m = lever(math.cos(math.pi / 2), None)
    assert "of x in link" in small_coefficient_note(m, check_our_components=True)
    m.cap = pyo.Constraint(expr=m.x <= 1)
    assert small_coefficient_note(m, check_our_components=True) is None


def test_a_design_above_tiny_marginal_contributions_stays_optimal():
    def above_marginal_contribution(m):
        return [m.f[j] >= (m.w[j] - m.w[j - 1]) * m.f[1] for j in m.J if j > 1]

    result = poa.design("vehicle-target:0.8", n=20, constraints=above_marginal_contribution)
    assert result.run.status == "optimal"


@pytest.mark.parametrize("power", [5, 6, 7, 8])
def test_a_larger_coefficient_is_solved(solver, power):
    run = poa.solve(lever(10.0**-power, 10.0**power), solver=solver)
    assert run.status == "optimal"
    assert run.objective == pytest.approx(1)


def test_a_small_coefficient_in_the_objective_is_named(solver):
    m = lever(1, 1)
    m.goal.expr = 1e-10 * m.y
    assert_is_solved_or_doubted(m, solver, optimum=1e-10, cause="of y in goal")
    assert "of y in goal" in small_coefficient_note(m, check_our_components=True, incumbent=0)


def test_a_term_that_stays_negligible_is_no_cause_for_doubt(solver):
    run = poa.solve(lever(1e-17, 10), solver=solver)
    assert run.status == "optimal"
    assert run.notes == ()


@pytest.mark.parametrize("solver", [name for name in SOLVERS if name in ("highs", "scip")], indirect=True)
def test_a_small_coefficient_in_an_added_constraint_is_named(solver):
    """The other solvers keep the coefficient, and reach the optimum."""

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


def test_a_steep_basis_is_no_cause_for_doubt():
    def never_rising(m):
        return [m.f[j] <= m.f[j - 1] for j in m.J if j > 1]

    assert poa.design("power:8", n=20, constraints=never_rising).run.status == "optimal"
