"""Pyomo's own interfaces work in several threads, and with no console."""

import sys

import pytest

import pyomo_poa as poa
from helpers.environment import SOLVERS
from helpers.fresh_python import run_python


def test_pyomos_own_interfaces_take_turns():
    printed = run_python("""
        import pyomo_poa as poa
        from concurrent.futures import ThreadPoolExecutor
        with ThreadPoolExecutor(2) as pool:
            results = pool.map(lambda n: poa.design("coverage", n=n, solver="appsi_highs"), range(3, 12))
        print({result.solver for result in results})
    """)
    assert printed == "{'appsi_highs'}\n"


@pytest.mark.parametrize("name", [*SOLVERS, "appsi_highs"])
def test_everything_works_with_no_console(name, installed, monkeypatch, tmp_path):
    if name in SOLVERS and name not in installed:
        pytest.skip(f"{name} is not installed")
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert poa.design([1, 2, 2], solver=name).run.objective == pytest.approx(11 / 9)
    assert poa.export(poa.build_model("design", [1, 2]), tmp_path / "m.mps").rows == 9
    assert poa.vehicle_target_study(5, vehicles=3, progress=True).summary
    assert sys.stdout is None
