"""Reading a solver's own PoA, and making it get that wrong."""

import pyomo.environ as pyo

from pyomo_poa.solving.session import Session


def solvers_poa(result):
    """Return the PoA that the Pyomo solver itself reported."""
    return 1 / result.run.objective


def scale_solvers_values(monkeypatch, factor):
    """Make every solver return its variables multiplied by this factor."""
    honest_solve = Session.solve

    def solve_and_scale(session, instance, **options):
        run = honest_solve(session, instance, **options)
        for variable in instance.component_data_objects(pyo.Var):
            variable.value *= factor
        return run

    monkeypatch.setattr(Session, "solve", solve_and_scale)
