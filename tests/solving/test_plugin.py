"""Pyomo knows our solver as `poa_native`, and our command line as `pyomo poa`."""

import subprocess

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import ENVIRONMENT
from helpers.fresh_python import run_python
from pyomo_poa.solving.values import violation

ROADS = poa.congestion_problem("polynomial:2", n=5)


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize(
    ("program", "problem", "mechanism", "form"),
    [
        ("design", [2, 6, 4, 10], None, "full"),
        ("design", [[1, 1, 1], [3, 9, 6]], None, "full"),
        ("design", [1, 1.5, 1.75], None, "reduced"),
        ("design", [3, 3, 3], None, "covering"),
        ("design", ROADS, None, "full"),
        ("constant-tolls", ROADS, None, "full"),
        ("evaluate", [2, 6, 4, 10], [7, 1, 2, 3], "full"),
        ("evaluate", [1, 1.5, 1.75], "es", "reduced"),
        ("evaluate", ROADS, "marginal-cost", "full"),
        ("primal", [2, 6, 4, 10], "mc", "full"),
        ("primal", ROADS, None, "full"),
    ],
)
def test_the_plugin_loads_an_optimal_point(program, problem, mechanism, form, scaled):
    instance = poa.build_model(program, problem, mechanism, form=form, scaled=scaled)
    twin = instance.clone()
    assert pyo.check_optimal_termination(pyo.SolverFactory("poa_native").solve(instance))
    pyo.SolverFactory("highs").solve(twin)
    assert violation(instance) is None
    assert pyo.value(instance.mu) == pytest.approx(pyo.value(twin.mu))


def run_pyomo(line):
    return subprocess.run(["pyomo", *line.split()], env=ENVIRONMENT, capture_output=True, text=True)


def test_pyomo_poa_runs_our_commands():
    assert "9/11" in run_pyomo("poa design --welfare 1,2,2 --exact").stdout


def test_pyomo_poa_shows_our_help():
    assert "worst-case" in run_pyomo("poa --help").stdout


def test_pyomo_poa_ends_with_our_exit_status():
    assert run_pyomo("poa design --welfare 1,0").returncode == 2


def test_our_command_makes_pyomo_import_nothing_heavy():
    printed = run_python("""
        import sys, pyomo.environ
        before = set(sys.modules)
        import pyomo_poa.cli.pyomo_command
        print(*set(sys.modules) - before)
    """)
    assert set(printed.split()).isdisjoint({"numpy", "click", "pandas", "numba", "pyomo_poa.theory"})
