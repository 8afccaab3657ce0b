import pytest

import pyomo_poa as poa
from helpers.seeded_bases import HARD_SHAPES, basis
from helpers.solver_answers import scale_solvers_values, solvers_poa


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_a_named_solver_is_right_or_fails_clearly(solver, shape):
    answered = 0
    for seed in range(3):
        w = basis(shape, seed, 16)
        try:
            result = poa.design(w, solver=solver)
        except poa.SolverError as error:
            assert solver in str(error).lower()
        else:
            assert result.solver == solver
            assert solvers_poa(result) == pytest.approx(poa.design(w, exact=True).poa, rel=1e-6, abs=0)
            answered += 1
    assert answered >= 2


def test_a_wrong_answer_of_a_named_solver_is_an_error(monkeypatch):
    scale_solvers_values(monkeypatch, 1.001)
    with pytest.raises(poa.SolverError, match=r"HiGHS failed the check.*rescaled"):
        poa.design([1, 2, 2], solver="highs")


def test_a_wrong_answer_is_an_error_where_the_native_solver_cannot_step_in(monkeypatch):
    scale_solvers_values(monkeypatch, 1.001)
    with pytest.raises(poa.SolverError, match="failed the check"):
        poa.design([1, 2, 2], form="reduced")


def test_after_a_wrong_answer_auto_takes_the_native_solver_and_says_so(monkeypatch):
    scale_solvers_values(monkeypatch, 1.001)
    result = poa.design([1, 2, 2])
    assert result.solver == "native"
    assert result.poa == pytest.approx(9 / 11)
    assert "HiGHS failed the check" in result.notes[0]
