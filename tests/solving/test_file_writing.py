"""Every solver reads a written file as it was meant."""

import shutil

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.readers import READERS, in_cbc, in_glpsol, in_highspy
from helpers.reference_programs import reference_poa
from helpers.seeded_games import random_game


def awkward_game(scale=1):
    """Return a game whose names would break the labels of a file."""
    values = {"end": 1 * scale, "st": 0.4 * scale, "北": 0.7 * scale, "=1+1": 0.2 * scale}
    return poa.Game(values, dict.fromkeys(("a b", "a_b"), {"choose": 2, "from": list(values)}), [1, 3], "es")


W = [1, 3, 2, 5]
# How to build each model, and its optimum.
MODELS = {
    "evaluate": (lambda: poa.build_model("evaluate", W, "mc"), 4),
    "reduced evaluate": (lambda: poa.build_model("evaluate", "coverage", "es", n=5, form="reduced"), 1.8),
    "primal": (lambda: poa.build_model("primal", W, "mc"), 4),
    "design": (lambda: poa.build_model("design", [1e-9 * v for v in W]), 1 / reference_poa(W)),
    "one agent": (lambda: poa.build_model("design", [2]), 1),
    "reduced design": (lambda: poa.build_model("design", [1, 2, 2], form="reduced"), 1.25),
    "covering": (lambda: poa.build_model("design", "coverage", n=6, form="covering"), 1631 / 1031),
    "steep": (lambda: poa.build_model("design", "power:12", n=10), 1e11),
    "bases": (lambda: poa.build_model("design", [[1, 1, 1], [1, 2, 2]]), 11 / 7),
    "tolls": (lambda: poa.build_model("evaluate", poa.congestion_problem("polynomial:2", n=8)), 12 / 115),
    "constant tolls": (
        lambda: poa.build_model("constant-tolls", poa.congestion_problem("polynomial:2", n=20)),
        3 / 16,
    ),
    "game": (lambda: poa.build_model("optimum", awkward_game()), 5.1),
    "tiny game": (lambda: poa.build_model("optimum", awkward_game(1e-9)), 5.1e-9),
    "random game": (lambda: poa.build_model("optimum", poa.Game(*random_game(2))), None),
}


@pytest.mark.parametrize("reader", [in_highspy, in_glpsol, in_cbc])
@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("name", MODELS)
def test_every_file_gives_the_same_optimum_everywhere(name, kind, reader, tmp_path):
    if reader is not in_highspy and not shutil.which(reader.__name__.removeprefix("in_")):
        pytest.skip("the solver is not installed")
    build, expected = MODELS[name]
    if expected is None:
        expected = poa.check(poa.Game(*random_game(2)), "es").optimum
    written = poa.export(build(), tmp_path / f"model.{kind}")
    assert reader(tmp_path / f"model.{kind}") * written.factor == pytest.approx(expected, rel=1e-7, abs=0)


def test_our_names_stay_readable(tmp_path):
    poa.export(poa.build_model("design", [1, 2]), tmp_path / "d.LP")
    text = (tmp_path / "d.LP").read_text()
    for name in ("f(2)", "mu", "row(1_0_1)"):
        assert name in text


def test_a_flipped_sign_is_told_and_leaves_the_instance_as_it_was(tmp_path):
    primal = poa.build_model("primal", [1, 2], "es")
    assert "sign is flipped" in str(poa.export(primal, tmp_path / "p.mps"))
    assert not primal.objective.is_minimizing()


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("name", ["st", "End", "max", "bounds", "free", "inflow", "RHS", "e1"])
def test_a_variable_may_be_named_like_a_keyword(name, kind, solver, tmp_path):
    m = pyo.ConcreteModel()
    variable = pyo.Var(bounds=(0, 9))
    m.add_component(name, variable)
    m.cap = pyo.Constraint(expr=2 * variable <= 3)
    m.gain = pyo.Objective(expr=variable, sense=pyo.maximize)
    written = poa.export(m, tmp_path / f"m.{kind}")
    assert READERS[solver](tmp_path / f"m.{kind}") * written.factor == pytest.approx(1.5)
