import json
import os
import subprocess
import sys
import textwrap
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import cloudpickle
import numpy as np
import pytest
from support import ENVIRONMENT, ROOT

import pyomo_poa as poa

SMALL = {"nodes": 50, "items": 5000, "radius": 100, "seed": 4}  # 100 games a chunk


INSTANCES = 2000


@pytest.fixture(scope="module")
def local():
    return poa.caching_study(INSTANCES, workers=1, **SMALL)


@pytest.fixture
def start():
    """Starts processes, and kills them afterwards."""
    started = []

    def launch(*command, **options):
        started.append(subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.DEVNULL, **options))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def chunks(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("chunk-*.npy")}


def same(one, other):
    return np.array_equal(one.variants[0].measures, other.variants[0].measures)


@pytest.mark.long
def test_any_number_of_workers_gives_the_same_numbers(local):
    assert same(poa.caching_study(INSTANCES, workers=3, **SMALL), local)
    with ThreadPoolExecutor(2) as threads:
        assert same(poa.caching_study(INSTANCES, executor=threads, **SMALL), local)


def stalling_generator(gate):
    """Return a generator of which only a few chunks finish until the folder `gate` has a file `open`."""
    gate.mkdir()

    def generator(rng):
        (index,) = rng.bit_generator.seed_seq.spawn_key
        if index > 0 and index % 100 == 0:  # the start of a chunk
            (gate / str(index)).touch()
            stalls = len(list(gate.iterdir())) > 3
            deadline = time.monotonic() + 300
            while stalls and not (gate / "open").exists() and time.monotonic() < deadline:
                time.sleep(0.01)
        return poa.Game({"r": rng.random(), "s": 0.5}, {"a": {"count": 2, "choose": 1, "from": ["r", "s"]}})

    return generator


@pytest.fixture
def stalling_study(tmp_path):
    """A study of ten chunks that cannot end before `release` is called, however quick the machine."""
    run = partial(poa.study, stalling_generator(tmp_path / "gate"), 1000, welfare="coverage")
    release = (tmp_path / "gate/open").touch
    yield SimpleNamespace(run=run, release=release, kept=tmp_path / "kept")
    release()


@pytest.mark.long
def test_a_killed_run_resumes(stalling_study, start):
    work = partial(stalling_study.run, workers=2, checkpoint=stalling_study.kept)
    first = start(
        sys.executable, "-c", "import pickle, sys; pickle.load(sys.stdin.buffer)()", stdin=subprocess.PIPE
    )
    with first.stdin:
        first.stdin.write(cloudpickle.dumps(work))
    wait_for(lambda: len(chunks(stalling_study.kept)) >= 2)
    first.kill()
    first.wait()
    kept = chunks(stalling_study.kept)
    stalling_study.release()
    assert same(work(), stalling_study.run(workers=1))
    assert kept.items() < chunks(stalling_study.kept).items()


def test_a_frozen_program_runs_the_chunks_itself(monkeypatch):
    processes = []

    def generator(rng):
        processes.append(os.getpid())
        return poa.Game({"r": 1}, {"a": {"actions": [["r"]]}}, "coverage")

    monkeypatch.setattr(sys, "frozen", True, raising=False)
    poa.study(generator, 200, workers=2)
    assert processes.count(os.getpid()) >= 200


def test_other_parameters_may_not_resume_and_a_damaged_chunk_is_run_again(tmp_path):
    first = poa.vehicle_target_study(10, checkpoint=tmp_path)
    for key, value in {"seed": 1, "p": 0.5, "mechanisms": ["es"], "instances": 11}.items():
        with pytest.raises(poa.InputError, match=rf"other parameters \({key} was"):
            poa.vehicle_target_study(**{"instances": 10, key: value}, checkpoint=tmp_path)
    (chunk,) = chunks(tmp_path)
    chunk.write_bytes(chunk.read_bytes()[:200])
    assert same(poa.vehicle_target_study(10, checkpoint=tmp_path), first)


@pytest.mark.long
def test_dask_gives_the_local_numbers_even_if_a_worker_is_killed(local, stalling_study, start, tmp_path):
    distributed = pytest.importorskip("distributed")
    file, shared = (
        tmp_path / "scheduler.json",
        ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"],
    )
    start("dask", "scheduler", "--port=0", f"--scheduler-file={file}", *shared)
    wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    workers = [start("dask", "worker", address, "--nthreads=1", "--no-nanny", *shared) for _ in range(2)]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    assert same(poa.caching_study(INSTANCES, scheduler=address, **SMALL), local)

    options = [f"--{key}={value}" for key, value in SMALL.items()]
    command = ["pyomo-poa", "study", "caching", "--json", f"--instances={INSTANCES}", *options]
    printed = subprocess.check_output([*command, f"--scheduler={address}"], env=ENVIRONMENT)
    assert json.loads(printed)["summary"] == local.summary

    with ThreadPoolExecutor(1) as background:
        running = background.submit(stalling_study.run, scheduler=address, checkpoint=stalling_study.kept)
        wait_for(lambda: len(chunks(stalling_study.kept)) >= 2)
        workers[0].kill()
        stalling_study.release()
        assert same(running.result(), stalling_study.run(workers=1))


def test_an_error_cancels_the_chunks_that_wait():
    futures = []

    class FailsFirst(Executor):
        def submit(self, work):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_exception(ZeroDivisionError())
            return futures[-1]

    with pytest.raises(ZeroDivisionError):
        poa.vehicle_target_study(10_000, executor=FailsFirst())
    assert [future.cancelled() for future in futures] == [False, True, True, True, True]


@pytest.mark.long
def test_a_lost_scheduler_is_a_clear_error_and_the_run_resumes(stalling_study):
    distributed = pytest.importorskip("distributed")
    run = partial(stalling_study.run, checkpoint=stalling_study.kept)
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
    )
    with cluster, ThreadPoolExecutor(1) as background:
        running = background.submit(run, scheduler=cluster.scheduler_address)
        wait_for(lambda: chunks(stalling_study.kept))
        cluster.sync(cluster.scheduler.close)
        stalling_study.release()
        with pytest.raises(poa.PoaError, match=r"scheduler.*resumes"):
            running.result()
    assert 0 < len(chunks(stalling_study.kept)) < 10
    assert same(run(workers=1), stalling_study.run(workers=1))


def python(code, **environment):
    command = [sys.executable, "-c", "import pyomo_poa as poa\n" + textwrap.dedent(code)]
    variables = {**ENVIRONMENT, "PYTHONPATH": str(ROOT / "tests"), **environment}
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_a_study_with_optima_on_threads():
    options = {"nodes": 6, "items": 30, "capacity": 2, "optimum_sample": 6}
    with ThreadPoolExecutor(2) as pool:
        threaded = poa.caching_study(6, executor=pool, **options)
    assert threaded.summary == poa.caching_study(6, workers=1, **options).summary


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
