import re

import pyomo.environ as pyo
import pytest
from support import ROOT, every_solver, pyomo, reference_one_round, reference_poa

import pyomo_poa as poa
from pyomo_poa.solving.solver_table import find_solver

W, F = [1, 1.5, 1.75], [1, 0.75, 0.5]


ANSWERS = {
    "evaluate": lambda: reference_poa(W, F),
    "evaluate_reduced": lambda: reference_poa(W, F),
    "primal": lambda: reference_poa(W, F),
    "design": lambda: reference_poa(W),
    "design_reduced": lambda: reference_poa(W),
    "design_covering": lambda: 1031 / 1631,
    "evaluate_bases": lambda: reference_poa([[1, 1, 1], [1, 2, 2]], [[1, 0.5, 0.25], [1, 1, 0.5]]),
    "design_bases": lambda: 7 / 11,
    "tolls_evaluate": lambda: 2.5,
    "tolls_primal": lambda: 2.5,
    "primal_bases": lambda: ANSWERS["evaluate_bases"](),
    "tolls_design": lambda: reference_poa([1, 4, 9, 16], sense=-1),
    "tolls_constant": lambda: 2,
    "epsilon_evaluate": lambda: reference_poa([1, 1, 1], [1, 0.5, 0.25], epsilon=0.1),
    "epsilon_design": lambda: reference_poa([1, 1, 1], epsilon=0.1),
    "epsilon_tolls_constant": lambda: 2,
    "one_round_evaluate": lambda: reference_one_round(W, F),
    "one_round_design": lambda: poa.design(W, concept="one-round").poa,
    "coarse_correlated": lambda: (
        poa.check(poa.read_game("data/game.dat"), concept="coarse-correlated").worst_equilibrium
    ),
    "optimum": lambda: 2.24,
    "worst_equilibrium": lambda: 2.24,
}


def printed(output):
    return float(re.search(r"^(?:PoA|welfare|objective) +(\S+)", output, re.MULTILINE)[1])


@pytest.mark.parametrize("path", sorted((ROOT / "models").glob("*.py")), ids=lambda path: path.stem)
def test_each_model_file_solves_and_converts(path, folder):
    command, expected = re.search("pyomo solve .*", path.read_text())[0], pytest.approx(ANSWERS[path.stem]())
    assert printed(pyomo(command)) == expected
    if "game.dat" not in command and path.stem != "one_round_design":
        assert printed(pyomo(command.replace("highs", "poa_native"))) == expected
    pyomo(command.replace("solve --solver=highs", "convert --output=model.lp"))
    assert "s.t." in (folder / "model.lp").read_text()


@pytest.mark.parametrize("scale", ["e-12", "e12"])
def test_a_model_does_not_depend_on_the_scale_of_its_data(folder, scale):
    (folder / "p.dat").write_text(f"param n := 3; param w := 1 1{scale} 2 2{scale} 3 2{scale};")
    instance = poa.abstract_model("design").create_instance("p.dat")
    pyo.SolverFactory("highs").solve(instance)
    assert pyo.value(instance.mu) == pytest.approx(11 / 9)


@pytest.mark.parametrize(
    ("form", "values", "message"),
    [
        ("full", "1 1 2 -2 3 1", r"w\(2\)"),
        ("full", "1 1 3 1", "no value"),
        ("reduced", "1 1 2 2 3 4", "j = 3"),
    ],
)
def test_a_model_refuses_bad_data(folder, form, values, message):
    (folder / "p.dat").write_text(f"param n := 3; param w := {values};")
    with pytest.raises(poa.InputError, match=message):
        poa.abstract_model("design", form=form).create_instance("p.dat")


RELEASE_1_FILE = """
import pyomo_poa as poa

model = poa.abstract_model("design", layout="latencies")


def pyomo_postprocess(options, instance, results):
    print(poa.answer(instance, results))
"""


def test_a_model_file_of_release_1_and_a_steep_latency(folder):
    (folder / "old.py").write_text(RELEASE_1_FILE)
    values = " ".join(f"1 {j} {j**7}" for j in range(1, 13))
    tolls = " ".join(f"1 {j} 1" for j in range(1, 13))
    (folder / "p.dat").write_text(f"param n := 12; param t := {values}; param toll := {tolls};")
    expected = pytest.approx(poa.design_tolls("power:7", n=12, exact=True).poa)
    assert printed(pyomo("pyomo solve --solver=highs old.py p.dat")) == expected
    assert printed(pyomo("pyomo solve --solver=highs models/tolls_design.py p.dat")) == expected


