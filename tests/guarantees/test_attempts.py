import pytest

import pyomo_poa as poa
from helpers.solver_answers import solvers_poa


def test_rescaling_saves_a_steep_basis():
    result = poa.design("power:12", n=30, solver="highs")
    assert solvers_poa(result) == pytest.approx(30.0**-11, rel=1e-6, abs=0)
