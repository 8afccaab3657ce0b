import pyomo.environ as pyo
import pytest
from support import ROOT

import pyomo_poa as poa

ROADS = poa.congestion_problem("polynomial:2", n=4)


GAME = poa.read_game(ROOT / "data/game.dat")


BUILDS = {
    "design": ("design", [1, 2, 2]),
    "bases": ("design", [[1, 1, 1], [3, 9, 6]]),
    "tolls": ("design", ROADS),
    "constant": ("constant-tolls", ROADS),
    "evaluate": ("evaluate", [2, 6, 4, 10], [7, 1, 2, 3]),
    "evaluate tolls": ("evaluate", ROADS, "marginal-cost"),
    "primal": ("primal", [2, 6, 4, 10], "mc"),
    "primal tolls": ("primal", ROADS),
    "optimum": ("optimum", GAME),
    "worst": ("worst-equilibrium", GAME),
}


LINEAR = [name for name in BUILDS if name not in ("optimum", "worst")]


def with_duals(name, **options):
    instance = poa.build_model(*BUILDS[name], **options)
    instance.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return instance


def assert_optimal_duals(m):
    """They price out each variable in use, and give the objective back."""
    from pyomo.repn import generate_standard_repn as linear

    objective = linear(m.objective.expr)
    reduced, bound = pyo.ComponentMap(zip(objective.linear_vars, objective.linear_coefs, strict=True)), 0
    for constraint in m.component_data_objects(pyo.Constraint):
        row, dual = linear(constraint.body), m.dual[constraint]
        bound += dual * ((constraint.lb if constraint.ub is None else constraint.ub) - row.constant)
        for variable, coefficient in zip(row.linear_vars, row.linear_coefs, strict=True):
            reduced[variable] = reduced.get(variable, 0) - dual * coefficient
    assert bound == pytest.approx(pyo.value(m.objective), rel=1e-6)
    assert max(abs(cost * variable.value) for variable, cost in reduced.items()) < 1e-6


@pytest.mark.parametrize("options", [{"scaled": False}, {"scaled": True}, {"lazy": True}], ids=str)
@pytest.mark.parametrize("name", LINEAR)
def test_the_native_solver_fills_the_duals(name, options):
    m = with_duals(name, **options)
    results = pyo.SolverFactory("poa_native").solve(m)
    assert_optimal_duals(m)
    assert (results.problem.number_of_variables, results.problem.sense) == (m.nvariables(), m.objective.sense)


def test_the_native_duals_are_in_the_units_of_a_scaled_objective():
    m = poa.build_model("design", poa.congestion_problem("polynomial:10", n=4), scaled=True)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    poa.solve(m, solver="native")
    assert pyo.value(m.objective) != pytest.approx(pyo.value(m.mu))  # or the units would not matter
    assert_optimal_duals(m)
