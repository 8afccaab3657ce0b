"""Whatever its interface, a solve is safe in threads and after a fork, and lets Ctrl-C through."""

import os
import subprocess
import threading

import pytest
from pyomo.opt.solver import SystemCallSolver

import pyomo_poa as poa
from helpers.fresh_python import run_python
from helpers.marks import every_solver
from helpers.seeded_games import hard_covering
from pyomo_poa.solving.solver_table import find_solver


@every_solver
def test_threads_give_the_serial_answers_from_a_cold_start(solver):
    printed = run_python(f"""
        import pyomo_poa as poa
        from concurrent.futures import ThreadPoolExecutor

        def job(n):
            if n % 4 == 0:
                return poa.check(poa.worst_case("coverage", "gairing", n=3), solver={solver!r}).ratio
            return 1 / poa.design("coverage", n=n, solver={solver!r}).run.objective

        with ThreadPoolExecutor(3) as pool:
            print(*pool.map(job, range(3, 19)))
    """)
    expected = []
    for n in range(3, 19):
        if n % 4 == 0:
            expected.append(poa.corollary2(poa.gairing(3)))
        else:
            expected.append(poa.corollary2(poa.gairing(n)))
    assert list(map(float, printed.split())) == pytest.approx(expected, abs=1e-7)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@every_solver
def test_a_pool_that_is_forked_after_a_solve_can_solve(solver):
    printed = run_python(f"""
        import pyomo_poa as poa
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
    assert list(map(float, printed.split())) == pytest.approx([7 / 4] * 2)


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
    interface = find_solver(solver).matrix_interface()
    if interface is not None:
        interrupt_a_solver_thread(monkeypatch, interface, ctrl_c)
    else:
        interrupt_a_solver_program(monkeypatch, ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        poa.solve(instance, solver=solver)


def test_another_threads_output_arrives(solver, capfd, monkeypatch):
    """Another thread writes each time that the solver is about to run."""
    runs = []

    def talk():
        print("python", flush=True)
        os.write(1, b"descriptor\n")

    owner = find_solver(solver).matrix_interface()
    method = "run"
    if owner is None:
        owner = SystemCallSolver
        method = "_execute_command"
    run = getattr(owner, method)

    def run_beside_a_talker(*arguments):
        runs.append(threading.Thread(target=talk))
        runs[-1].start()
        runs[-1].join()
        return run(*arguments)

    monkeypatch.setattr(owner, method, run_beside_a_talker)
    poa.design("coverage", n=25, solver=solver)
    poa.check(poa.worst_case("coverage", "es", n=4), solver=solver)
    printed = capfd.readouterr()
    assert runs
    assert printed.out.split() == ["python", "descriptor"] * len(runs)
    assert printed.err == ""
