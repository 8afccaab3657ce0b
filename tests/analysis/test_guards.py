"""Checks and figures that are easy to break without any answer looking wrong."""

from dataclasses import replace

import numpy as np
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


def test_the_experiment_shows_a_solvers_own_error(monkeypatch):
    off_by(1 + 5e-7, monkeypatch)
    (row,) = poa.compare_solvers([1, 2, 2], solvers=["highs"], forms=["full"]).rows
    assert row["error"] == pytest.approx(9 / 11 * 5e-7, rel=1e-3)


def test_the_reduced_design_keeps_f_falling():
    m = poa.build_model("design", "coverage", n=3, form="reduced")
    m.rising = pyo.Constraint(expr=m.f[3] >= m.f[2] + 0.01)
    with pytest.raises(poa.SolverError, match="infeasible"):
        poa.solve(m)


def test_a_random_order_is_not_round_robin():
    game = poa.Game(
        {"big": 1, "small": 0.1}, dict.fromkeys("ab", {"actions": [["big"], ["small"]]}), "coverage"
    )
    start = {"a": ["small"], "b": ["small"]}

    def winners(order):
        ends = (poa.equilibrium(game, "mc", start=start, order=order, seed=seed) for seed in range(12))
        return {agent for end in ends for agent, held in end.allocation.items() if held == ["big"]}

    assert (winners("round-robin"), winners("random")) == ({"a"}, {"a", "b"})


def test_a_study_counts_the_games_below_their_guarantee():
    study = poa.vehicle_target_study(20, mechanisms="es")
    measures = study.variants[0].measures.copy()
    measures[:3, 0, 0] = 0
    broken = replace(study, variants=(replace(study.variants[0], measures=measures),))
    assert (study.summary[0]["below_guarantee"], broken.summary[0]["below_guarantee"]) == (0, 3)


def test_the_most_rounds_are_the_most():
    study = poa.caching_study(30, nodes=20, items=100, capacity=3, mechanisms="es")
    rounds = study.to_frame()["rounds"]
    assert study.summary[0]["most_rounds"] == rounds.max() > rounds.min()


def test_the_curvature_row_of_compare(cli_json):
    assert cli_json("compare -w 1,1.5")["rows"][-1] == {
        "mechanism": "curvature-bound",
        "poa": pytest.approx(1 - 0.5 / np.e),
    }


def test_a_range_includes_its_end(cli_json):
    assert [
        row["n"]
        for row in cli_json("sweep -w power:2 -n 1:5:2 -m es")["rows"]
        if row["mechanism"] == "equal-share"
    ] == [1, 3, 5]