@pytest.mark.parametrize(
    ("name", "data", "old", "new"),
    [
        ("design", "problem", "a * f(a + x)", "0.9 * a * f(a + x)"),
        ("evaluate", "problem", "a * f(a + x)", "1.1 * a * f(a + x)"),
        ("worst_equilibrium", "game", "m.tie_slack[i] >=", "1 >="),
    ],
)
def test_an_edited_copy_runs_and_is_not_certified(folder, name, data, old, new):
    (folder / "mine.py").write_text((folder / f"models/{name}.py").read_text().replace(old, new))
    out = pyomo(f"pyomo solve --solver=highs mine.py data/{data}.dat")
    assert re.search(r"differs from ours at (row|content)\[.*solver's word", out)
    assert "no mechanism does better" not in out
    assert name == "design" or not re.search("^(PoA|welfare)", out, re.MULTILINE)


def test_the_worst_equilibrium_of_a_game_that_has_a_bad_one(folder, solver):
    text = (folder / "data/game.dat").read_text()
    (folder / "bad.dat").write_text(text.replace("1 1  2 0.6", "1 1  2 2"))
    game = poa.read_game("bad.dat")
    found = poa.check(game, method="enumeration")
    assert found.worst_equilibrium < found.optimum
    for program, expected in (("optimum", found.optimum), ("worst-equilibrium", found.worst_equilibrium)):
        instance = poa.abstract_model(program).create_instance("bad.dat")
        results = pyo.SolverFactory(find_solver(solver).pyomo_name).solve(instance)
        assert poa.answer(instance, results).welfare == pytest.approx(expected)


def test_glpk_passes_the_check_within_its_own_tolerance(folder, installed):
    if "glpk" not in installed:
        pytest.skip("glpk is not installed")
    assert printed(pyomo("pyomo solve --solver=glpk models/worst_equilibrium.py data/game.dat")) == 2.24


@pytest.mark.parametrize("solver_name", ["highs", "poa_native"])
def test_the_epsilon_design_allows_a_negative_f_at_epsilon_zero(folder, solver_name):
    (folder / "p.dat").write_text("param n := 2; param w := 1 1 5  1 2 1;")
    output = pyomo(f"pyomo solve --solver={solver_name} models/epsilon_design.py p.dat")
    assert printed(output) == pytest.approx(0.4)


@every_solver
@pytest.mark.parametrize(
    ("program", "tables", "expected"),
    [
        ("epsilon-design", "param w := 1 1 5  1 2 1;", 0.4),
        (
            "epsilon-design",
            "param w := 1 1 5  1 2 1; param epsilon := 0.5;",
            reference_poa([5, 1], epsilon=0.5),
        ),
        (
            "epsilon-evaluate",
            "param w := 1 1 5  1 2 1; param f := 1 1 1  1 2 -0.5;",
            reference_poa([5, 1], [1, -0.5]),
        ),
    ],
)
def test_an_epsilon_model_agrees_with_the_reference(folder, solver, program, tables, expected):
    (folder / "p.dat").write_text(f"param n := 2; {tables}")
    instance = poa.abstract_model(program).create_instance("p.dat")
    assert poa.solve(instance, solver=solver).poa == pytest.approx(expected)


@every_solver
def test_the_epsilon_constant_tolls_are_the_ordinary_ones_at_epsilon_zero(folder, solver):
    (folder / "p.dat").write_text("param n := 2; param t := 1 1 1  1 2 4;")
    instance = poa.abstract_model("epsilon-constant-tolls", layout="latencies").create_instance("p.dat")
    expected = poa.design_tolls([1, 4], constant=True, solver="native").poa
    assert poa.solve(instance, solver=solver).poa == pytest.approx(expected)


def test_the_epsilon_evaluation_refuses_a_negative_f_under_epsilon(folder):
    tables = "param w := 1 1 5  1 2 1; param f := 1 1 1  1 2 -0.5;"
    (folder / "p.dat").write_text(f"param n := 2; param epsilon := 0.1; {tables}")
    with pytest.raises(poa.InputError, match="must not be negative"):
        poa.abstract_model("epsilon-evaluate").create_instance("p.dat")
