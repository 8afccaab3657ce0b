import pickle

import pyomo.environ as pyo
import pytest
from support import ROOT

import pyomo_poa as poa

ROADS = poa.congestion_problem("polynomial:2", n=4)


GAME = poa.read_game(ROOT / "data/game.dat")


BUILDS = {
    "design": ("design", [1, 2, 2]),
    "bases": ("design", [[1, 1, 1], [3, 9, 6]]),
    "tolls": ("design", ROADS),
    "constant": ("constant-tolls", ROADS),
    "evaluate": ("evaluate", [2, 6, 4, 10], [7, 1, 2, 3]),
    "evaluate tolls": ("evaluate", ROADS, "marginal-cost"),
    "primal": ("primal", [2, 6, 4, 10], "mc"),
    "primal tolls": ("primal", ROADS),
    "optimum": ("optimum", GAME),
    "worst": ("worst-equilibrium", GAME),
}


def figure(found):
    return found.poa if isinstance(found, poa.Result) else found.welfare


@pytest.mark.parametrize("name", BUILDS)
def test_any_component_name_and_pickling(name, tmp_path):
    expected, instance = figure(poa.solve(poa.build_model(*BUILDS[name]))), poa.build_model(*BUILDS[name])
    for taken in (
        "program_key",
        "rules",
        "sizes",
        "utility",
        "problem",
        "normal",
        "lazy",
        "unit",
        "reach",
        "users",
    ):
        instance.add_component(taken, pyo.Param(initialize=1))
    copy = pickle.loads(pickle.dumps(instance))
    assert figure(poa.solve(copy)) == pytest.approx(expected)
    assert poa.export(copy, tmp_path / "m.lp").meaning != "your objective"


def test_an_abstract_model_and_a_lazy_instance_can_be_pickled():
    model = pickle.loads(pickle.dumps(poa.abstract_model("design", layout="latencies")))
    instance = model.create_instance(str(ROOT / "data/latencies.dat"))
    assert instance.f_scaled.ctype is instance.mu_scaled.ctype is pyo.Var
    lazy = pickle.loads(pickle.dumps(poa.build_model("design", "coverage", n=6, lazy=True, scaled=True)))
    assert poa.solve(lazy).poa == pytest.approx(1031 / 1631)
