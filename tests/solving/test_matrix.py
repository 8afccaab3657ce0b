import pyomo.environ as pyo
import pytest

import pyomo_poa as poa


def test_a_coefficient_that_is_no_number_is_named(solver):
    m = poa.build_model("design", [1, 2])
    m.odd = pyo.Constraint(expr=float("nan") * m.f[1] <= 1)
    with pytest.raises(poa.SolverError, match=solver):
        poa.solve(m, solver=solver)
