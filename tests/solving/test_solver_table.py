import pytest

import pyomo_poa as poa
from pyomo_poa.solving import solver_table


def test_a_missing_solver_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(
        solver_table.SOLVERS,
        "glpk",
        solver_table.Solver(name="glpk", pyomo_name="no-such-program", install="apt install glpk-utils"),
    )
    with pytest.raises(poa.SolverError, match=r"apt install glpk-utils.*Available: auto, native, highs"):
        poa.design([1, 2], solver="glpk")


def test_an_unknown_solver_logs_no_traceback(capfd):
    with pytest.raises(poa.InputError, match="unknown solver 'hihgs'"):
        poa.design([1, 2], solver="hihgs")
    assert capfd.readouterr() == ("", "")


def test_another_pyomo_name_is_passed_through():
    assert poa.design([1, 2, 2], solver="appsi_highs").run.objective == pytest.approx(11 / 9)


def test_highs_may_not_ignore_a_misspelt_option():
    with pytest.raises(poa.InputError, match="presolv"):
        poa.design([1, 2], solver="highs", solver_options={"presolv": "on"})
