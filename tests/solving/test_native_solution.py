"""The native solver gives the duals of an unaltered instance, and refuses any other."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.sample_instances import LINEAR_PROGRAMS, assert_optimal_duals, with_duals


@pytest.mark.parametrize("options", [{"scaled": False}, {"scaled": True}, {"lazy": True}], ids=str)
@pytest.mark.parametrize("name", LINEAR_PROGRAMS)
def test_the_native_solver_fills_the_duals(name, options):
    m = with_duals(name, **options)
    results = pyo.SolverFactory("poa_native").solve(m)
    assert_optimal_duals(m)
    assert results.problem.number_of_variables == m.nvariables()
    assert results.problem.sense == m.objective.sense


def test_the_native_duals_are_in_the_units_of_a_scaled_objective():
    m = poa.build_model("design", poa.congestion_problem("polynomial:10", n=4), scaled=True)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    poa.solve(m, solver="native")
    assert pyo.value(m.objective) != pytest.approx(pyo.value(m.mu))  # or the units would not matter
    assert_optimal_duals(m)


@pytest.mark.parametrize(
    "alter",
    [
        lambda m: m.add_component("extra", pyo.Constraint(expr=m.f[2] <= 0.5)),
        lambda m: m.row[1, 0, 2].deactivate(),
        lambda m: m.row[1, 0, 2].set_value(m.mu >= 0),
        lambda m: m.f[2].fix(0.5),
        lambda m: m.f[2].setub(0.5),
        lambda m: setattr(m.f[2], "domain", pyo.Integers),
        lambda m: m.objective.set_value(m.mu + m.f[1]),
        lambda m: m.objective.set_sense(pyo.maximize),
    ],
)
def test_an_altered_instance_is_refused(alter):
    instance = poa.build_model("design", [1, 2, 2])
    alter(instance)
    with pytest.raises(poa.InputError, match="altered"):
        pyo.SolverFactory("poa_native").solve(instance)


def test_a_foreign_model_is_refused():
    with pytest.raises(poa.InputError, match="only instances"):
        pyo.SolverFactory("poa_native").solve(pyo.ConcreteModel())
