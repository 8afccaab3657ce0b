"""A solve leaves the process alone. Whatever could hang runs in a process of its own."""

import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ENVIRONMENT, ROOT, SOLVERS, every_solver, hard_covering

import pyomo_poa as poa


def python(code, **environment):
    command = [sys.executable, "-c", "import pyomo_poa as poa\n" + textwrap.dedent(code)]
    variables = {**ENVIRONMENT, "PYTHONPATH": str(ROOT / "tests"), **environment}
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=120)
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
            return poa.optimum(game, solver={solver!r}, time_limit=60).welfare

        poa.design("coverage", n=5, solver_options={{"threads": 2}})
        poa.design("coverage", n=5, solver={solver!r})
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(*pool.map(job, range(2)))
    """)
    assert list(map(float, out.split())) == pytest.approx([7 / 4] * 2)


def test_highs_takes_another_number_of_threads():
    for threads in (2, 1, 3):
        assert poa.design([1, 2, 2], solver="highs", solver_options={"threads": threads}).solver == "highs"


@pytest.mark.parametrize("job", ["mip", "lp"])
@every_solver
def test_ctrl_c_is_raised(solver, job):
    if job == "mip":
        instance = poa.build_model("optimum", hard_covering(35))
        instance.take[1, 1].fix(0)
    else:
        instance = poa.build_model("design", "coverage:9", n=900, lazy=True)

    def interrupt():
        """Once the solver is at work: in a thread of its own, or as a program that we wait for."""
        while not finished.wait(0.005):
            frame, names = sys._current_frames()[threading.main_thread().ident], []
            while frame:
                names, frame = [*names, frame.f_code.co_name], frame.f_back
            if {"interruptibly", "_execute_command"} & set(names):
                time.sleep(0.3 if job == "mip" else 0)
                return os.kill(os.getpid(), signal.SIGINT)
        return None

    finished, previous = threading.Event(), signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            poa.solve(instance, solver=solver)
    finally:
        finished.set()
        signal.signal(signal.SIGINT, previous)


def test_another_threads_output_arrives(solver, capfd):
    finished, count = threading.Event(), 0

    def talk():
        nonlocal count
        while not finished.wait(0.001):
            print("python", flush=True)
            os.write(1, b"descriptor\n")
            count += 1

    thread = threading.Thread(target=talk)
    thread.start()
    try:
        poa.design("coverage", n=25, solver=solver)
        poa.check(poa.worst_case("coverage", "es", n=4), solver=solver)
    finally:
        finished.set()
        thread.join()
    out, err = capfd.readouterr()
    assert (sorted(out.split()), err) == (["descriptor"] * count + ["python"] * count, "")
    assert count > 0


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
        "from pyomo_poa.kernels import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
    )
    run = f"""
        import sys; sys.path.insert(0, {str(tmp_path)!r})
        import loop
        from pyomo_poa.kernels import compiled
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
