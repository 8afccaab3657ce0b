import json
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import cloudpickle
import pytest

import pyomo_poa as poa
from helpers.environment import ENVIRONMENT
from helpers.study_references import have_same_measures

STUDY_OPTIONS = {"nodes": 50, "items": 5000, "radius": 100, "seed": 4}  # 100 games a chunk
INSTANCES = 2000


@pytest.fixture(scope="module")
def study_in_this_process():
    return poa.caching_study(INSTANCES, workers=1, **STUDY_OPTIONS)


@pytest.fixture
def start_process():
    """A function that starts a process, which is killed after the test."""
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


def chunk_files(folder):
    """Return when each finished chunk was written, by its path."""
    return {path: path.stat().st_mtime_ns for path in folder.glob("chunk-*.npy")}


@pytest.mark.long
def test_any_number_of_workers_gives_the_same_numbers(study_in_this_process):
    assert have_same_measures(poa.caching_study(INSTANCES, workers=3, **STUDY_OPTIONS), study_in_this_process)
    with ThreadPoolExecutor(2) as threads:
        assert have_same_measures(
            poa.caching_study(INSTANCES, executor=threads, **STUDY_OPTIONS), study_in_this_process
        )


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
def test_a_killed_run_resumes(stalling_study, start_process):
    work = partial(stalling_study.run, workers=2, checkpoint=stalling_study.kept)
    first = start_process(
        sys.executable, "-c", "import pickle, sys; pickle.load(sys.stdin.buffer)()", stdin=subprocess.PIPE
    )
    with first.stdin:
        first.stdin.write(cloudpickle.dumps(work))
    wait_for(lambda: len(chunk_files(stalling_study.kept)) >= 2)
    first.kill()
    first.wait()
    files_before = chunk_files(stalling_study.kept)
    stalling_study.release()
    assert have_same_measures(work(), stalling_study.run(workers=1))
    assert files_before.items() < chunk_files(stalling_study.kept).items()


@pytest.mark.long
def test_dask_gives_the_local_numbers_even_if_a_worker_is_killed(
    study_in_this_process, stalling_study, start_process, tmp_path
):
    distributed = pytest.importorskip("distributed")
    scheduler_file = tmp_path / "scheduler.json"
    local_only = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    start_process("dask", "scheduler", "--port=0", f"--scheduler-file={scheduler_file}", *local_only)
    wait_for(lambda: scheduler_file.exists() and scheduler_file.read_text().rstrip().endswith("}"))
    address = json.loads(scheduler_file.read_text())["address"]
    workers = [
        start_process("dask", "worker", address, "--nthreads=1", "--no-nanny", *local_only) for _ in range(2)
    ]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    assert have_same_measures(
        poa.caching_study(INSTANCES, scheduler=address, **STUDY_OPTIONS), study_in_this_process
    )

    options = [f"--{key}={value}" for key, value in STUDY_OPTIONS.items()]
    command = ["pyomo-poa", "study", "caching", "--json", f"--instances={INSTANCES}", *options]
    printed = subprocess.check_output([*command, f"--scheduler={address}"], env=ENVIRONMENT)
    assert json.loads(printed)["summary"] == study_in_this_process.summary

    with ThreadPoolExecutor(1) as background:
        running = background.submit(stalling_study.run, scheduler=address, checkpoint=stalling_study.kept)
        wait_for(lambda: len(chunk_files(stalling_study.kept)) >= 2)
        workers[0].kill()
        stalling_study.release()
        assert have_same_measures(running.result(), stalling_study.run(workers=1))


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
        wait_for(lambda: chunk_files(stalling_study.kept))
        cluster.sync(cluster.scheduler.close)
        stalling_study.release()
        with pytest.raises(poa.PoaError, match=r"scheduler.*resumes"):
            running.result()
    assert 0 < len(chunk_files(stalling_study.kept)) < 10
    assert have_same_measures(run(workers=1), stalling_study.run(workers=1))
