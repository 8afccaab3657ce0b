"""The loaded values are completed and rechecked outside the solver."""

import math

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from pyomo_poa.solving.interfaces.through_matrix import MatrixInterface
from pyomo_poa.solving.values import violation


def model_with(**values):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 2))
    m.k = pyo.Var(within=pyo.Integers)
    for name, value in values.items():
        m.component(name).set_value(value, skip_validation=True)
    return m


@pytest.mark.parametrize(
    ("x", "k", "broken"), [(1, 1, None), (2.001, 1, "x"), (-0.001, 1, "x"), (1, 1.001, "k")]
)
def test_bounds_and_integrality_are_rechecked(x, k, broken):
    assert violation(model_with(x=x, k=k)) == broken


def test_a_row_of_small_coefficients_is_rechecked_on_its_own_scale():
    m = model_with(x=2, k=0)
    m.small = pyo.Constraint(expr=1e-8 * m.x <= 1e-8)
    assert violation(m) == "small"


def test_a_nearly_whole_value_does_not_switch_off_a_big_m():
    m = model_with(x=1, k=1e-9)
    m.big = pyo.Constraint(expr=m.x <= 1e9 * m.k)
    assert violation(m) == "big"


@pytest.mark.parametrize(
    ("level", "values", "broken"),
    [(1, [0, 1, 0], None), (1, [1, 1, 0], "few"), (2, [1, 1, 0], None), (2, [1, 0, 1], "few")],
)
def test_an_sos_constraint_is_rechecked(level, values, broken):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), initialize=dict(enumerate(values)))
    m.few = pyo.SOSConstraint(var=m.x, sos=level)
    assert violation(m) == broken


@pytest.mark.parametrize("old_value", [None, 7, -7, 2.5, math.nan])
@pytest.mark.parametrize("with_zero_coefficient", [False, True])
def test_an_unused_variable_ends_within_its_domain(solver, old_value, with_zero_coefficient):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.idle = pyo.Var(within=pyo.Integers, bounds=(1.5, 3))
    m.idle.set_value(old_value, skip_validation=True)
    m.weight = pyo.Param(initialize=0, mutable=True)
    m.limit = pyo.Constraint(expr=2 * m.x <= 3)
    if with_zero_coefficient:
        m.limit.set_value(2 * m.x + m.weight * m.idle <= 3)
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    assert poa.solve(m, solver=solver).objective == pytest.approx(1.5)
    assert m.idle.value in (2, 3)


def test_an_unused_variable_with_no_possible_value_is_named(solver):
    m = model_with()
    m.k.bounds = (0.2, 0.8)
    m.limit = pyo.Constraint(expr=m.x >= 1)
    m.goal = pyo.Objective(expr=m.x)
    with pytest.raises(poa.SolverError, match="infeasible at k"):
        poa.solve(m, solver=solver)


def test_a_solvers_value_out_of_bounds_is_not_repaired(monkeypatch):
    load = MatrixInterface.load
    monkeypatch.setattr(MatrixInterface, "load", lambda self, values: load(self, [v + 1 for v in values]))
    m = model_with()
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    with pytest.raises(poa.SolverError, match="infeasible at x"):
        poa.solve(m)
