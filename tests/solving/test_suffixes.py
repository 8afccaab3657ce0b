"""A suffix holds the values of the last solve, or stays empty with a warning."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.sample_instances import LINEAR_PROGRAMS, assert_optimal_duals, small_lp, with_duals


def add_old_result(block, name, component):
    """Add a Suffix that holds a value from an earlier solve, and return it."""
    suffix = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    block.add_component(name, suffix)
    suffix[component] = 99
    return suffix


@pytest.mark.parametrize("name", ["dual", "rc", "slack"])
def test_a_mip_leaves_no_old_result_in_a_suffix(solver, name):
    m = small_lp()
    m.x.domain = pyo.Integers
    component_of_suffix = {"dual": m.limit, "rc": m.x, "slack": m.limit}
    suffix = add_old_result(m, name, component_of_suffix[name])
    with pytest.warns(poa.InputWarning, match=f"no values for the Suffix '{name}'"):
        poa.solve(m, solver=solver)
    assert len(suffix) == 0


def test_an_lp_replaces_the_old_duals_or_leaves_none(solver):
    m = small_lp()
    duals = add_old_result(m, "dual", m.limit)
    if solver == "scip":
        with pytest.warns(poa.InputWarning, match="no values for the Suffix 'dual'"):
            poa.solve(m, solver=solver)
        assert len(duals) == 0
    else:
        poa.solve(m, solver=solver)
        assert duals[m.limit] == pytest.approx(0.5)


@pytest.mark.filterwarnings("ignore:.*no values for the Suffix")
def test_no_old_dual_stays_in_a_nested_block(solver):
    m = small_lp()
    m.inner = pyo.Block()
    m.inner.loose = pyo.Constraint(expr=m.x <= 9)
    duals = add_old_result(m.inner, "dual", m.inner.loose)
    poa.solve(m, solver=solver)
    assert duals.get(m.inner.loose, 0) == 0


def test_our_own_mip_leaves_no_old_duals(solver):
    m = poa.build_model("optimum", poa.read_game(ROOT / "data/game.dat"))
    duals = add_old_result(m, "dual", next(m.component_data_objects(pyo.Constraint)))
    with pytest.warns(poa.InputWarning, match="on a MIP"):
        poa.solve(m, solver=solver)
    assert len(duals) == 0


def test_the_native_solver_leaves_no_old_reduced_costs():
    m = poa.build_model("design", [1, 2, 2])
    reduced_costs = add_old_result(m, "rc", m.mu)
    with pytest.warns(poa.InputWarning, match="no values for the Suffix 'rc'"):
        poa.solve(m, solver="native")
    assert len(reduced_costs) == 0


@pytest.mark.parametrize("name", ["design", "tolls", "primal", "optimum", "worst"])
def test_duals_are_filled_or_said_to_be_missing(name, solver):
    m = with_duals(name)
    if solver == "scip" or name not in LINEAR_PROGRAMS:
        with pytest.warns(poa.InputWarning, match="no values for the Suffix 'dual'"):
            poa.solve(m, solver=solver)
    else:
        poa.solve(m, solver=solver)
        assert_optimal_duals(m)


def test_an_altered_mip_is_solved_with_a_warning_that_it_has_no_duals(solver):
    m = with_duals("optimum")
    m.take[1, 2].fix(0)
    with pytest.warns(poa.InputWarning, match="on a MIP"):
        assert poa.solve(m, solver=solver).allocation["scout"] == ["north"]
