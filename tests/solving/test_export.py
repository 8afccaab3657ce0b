import re
import shutil
import subprocess

import highspy
import pytest
from support import random_game, reference_poa

import pyomo_poa as poa


def in_highspy(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


def in_glpsol(path):
    out = path.with_suffix(".out")
    subprocess.run(
        ["glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o", out],
        check=True,
        capture_output=True,
    )
    assert "OPTIMAL" in out.read_text()
    return float(re.search(r"Objective: .* = (\S+)", out.read_text())[1])


def in_cbc(path):
    out = path.with_suffix(".out")
    subprocess.run(["cbc", path, "solve", "solution", out], check=True, capture_output=True)
    return float(re.match(r"Optimal - objective value (\S+)", out.read_text())[1])


def awkward_game(scale=1):
    values = {"end": 1 * scale, "st": 0.4 * scale, "北": 0.7 * scale, "=1+1": 0.2 * scale}
    return poa.Game(values, dict.fromkeys(("a b", "a_b"), {"choose": 2, "from": list(values)}), [1, 3], "es")


W = [1, 3, 2, 5]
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
    expected = expected or poa.check(poa.Game(*random_game(2)), "es").optimum
    written = poa.export(build(), tmp_path / f"model.{kind}")
    assert reader(tmp_path / f"model.{kind}") * written.factor == pytest.approx(expected, rel=1e-7, abs=0)


def test_names_are_readable_and_a_flipped_sign_is_told(tmp_path):
    poa.export(poa.build_model("design", [1, 2]), tmp_path / "d.LP")
    assert all(name in (tmp_path / "d.LP").read_text() for name in ("f(2)", "mu", "row(1_0_1)"))
    primal = poa.build_model("primal", [1, 2], "es")
    assert "sign is flipped" in str(poa.export(primal, tmp_path / "p.mps"))
    assert not primal.objective.is_minimizing()


def test_a_model_that_is_too_large_or_partial_is_refused(tmp_path):
    with pytest.raises(poa.InputError, match="without the whole model"):
        poa.build_model("design", "coverage", n=5000)
    with pytest.raises(poa.InputError, match="lazy"):
        poa.export(poa.build_model("design", [1, 2], lazy=True), tmp_path / "d.lp")
