"""The results of Pyomo's interfaces are read in our terms."""

import pyomo.environ as pyo
import pytest
from pyomo.opt import SolverResults

from pyomo_poa.solving.pyomo_results import read_results


@pytest.mark.parametrize(("power", "status"), [(1, "optimal"), (3, "feasible")])
def test_a_local_optimum_is_optimal_only_in_a_linear_program(power, status):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-1, 1))
    m.goal = pyo.Objective(expr=m.x**power)
    results = SolverResults()
    results.solver.termination_condition = pyo.TerminationCondition.locallyOptimal
    assert read_results(m, results, is_mip=False).status == status
