import pyomo.environ as pyo
import pytest
from support import SOLVERS, hard_covering, long_except

import pyomo_poa as poa
from pyomo_poa.solving.interfaces import highs

FIRST_SOLUTION = {
    "highs": {"mip_max_improving_sols": 1},
    "cbc": {"maxSolutions": 1},
    "scip": {"limits/solutions": 1},
    "gurobi": {"SolutionLimit": 1},
}


@pytest.mark.parametrize("solver", long_except(["highs"], filter(FIRST_SOLUTION.get, SOLVERS)), indirect=True)
def test_a_limit_on_solutions_gives_a_feasible_allocation(solver):
    instance = poa.build_model("optimum", hard_covering(35))
    instance.take[1, 1].fix(0)  # so that the solver starts from nothing
    found = poa.solve(instance, solver=solver, solver_options=FIRST_SOLUTION[solver], time_limit=600)
    assert found.status == "feasible"
    assert found.welfare == len({r for held in found.allocation.values() for r in held}) <= found.bound


def test_an_unbounded_program_is_not_called_infeasible(solver):
    m = poa.build_model("design", [1, 2, 2])
    m.objective.sense = pyo.maximize
    with pytest.raises(poa.SolverError, match=r"reports (infeasible or )?unbounded"):
        poa.solve(m, solver=solver)


def test_an_infeasible_mip_is_called_so(solver):
    m = poa.build_model("optimum", hard_covering(2))
    m.odd = pyo.Constraint(expr=2 * m.take[1, 1] + 2 * m.take[1, 2] == 1)
    with pytest.raises(poa.SolverError, match="reports infeasible"):
        poa.solve(m, solver=solver)


def test_each_round_of_row_generation_gets_all_the_time_that_is_left(monkeypatch):
    """HiGHS counts the earlier runs of one object against its limit."""
    prepare, spare = highs.Highs.prepare, []

    def spy(self, request):
        prepare(self, request)
        allowed = self._highs.getOptionValue("time_limit")[1] - self._highs.getRunTime()
        spare.append(allowed - request.seconds)

    monkeypatch.setattr(highs.Highs, "prepare", spy)
    poa.design("power:0.5", n=200, solver="highs", time_limit=1000)
    assert len(spare) > 2
    assert spare == pytest.approx([0] * len(spare), abs=1e-6)


def test_a_limit_covers_all_rounds(solver, monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr("pyomo_poa.solving.session.time.perf_counter", lambda: 10.0 * next(ticks))
    with pytest.raises(poa.SolverError, match="ran out of time"):
        poa.design("power:0.5", n=120, solver=solver, time_limit=100)


def test_a_solver_that_overruns_and_is_killed_ran_out_of_time(monkeypatch, installed):
    import subprocess

    def overrun(self, command):
        raise subprocess.TimeoutExpired("cbc", 2)

    if "cbc" not in installed:
        pytest.skip("cbc is not installed")
    monkeypatch.setattr("pyomo.opt.solver.SystemCallSolver._execute_command", overrun)
    game = poa.worst_case("coverage", "es", n=4)
    found = poa.solve(poa.build_model("optimum", game), solver="cbc", time_limit=1000)
    assert found.status == "time_limit"
    game.choice(found.allocation)


def test_a_persistent_solver_is_given_the_instance():
    @pyo.SolverFactory.register("test_persistent")
    class Persistent:
        def available(self, exception_flag):
            return True

        def set_instance(self, instance):
            self.instance = instance

        def solve(self, instance, **options):
            return pyo.SolverFactory("highs").solve(self.instance, **options)

    try:
        for name in ["test_persistent", *["gurobi_persistent"] * ("gurobi" in SOLVERS)]:
            assert poa.design("coverage", n=45, solver=name).run.objective == pytest.approx(1.5819767)
    finally:
        pyo.SolverFactory.unregister("test_persistent")


def test_a_model_that_is_not_linear_goes_through_pyomo():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 5))
    m.goal = pyo.Objective(expr=(m.x - 2) ** 2 + 1)
    assert poa.solve(m).objective == pytest.approx(1)


def test_a_coefficient_that_is_no_number_is_named(solver):
    m = poa.build_model("design", [1, 2])
    m.odd = pyo.Constraint(expr=float("nan") * m.f[1] <= 1)
    with pytest.raises(poa.SolverError, match=solver):
        poa.solve(m, solver=solver)
