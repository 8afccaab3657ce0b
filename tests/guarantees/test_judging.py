import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from pyomo_poa.solving.session import Session


def off_by(factor, monkeypatch):
    honest = Session.solve

    def lie(self, instance, **options):
        run = honest(self, instance, **options)
        for variable in instance.component_data_objects(pyo.Var):
            variable.value *= factor
        return run

    monkeypatch.setattr(Session, "solve", lie)


def test_a_solver_must_agree_to_six_digits(monkeypatch):
    off_by(1 + 2e-6, monkeypatch)
    with pytest.raises(poa.SolverError, match="failed the check"):
        poa.design([1, 2, 2], solver="highs")
