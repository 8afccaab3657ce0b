"""The bounds that rows imply hold at every point that meets the rows."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest

from pyomo_poa.solving.implied_bounds import ImpliedBounds, LinearRow, Term


def test_a_bound_is_carried_along_a_chain_of_rows():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 5))
    m.y = pyo.Var()
    m.z = pyo.Var()
    z_is_three_y = LinearRow(None, [Term(1, m.z), Term(-3, m.y)], lower=0, upper=0)
    y_is_minus_two_x = LinearRow(None, [Term(1, m.y), Term(2, m.x)], lower=0, upper=0)
    assert ImpliedBounds([z_is_three_y, y_is_minus_two_x]).largest_size(m.z) == pytest.approx(30)


def test_two_free_variables_do_not_bound_each_other():
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.y = pyo.Var()
    bounds = ImpliedBounds([LinearRow(None, [Term(1, m.x), Term(1, m.y)], lower=1, upper=1)])
    assert bounds.largest_size(m.x) == math.inf


@pytest.mark.parametrize("seed", range(20))
def test_no_feasible_point_is_cut_off(seed):
    rng = np.random.default_rng(seed)
    point = rng.uniform(-10, 10, 4)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(-20, 20))
    rows = []
    for _ in range(6):
        columns = rng.choice(4, size=2, replace=False).tolist()
        coefficients = rng.normal(size=2) * 10.0 ** rng.integers(-3, 4, size=2)
        terms = [Term(coefficients[k], m.x[column]) for k, column in enumerate(columns)]
        value = coefficients @ point[columns]
        rows.append(LinearRow(None, terms, lower=value - rng.random(), upper=value + rng.random()))

    bounds = ImpliedBounds(rows)
    for row in rows:
        for term in row.terms:
            value = term.coefficient * point[term.variable.index()]
            assert bounds.least_value(term, sign=1) <= value
            assert bounds.least_value(term, sign=-1) <= -value
