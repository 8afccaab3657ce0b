"""What a solve takes from a user's model, and what it leaves in it."""

import os
import signal
import subprocess
import sys
import textwrap
import threading
from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.opt.solver import SystemCallSolver
from support import ENVIRONMENT, ROOT, SOLVERS, every_solver, hard_covering, long_except

import pyomo_poa as poa
from pyomo_poa.solving.solver_table import find_solver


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


@pytest.mark.parametrize("name", ["design", "tolls", "primal", "optimum", "worst"])
def test_duals_are_filled_or_said_to_be_missing(name, solver):
    m = with_duals(name)
    if solver == "scip" or name not in LINEAR:
        with pytest.warns(poa.InputWarning, match="no values for the Suffix 'dual'"):
            poa.solve(m, solver=solver)
    else:
        poa.solve(m, solver=solver)
        assert_optimal_duals(m)


def test_an_altered_mip_with_a_dual_suffix(solver):
    m = with_duals("optimum")
    m.take[1, 2].fix(0)
    with pytest.warns(poa.InputWarning, match="on a MIP"):
        assert poa.solve(m, solver=solver).allocation["scout"] == ["north"]


def python(code, **environment):
    command = [sys.executable, "-c", "import pyomo_poa as poa\n" + textwrap.dedent(code)]
    variables = {**ENVIRONMENT, "PYTHONPATH": str(ROOT / "tests"), **environment}
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@every_solver
def test_threads_give_the_serial_answers_from_a_cold_start(solver):
    out = python(f"""
        from concurrent.futures import ThreadPoolExecutor

        def job(n):
            if n % 4 == 0:
                return poa.check(poa.worst_case("coverage", "gairing", n=3), solver={solver!r}).ratio
            return 1 / poa.design("coverage", n=n, solver={solver!r}).run.objective

        with ThreadPoolExecutor(3) as pool:
            print(*pool.map(job, range(3, 19)))
    """)
    expected = [poa.corollary2(poa.gairing(3 if n % 4 == 0 else n)) for n in range(3, 19)]
    assert list(map(float, out.split())) == pytest.approx(expected, abs=1e-7)


def test_pyomos_own_interfaces_take_turns():
    out = python("""
        from concurrent.futures import ThreadPoolExecutor
        with ThreadPoolExecutor(2) as pool:
            found = list(pool.map(lambda n: poa.design("coverage", n=n, solver="appsi_highs"), range(3, 12)))
        print({result.solver for result in found})
    """)
    assert out == "{'appsi_highs'}\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@every_solver
def test_a_forked_pool_after_a_solve(solver):
    out = python(f"""
        import multiprocessing, warnings
        warnings.simplefilter("ignore", DeprecationWarning)

        def job(_):
            game = poa.worst_case("coverage", "es", n=4)
            return poa.optimum(game, solver={solver!r}, time_limit=600).welfare

        poa.design("coverage", n=5, solver_options={{"threads": 2}})
        poa.design("coverage", n=5, solver={solver!r})
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(*pool.map(job, range(2)))
    """)
    assert list(map(float, out.split())) == pytest.approx([7 / 4] * 2)


def test_highs_takes_another_number_of_threads():
    for threads in (2, 1, 3):
        assert poa.design([1, 2, 2], solver="highs", solver_options={"threads": threads}).solver == "highs"


@pytest.fixture
def ctrl_c():
    """Return a function that sends this process Ctrl-C, the first time that it is called."""
    sent = threading.Event()

    def send(*_):
        if not sent.is_set():
            sent.set()
            os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield send
    signal.signal(signal.SIGINT, previous)


def interrupt_a_solver_thread(monkeypatch, interface, ctrl_c):
    """Press Ctrl-C as the run starts, and hold the run back until it has been asked to stop."""
    run = interface.run
    stop = interface.stop
    asked_to_stop = threading.Event()

    def run_after_ctrl_c(self):
        ctrl_c()
        assert asked_to_stop.wait(120)
        run(self)

    def stop_and_tell(self):
        stop(self)
        asked_to_stop.set()

    monkeypatch.setattr(interface, "run", run_after_ctrl_c)
    monkeypatch.setattr(interface, "stop", stop_and_tell)


def interrupt_a_solver_program(monkeypatch, ctrl_c):
    """Press Ctrl-C once the solver's program has started on a model."""
    communicate = subprocess.Popen.communicate

    def communicate_after_ctrl_c(self, *arguments, **keywords):
        if any(str(word).endswith(".lp") for word in self.args):
            ctrl_c()
        return communicate(self, *arguments, **keywords)

    monkeypatch.setattr(subprocess.Popen, "communicate", communicate_after_ctrl_c)


@pytest.mark.parametrize("job", ["mip", "lp"])
@every_solver
def test_ctrl_c_is_raised(solver, job, monkeypatch, ctrl_c):
    if job == "mip":  # which no solver finishes unless it is stopped
        instance = poa.build_model("optimum", hard_covering(35))
        instance.take[1, 1].fix(0)
    else:
        instance = poa.build_model("design", "coverage:9", n=20, lazy=True)
    if find_solver(solver).matrix_interface() is not None:
        interrupt_a_solver_thread(monkeypatch, find_solver(solver).matrix_interface(), ctrl_c)
    else:
        interrupt_a_solver_program(monkeypatch, ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        poa.solve(instance, solver=solver)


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


def test_another_threads_output_arrives(solver, capfd, monkeypatch):
    """Another thread writes each time that the solver is about to run."""
    runs = []

    def talk():
        print("python", flush=True)
        os.write(1, b"descriptor\n")

    owner = SystemCallSolver
    method = "_execute_command"
    if find_solver(solver).matrix_interface() is not None:
        owner = find_solver(solver).matrix_interface()
        method = "run"
    run = getattr(owner, method)

    def run_beside_a_talker(*arguments):
        runs.append(threading.Thread(target=talk))
        runs[-1].start()
        runs[-1].join()
        return run(*arguments)

    monkeypatch.setattr(owner, method, run_beside_a_talker)
    poa.design("coverage", n=25, solver=solver)
    poa.check(poa.worst_case("coverage", "es", n=4), solver=solver)
    out, err = capfd.readouterr()
    assert runs
    assert (out.split(), err) == (["python", "descriptor"] * len(runs), "")


@pytest.mark.parametrize("name", [*SOLVERS, "appsi_highs"])
def test_no_console(name, installed, monkeypatch, tmp_path):
    if name in SOLVERS and name not in installed:
        pytest.skip(f"{name} is not installed")
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert poa.design([1, 2, 2], solver=name).run.objective == pytest.approx(11 / 9)
    assert poa.export(poa.build_model("design", [1, 2]), tmp_path / "m.mps").rows == 9
    assert poa.vehicle_target_study(5, vehicles=3, progress=True).summary
    assert sys.stdout is None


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
