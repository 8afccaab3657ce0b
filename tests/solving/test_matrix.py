"""Any finite number may stand in a linear model."""

from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.sample_instances import small_lp


@pytest.mark.parametrize("kind", [np.int64, np.int32, np.uint8, np.float32, np.float64, Fraction])
def test_any_kind_of_number_may_stand_in_a_model(solver, kind):
    m = small_lp()
    m.x.setub(kind(10))
    m.limit.set_value(m.x * kind(2) + kind(1) <= kind(4))
    m.goal.expr = m.x * kind(2) + kind(1)
    assert poa.solve(m, solver=solver).objective == pytest.approx(4)


def test_a_numpy_scalar_may_stand_in_an_added_constraint(solver):
    with_numpy = poa.design([1, 2, 2], constraints=lambda m: m.f[2] * np.int64(2) <= m.f[1], solver=solver)
    plain = poa.design([1, 2, 2], constraints=lambda m: m.f[2] * 2 <= m.f[1])
    assert with_numpy.poa == pytest.approx(plain.poa)


def test_a_coefficient_that_is_no_number_is_named(solver):
    m = poa.build_model("design", [1, 2])
    m.odd = pyo.Constraint(expr=float("nan") * m.f[1] <= 1)
    with pytest.raises(poa.SolverError, match=f"(?i){solver}"):
        poa.solve(m, solver=solver)
