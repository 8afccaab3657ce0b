import gc
import json
import os
import shutil
import sys
from collections import namedtuple

import pytest
from hypothesis import settings

from helpers.environment import ROOT, SOLVERS
from pyomo_poa.cli.program import run
from pyomo_poa.solving.solver_table import installed_solvers

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "Agg"
gc.set_threshold(50_000)  # with all our libraries loaded, a full collection is slow

Done = namedtuple("Done", "status out err")


def pytest_collection_finish():
    """Keep the libraries and the collected tests out of the collections that `compare_solvers` forces."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Under POA_NO_SKIPS, as in CI, a missing solver is a failure."""
    report = yield
    if report.skipped and os.environ.get("POA_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which CI forbids: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    pyplot = sys.modules.get("matplotlib.pyplot")
    if pyplot is not None:
        pyplot.close("all")


@pytest.fixture(scope="session")
def installed():
    return installed_solvers()


@pytest.fixture(params=SOLVERS)
def solver(request, installed):
    if request.param not in installed:
        pytest.skip(f"{request.param} is not installed")
    return request.param


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A scratch working directory with copies of data/ and models/."""
    for name in ("data", "models"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(folder, capsys):
    def call(line, *more):
        status = run([*line.split(), *more])
        return Done(status, *capsys.readouterr())

    return call


@pytest.fixture
def cli_json(cli):
    def call(line, *more):
        done = cli(line, *more, "--json")
        assert done.status == 0, done.err
        return json.loads(done.out, parse_constant=pytest.fail)

    return call
