import pytest

import pyomo_poa as poa
from helpers.solver_answers import scale_solvers_values


def test_a_solver_must_agree_to_six_digits(monkeypatch):
    scale_solvers_values(monkeypatch, 1 + 2e-6)
    with pytest.raises(poa.SolverError, match="failed the check"):
        poa.design([1, 2, 2], solver="highs")
