import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import ENVIRONMENT

import pyomo_poa as poa

SMALL = {"nodes": 50, "items": 5000, "radius": 100, "seed": 4}  # 100 games a chunk
COMMAND = [
    sys.executable,
    "-m",
    "pyomo_poa",
    "study",
    "caching",
    "--json",
    *(f"--{k}={v}" for k, v in SMALL.items()),
]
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


@pytest.mark.long
def test_a_killed_run_resumes(local, start, tmp_path):
    command = [*COMMAND, f"--instances={INSTANCES}", "--workers=2", f"--checkpoint={tmp_path}"]
    first = start(*command)
    wait_for(lambda: len(chunks(tmp_path)) >= 2)
    first.kill()
    first.wait()
    kept = chunks(tmp_path)
    assert len(kept) < INSTANCES // 100
    assert json.loads(subprocess.check_output(command))["summary"] == local.summary
    assert kept.items() < chunks(tmp_path).items()


def test_other_parameters_may_not_resume_and_a_damaged_chunk_is_run_again(tmp_path):
    first = poa.vehicle_target_study(10, checkpoint=tmp_path)
    for key, value in {"seed": 1, "p": 0.5, "mechanisms": ["es"], "instances": 11}.items():
        with pytest.raises(poa.InputError, match=rf"other parameters \({key} was"):
            poa.vehicle_target_study(**{"instances": 10, key: value}, checkpoint=tmp_path)
    (chunk,) = chunks(tmp_path)
    chunk.write_bytes(chunk.read_bytes()[:200])
    assert same(poa.vehicle_target_study(10, checkpoint=tmp_path), first)


@pytest.mark.long
def test_dask_gives_the_local_numbers_even_if_a_worker_is_killed(local, start, tmp_path):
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

    kept = tmp_path / "kept"
    run = start(
        *COMMAND,
        f"--instances={INSTANCES}",
        f"--scheduler={address}",
        f"--checkpoint={kept}",
        stdout=subprocess.PIPE,
    )
    wait_for(lambda: len(chunks(kept)) >= 2)
    workers[0].kill()
    assert len(chunks(kept)) < INSTANCES // 100
    assert json.loads(run.communicate(timeout=120)[0])["summary"] == local.summary


def test_an_error_cancels_the_chunks_that_wait():
    calls = []

    def generator(rng):
        calls.append(None)
        if len(calls) == 150:
            raise ZeroDivisionError
        time.sleep(0.001 * (len(calls) > 150))
        return poa.Game({"r": 1}, {"a": {"actions": [["r"]]}}, "coverage")

    with ThreadPoolExecutor(1) as pool, pytest.raises(ZeroDivisionError):
        poa.study(generator, 5000, executor=pool)
    assert len(calls) < 1000


@pytest.mark.long
def test_a_lost_scheduler_is_a_clear_error_and_the_run_resumes(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"instances": 400_000, "vehicles": 6, "checkpoint": tmp_path}
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:

        def close():
            while not list(tmp_path.glob("chunk-*")):
                time.sleep(0.01)
            cluster.sync(cluster.scheduler.close)

        closer = threading.Thread(target=close, daemon=True)
        closer.start()
        with pytest.raises(poa.PoaError, match=r"scheduler.*resumes"):
            poa.vehicle_target_study(scheduler=cluster.scheduler_address, **options)
        closer.join()
    assert 0 < len(list(tmp_path.glob("chunk-*"))) < 200
    resumed = poa.vehicle_target_study(workers=1, **options)
    assert resumed.summary == poa.vehicle_target_study(400_000, vehicles=6, workers=1).summary
