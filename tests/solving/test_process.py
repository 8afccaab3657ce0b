"""A solve leaves the process alone. Whatever could hang runs in a process of its own."""

import os
import signal
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.opt.solver import SystemCallSolver
from support import ENVIRONMENT, ROOT, SOLVERS, every_solver, hard_covering

import pyomo_poa as poa
from pyomo_poa.solving.solver_table import find_solver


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


def test_a_study_with_optima_on_threads():
    options = {"nodes": 6, "items": 30, "capacity": 2, "optimum_sample": 6}
    with ThreadPoolExecutor(2) as pool:
        threaded = poa.caching_study(6, executor=pool, **options)
    assert threaded.summary == poa.caching_study(6, workers=1, **options).summary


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
    if find_solver(solver).interface:
        interrupt_a_solver_thread(monkeypatch, find_solver(solver)._own(), ctrl_c)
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
    if find_solver(solver).interface:
        owner = find_solver(solver)._own()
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


@pytest.mark.long
def test_a_study_inside_a_pool_worker():
    out = python("""
        import multiprocessing
        from functools import partial
        job = partial(poa.caching_study, nodes=4, items=9, capacity=2, optimum_sample=9)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(job, [9]).summary == job(9, workers=1).summary)
            pool.close()
            pool.join()
    """)
    assert out == "True\n"


@pytest.mark.long
def test_a_damaged_or_unwritable_compile_cache(tmp_path):
    (tmp_path / "loop.py").write_text(
        "from pyomo_poa.support.kernels import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
    )
    run = f"""
        import sys; sys.path.insert(0, {str(tmp_path)!r})
        import loop
        from pyomo_poa.support.kernels import compiled
        print(compiled(loop.double)(21))
    """
    cache = tmp_path / "cache"
    assert python(run, NUMBA_CACHE_DIR=str(cache)) == "42\n"
    (index,), (code,) = cache.rglob("*.nbi"), cache.rglob("*.nbc")
    for damaged in (index, code):
        damaged.write_bytes(b"")
        assert python(run, NUMBA_CACHE_DIR=str(cache)) == "42\n"
        assert damaged.stat().st_size > 0
    index.unlink()
    index.mkdir()  # which not even root can write to
    assert python(run, NUMBA_CACHE_DIR=str(cache)) == "42\n"
