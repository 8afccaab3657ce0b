import pyomo.environ as pyo
import pytest
from support import HARD_SHAPES, basis

import pyomo_poa as poa
from pyomo_poa.solving.session import Session


def solvers_own(result):
    return 1 / result.run.objective


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_a_named_solver_is_right_or_fails_clearly(solver, shape):
    answered = 0
    for seed in range(3):
        w = basis(shape, seed, 16)
        try:
            result = poa.design(w, solver=solver)
        except poa.SolverError as error:
            assert solver in str(error)
        else:
            assert result.solver == solver
            assert solvers_own(result) == pytest.approx(poa.design(w, exact=True).poa, rel=1e-6, abs=0)
            answered += 1
    assert answered >= 2


def test_rescaling_saves_a_steep_basis():
    assert solvers_own(poa.design("power:12", n=30, solver="highs")) == pytest.approx(
        30.0**-11, rel=1e-6, abs=0
    )


def test_a_lying_solver_is_an_error_and_auto_says_that_it_moved_on(monkeypatch):
    honest = Session.solve

    def lie(self, instance, **options):
        run = honest(self, instance, **options)
        for variable in instance.component_data_objects(pyo.Var):
            variable.value *= 1.001
        return run

    monkeypatch.setattr(Session, "solve", lie)
    with pytest.raises(poa.SolverError, match=r"highs failed the check.*rescaled"):
        poa.design([1, 2, 2], solver="highs")
    with pytest.raises(poa.SolverError, match="failed the check"):
        poa.design([1, 2, 2], form="reduced")
    result = poa.design([1, 2, 2])
    assert (result.solver, result.poa) == ("native", pytest.approx(9 / 11))
    assert "highs failed the check" in result.notes[0]
