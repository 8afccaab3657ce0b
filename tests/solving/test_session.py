"""What a solve takes from a user's model, and what it leaves in it."""

from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest
from support import ROOT, SOLVERS

import pyomo_poa as poa


def small_lp():
    """Return a model with the optimum 1.5, and the dual 0.5."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.limit = pyo.Constraint(expr=2 * m.x <= 3)
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    return m


def add_old_result(block, name, key):
    suffix = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    block.add_component(name, suffix)
    suffix[key] = 99
    return suffix


@pytest.mark.parametrize("name", ["dual", "rc", "slack"])
def test_a_mip_leaves_no_old_result_in_a_suffix(solver, name):
    m = small_lp()
    m.x.domain = pyo.Integers
    suffix = add_old_result(m, name, m.x if name == "rc" else m.limit)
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


@pytest.mark.parametrize(("level", "optimum"), [(1, 4), (2, 5)])
def test_an_sos_constraint_holds_or_is_named(solver, level, optimum):
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2, 3], bounds=(0, 1))
    m.loose = pyo.Constraint(expr=sum(m.x.values()) <= 9)
    m.goal = pyo.Objective(expr=3 * m.x[1] + m.x[2] + 4 * m.x[3], sense=pyo.maximize)
    m.few = pyo.SOSConstraint(var=m.x, sos=level)
    if solver in ("highs", "glpk"):
        with pytest.raises(poa.SolverError, match="cannot take the SOSConstraint 'few'"):
            poa.solve(m, solver=solver)
    else:
        run = poa.solve(m, solver=solver)
        assert (run.status, run.objective) == ("optimal", pytest.approx(optimum))


def test_a_nonlinear_constraint_holds_or_is_named(solver):
    m = small_lp()
    m.disc = pyo.Constraint(expr=m.x**2 <= 1)
    if solver in ("scip", "gurobi"):
        assert poa.solve(m, solver=solver).objective == pytest.approx(1, abs=1e-5)
    else:
        with pytest.raises(poa.SolverError, match="disc is not linear"):
            poa.solve(m, solver=solver)


def test_gurobis_size_limit_is_put_down_to_the_licence(monkeypatch):
    """Gurobi is not needed: its error has a number, and in some versions no text."""

    class GurobiError(Exception):
        errno = 10010

    calls = []

    def refuse(self):
        calls.append(self)
        raise GurobiError

    monkeypatch.setattr("pyomo_poa.solving.interfaces.highs.Highs.run", refuse)
    with pytest.raises(poa.SolverError, match="too large for its free licence"):
        poa.solve(small_lp())
    assert len(calls) == 1


if "gurobi" in SOLVERS:  # CI has no Gurobi, and allows no skipped test

    def test_a_model_past_gurobis_free_licence_names_it():
        with pytest.raises(poa.SolverError, match=r"gurobi failed: .* free licence"):
            poa.solve(poa.build_model("design", "coverage", n=40), solver="gurobi")
