import signal
import subprocess
import sys
import time

import pytest
from support import ENVIRONMENT, ROOT

import pyomo_poa as poa

PIPES = {"env": ENVIRONMENT, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


@pytest.mark.parametrize(
    "launcher", [["pyomo-poa"], [sys.executable, "-m", "pyomo_poa"], [sys.executable, ROOT / "cli.py"]]
)
def test_every_launcher_is_the_same_program(launcher):
    assert (
        subprocess.run([*launcher, "--version"], **PIPES).stdout == f"pyomo-poa, version {poa.__version__}\n"
    )


@pytest.mark.parametrize("line", ["--help", "--version", "study caching --help"])
def test_help_loads_nothing_heavy(line):
    log = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pyomo_poa", *line.split()], **PIPES
    ).stderr
    loaded = {entry.split("|")[-1].strip() for entry in log.splitlines()}
    assert "click" in loaded
    assert not loaded & {"pyomo", "pandas", "numba", "matplotlib", "numpy"}


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        ["pyomo-poa", "design", "-w", "coverage", "-n", "50000", "--json"], **PIPES
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == ""


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_ends_quietly_and_keeps_the_chunks(tmp_path, workers):
    command = ["pyomo-poa", "study", "caching", f"--workers={workers}", f"--checkpoint={tmp_path}"]
    with subprocess.Popen(
        command, **PIPES, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while not list(tmp_path.glob("chunk-*")):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert [stream.strip() for stream in process.communicate(timeout=60)] == ["", ""]
    assert process.returncode == 1
