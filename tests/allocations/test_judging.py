"""Answers of a solver that are refused."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.solver_run import SolverRun

NEAR_TIE = poa.Game({"a": 1, "b": 1 - 1e-8}, {"x": {"actions": [["a"], ["b"]]}}, "coverage", "es")


def test_a_game_is_never_called_infeasible(monkeypatch):
    infeasible = SolverRun("highs", poa.Status.INFEASIBLE, raw_status="", objective=None)
    monkeypatch.setattr(Session, "solve", lambda *_, **__: infeasible)
    with pytest.raises(poa.SolverError, match="HiGHS found no solution, though") as error:
        poa.check(NEAR_TIE, method="mip")
    assert "infeasible" not in str(error.value)


def test_a_near_tie_from_your_own_solve_is_not_passed_off_as_an_equilibrium():
    instance = poa.build_model("worst-equilibrium", NEAR_TIE)
    instance.pick[1, 1].fix(0)
    with pytest.raises(poa.SolverError, match="an equilibrium only within its tolerance"):
        poa.answer(instance, pyo.SolverFactory("highs").solve(instance))
