"""Where the checkout lies, which solvers are tried, and how a `pyomo` command is run."""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOLVERS = os.environ.get("POA_SOLVERS", "highs,glpk,cbc,scip").split(",")
ENVIRONMENT = {
    **os.environ,
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "MPLBACKEND": "Agg",
}


def pyomo(line):
    """Return what a `pyomo` command prints. Its process is forked from one that has done the imports."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pytest", "pyomo.environ", "pyomo_poa.instances.answer", "highspy"])
    with tempfile.NamedTemporaryFile("r") as output:
        process = context.Process(target=_run_pyomo, args=(line, output.name))
        process.start()
        process.join()
        printed = output.read()
    assert process.exitcode == 0, printed
    return printed


def _run_pyomo(line, output_path):
    from pyomo.scripting.pyomo_main import main_console_script

    os.dup2(os.open(output_path, os.O_WRONLY), 1)
    sys.argv = line.split()
    sys.exit(main_console_script())
