import pickle

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT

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


# Names that our records use, or once did, for what they know of an instance.
USERS_NAMES = [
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
]


def poa_or_welfare(result):
    if isinstance(result, poa.Result):
        return result.poa
    return result.welfare


def pickled_copy(model):
    return pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize("build", BUILDS)
def test_an_instance_stays_ours_with_any_component_names_and_after_pickling(build, tmp_path):
    expected = poa_or_welfare(poa.solve(poa.build_model(*BUILDS[build])))
    instance = poa.build_model(*BUILDS[build])
    for name in USERS_NAMES:
        instance.add_component(name, pyo.Param(initialize=1))

    copy = pickled_copy(instance)
    assert poa_or_welfare(poa.solve(copy)) == pytest.approx(expected)
    assert poa.export(copy, tmp_path / "m.lp").meaning != "your objective"


def test_a_pickled_abstract_model_still_scales_its_instances():
    model = pickled_copy(poa.abstract_model("design", layout="latencies"))
    instance = model.create_instance(str(ROOT / "data/latencies.dat"))
    assert instance.f_scaled.ctype is pyo.Var
    assert instance.mu_scaled.ctype is pyo.Var


def test_a_pickled_lazy_instance_still_generates_its_rows():
    instance = pickled_copy(poa.build_model("design", "coverage", n=6, lazy=True, scaled=True))
    assert poa.solve(instance).poa == pytest.approx(1031 / 1631)
