"""Pyomo's own interfaces get what they need, and report Ctrl-C and a time-out."""

import subprocess

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import SOLVERS


def interrupt_inside_scip(monkeypatch, ctrl_c):
    import pyscipopt

    class OnFirstNode(pyscipopt.Eventhdlr):
        def eventinit(self):
            self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.NODEFOCUSED, self)

        def eventexec(self, event):
            ctrl_c()

    solver_class = type(pyo.SolverFactory("scip_direct"))
    create = solver_class._create_solver_model

    def create_with_handler(self, *arguments):
        parts = create(self, *arguments)
        parts[0].includeEventhdlr(OnFirstNode(), "ctrl_c", "")
        return parts

    monkeypatch.setattr(solver_class, "_create_solver_model", create_with_handler)


def interrupt_inside_gurobi(monkeypatch, ctrl_c):
    """Gurobi's handler for Ctrl-C calls `terminate`, and so does this callback."""
    solver_class = type(pyo.SolverFactory("gurobi_direct"))
    apply_solver = solver_class._apply_solver

    def apply_with_callback(self):
        self._callback = lambda model, where: model.terminate()
        return apply_solver(self)

    monkeypatch.setattr(solver_class, "_apply_solver", apply_with_callback)


INTERRUPT_INSIDE = {"scip": interrupt_inside_scip, "gurobi": interrupt_inside_gurobi}


@pytest.mark.parametrize("kind", ["sos", "quadratic"])
@pytest.mark.parametrize("solver", [name for name in SOLVERS if name in INTERRUPT_INSIDE], indirect=True)
def test_ctrl_c_is_raised_from_pyomos_own_interface(solver, kind, monkeypatch, ctrl_c):
    rng = np.random.default_rng(0)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(30), bounds=(0, 1))
    m.goal = pyo.Objective(expr=sum(rng.random() * x for x in m.x.values()), sense=pyo.maximize)
    m.rows = pyo.Constraint(range(10), rule=lambda m, _: sum(rng.random() * x for x in m.x.values()) <= 3)
    if kind == "sos":
        m.few = pyo.SOSConstraint(range(10), rule=lambda m, i: [m.x[3 * i + k] for k in range(3)], sos=1)
    else:
        m.few = pyo.Constraint(range(15), rule=lambda m, i: m.x[2 * i] * m.x[2 * i + 1] <= 0.01)
    INTERRUPT_INSIDE[solver](monkeypatch, ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        poa.solve(m, solver=solver)


def test_a_solver_that_overruns_and_is_killed_ran_out_of_time(monkeypatch, installed):
    def overrun(self, command):
        raise subprocess.TimeoutExpired("cbc", 2)

    if "cbc" not in installed:
        pytest.skip("cbc is not installed")
    monkeypatch.setattr("pyomo.opt.solver.SystemCallSolver._execute_command", overrun)
    game = poa.worst_case("coverage", "es", n=4)
    optimum = poa.solve(poa.build_model("optimum", game), solver="cbc", time_limit=1000)
    assert optimum.status == "time_limit"
    game.choice(optimum.allocation)  # which raises unless it is an allocation of this game


def test_a_persistent_solver_is_given_the_instance():
    @pyo.SolverFactory.register("test_persistent")
    class Persistent:
        def available(self, exception_flag):
            return True

        def set_instance(self, instance):
            self.instance = instance

        def solve(self, instance, **options):
            return pyo.SolverFactory("highs").solve(self.instance, **options)

    names = ["test_persistent"]
    if "gurobi" in SOLVERS:
        names.append("gurobi_persistent")
    try:
        for name in names:
            assert poa.design("coverage", n=45, solver=name).run.objective == pytest.approx(1.5819767)
    finally:
        pyo.SolverFactory.unregister("test_persistent")
