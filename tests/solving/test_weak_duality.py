"""Any duals prove a bound, and the best ones prove the optimum."""

from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog

from pyomo_poa.solving.matrix import Matrix
from pyomo_poa.solving.weak_duality import proved_bound


def drawn_program(rng, sign):
    """Return the matrix of a program that minimises sign times its objective, and SciPy's solution of it."""
    rows = rng.normal(size=(4, 5))
    costs = rng.normal(size=5)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(5), bounds=(-1, 2))
    m.goal = pyo.Objective(expr=3 + sum(costs[j] * m.x[j] for j in m.x), sense=sign)
    m.rows = pyo.Constraint(range(4), rule=lambda m, i: sum(rows[i, j] * m.x[j] for j in m.x) <= 1)
    return Matrix(m), linprog(sign * costs, A_ub=rows, b_ub=np.ones(4), bounds=(-1, 2))


@pytest.mark.parametrize("sign", [1, -1])
def test_any_duals_give_a_bound_and_the_best_give_the_optimum(sign):
    rng = np.random.default_rng(0)
    for _ in range(30):
        matrix, solution = drawn_program(rng, sign)
        optimum = 3 + sign * solution.fun
        duals = sign * solution.ineqlin.marginals
        assert proved_bound(matrix, duals) == pytest.approx(optimum, abs=1e-9)
        for spread in (1e-3, 1, 1e9):
            assert sign * proved_bound(matrix, duals + rng.normal(size=4) * spread) <= sign * optimum


def test_rounding_is_allowed_for_when_large_duals_cancel():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 9))
    m.goal = pyo.Objective(expr=m.x)
    m.rows = pyo.Constraint(range(2), rule=lambda m, _: 0.3 * m.x == 0.7)
    for dual in np.geomspace(1e6, 1e15, 200):
        bound = proved_bound(Matrix(m), np.array([dual + 1 / 0.3, -dual]))
        assert Fraction(bound) <= Fraction(0.7) / Fraction(0.3)


@pytest.mark.parametrize("dual", [np.nan, -np.inf, -1e308])
def test_duals_that_overflow_give_no_false_bound(dual):
    matrix, solution = drawn_program(np.random.default_rng(0), sign=1)
    bound = proved_bound(matrix, np.full(4, dual))
    assert bound is None or bound <= 3 + solution.fun
