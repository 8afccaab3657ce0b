import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import pyomo_poa as poa
from helpers.environment import ENVIRONMENT
from helpers.fresh_python import run_python

STUDY_ON_TWO_WORKERS = """
import os
import pyomo_poa as poa

game = poa.Game({"r": 1}, {"a": {"actions": [["r"]]}}, "coverage")
poa.study(lambda rng: game, 101, workers=2)
assert "PYTHONSAFEPATH" not in os.environ
"""


def test_a_frozen_program_runs_the_chunks_itself(monkeypatch):
    processes = []

    def generator(rng):
        processes.append(os.getpid())
        return poa.Game({"r": 1}, {"a": {"actions": [["r"]]}}, "coverage")

    monkeypatch.setattr(sys, "frozen", True, raising=False)
    poa.study(generator, 200, workers=2)
    assert processes.count(os.getpid()) >= 200


def test_threads_find_the_same_optima():
    options = {"nodes": 6, "items": 30, "capacity": 2, "optimum_sample": 6}
    with ThreadPoolExecutor(2) as pool:
        threaded = poa.caching_study(6, executor=pool, **options)
    assert threaded.summary == poa.caching_study(6, workers=1, **options).summary


@pytest.mark.long
def test_a_study_runs_inside_a_pool_worker():
    printed = run_python("""
        import multiprocessing
        from functools import partial
        import pyomo_poa as poa
        job = partial(poa.caching_study, nodes=4, items=9, capacity=2, optimum_sample=9)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(job, [9]).summary == job(9, workers=1).summary)
            pool.close()
            pool.join()
    """)
    assert printed == "True\n"


if sys.version_info >= (3, 11):  # Python 3.10 has no PYTHONSAFEPATH

    @pytest.mark.long
    def test_no_process_of_a_study_runs_a_module_in_the_working_folder(tmp_path):
        script = tmp_path / "script.py"
        script.write_text(STUDY_ON_TWO_WORKERS)
        working_folder = tmp_path / "work"
        working_folder.mkdir()
        (working_folder / "random.py").write_text("open('ran', 'w').close()\n")
        subprocess.run([sys.executable, script], cwd=working_folder, env=ENVIRONMENT, check=True, timeout=120)
        assert not (working_folder / "ran").exists()
