"""The process in which a large MIP runs under a time limit."""

import os
import select
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

import pyomo_poa as poa
from helpers.environment import ENVIRONMENT, ROOT
from pyomo_poa.allocations import timed_mips
from pyomo_poa.solving.child_process import child_process

HANG_SECONDS = 60

WAITING_PARENT = """
import functools, subprocess, sys, time
from pyomo_poa.solving.child_process import child_process

solver = ["sh", "-c", "exec 3> solver_pipe; exec sleep 100"]
with child_process(functools.partial(subprocess.run, solver)):
    time.sleep(100)
"""

# The files are written late, so that only the child could run them.
USERS_SCRIPT = """
import functools, os, time
from pyomo_poa.solving.child_process import child_process

open("runs", "a").write("script")
for name in ("random", "sitecustomize", "users_module"):
    open(name + ".py", "w").write("open('runs', 'a').write(__name__)")
work = functools.partial(eval, "__import__('importlib.util').util.find_spec('users_module') is None")
with child_process(work) as child:
    while child.answer() is None:
        time.sleep(0.01)
    print(child.answer())
"""


def answer_of(work):
    with child_process(work) as child:
        while child.answer() is None:
            time.sleep(0.01)
        return child.answer()


def test_a_child_that_is_still_working_is_killed_and_leaves_no_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with child_process(partial(time.sleep, 1000)) as child:
        assert child.answer() is None
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (partial(poa.design, [0]), "must be positive"),
        (partial(os._exit, 3), "status 3"),
        (partial(int, "x"), "ValueError: invalid literal"),
    ],
)
def test_a_child_reports_why_it_failed(work, message):
    with pytest.raises(poa.PoaError, match=message):
        answer_of(work)


def test_a_child_runs_none_of_the_users_files(tmp_path):
    (tmp_path / "script.py").write_text(USERS_SCRIPT)
    done = subprocess.run(
        [sys.executable, "script.py"],
        cwd=tmp_path,
        env={**ENVIRONMENT, "PYTHONPATH": os.pathsep.join([".", str(ROOT)])},
        capture_output=True,
        text=True,
        timeout=HANG_SECONDS,
    )
    assert done.stdout == "True\n", done.stderr
    assert (tmp_path / "runs").read_text() == "script"


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_child_and_its_solver_end_with_the_parent_and_leave_no_folder(name, tmp_path):
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    os.mkfifo(tmp_path / "solver_pipe")
    parent = subprocess.Popen(
        [sys.executable, "-c", WAITING_PARENT],
        cwd=tmp_path,
        env={**ENVIRONMENT, "TMPDIR": str(temporary)},
        preexec_fn=partial(signal.signal, signal.SIGHUP, signal.SIG_DFL),  # nohup would have it ignored
    )
    with open(tmp_path / "solver_pipe") as pipe:  # this waits until the solver runs
        parent.send_signal(getattr(signal, name))
        parent.wait(HANG_SECONDS)
        closed, _, _ = select.select([pipe], [], [], HANG_SECONDS)
    assert closed
    assert list(temporary.iterdir()) == []


def refuse_to_start(*_, **__):
    raise OSError("no more processes")


@pytest.mark.parametrize(
    ("target", "value"),
    [
        ("sys.frozen", True),
        ("sys.executable", ""),
        ("sys.executable", None),
        ("sys.executable", "no-such-python"),
        ("pyomo_poa.solving.child_process._start", refuse_to_start),
    ],
)
def test_the_mip_runs_in_this_process_where_no_child_can_start(target, value, monkeypatch):
    game = poa.read_game(ROOT / "data/braess.json")
    monkeypatch.setattr(timed_mips, "_IN_PROCESS_UP_TO", 0)
    monkeypatch.setattr(
        "pyomo_poa.solving.child_process._start", lambda *_: pytest.fail("a child was started")
    )
    monkeypatch.setattr(target, value, raising=False)
    best = poa.optimum(game, solver="highs", time_limit=1000)
    assert best.solver == "highs"
    assert best.bound == 498
