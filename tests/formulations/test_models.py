"""Each file in models/ gives the known answer, under `pyomo solve` as in Python."""

import re

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT, pyomo
from helpers.marks import every_solver
from helpers.model_runs import edited_text, param_by_load, printed_figure
from helpers.reference_programs import reference_one_round, reference_poa
from pyomo_poa.solving.solver_table import find_solver

W = [1, 1.5, 1.75]
F = [1, 0.75, 0.5]

# By file, the answer for the data that its docstring names.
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
MODEL_FILES = sorted(path.stem for path in (ROOT / "models").glob("*.py"))
WITHOUT_NATIVE_METHOD = ["coarse_correlated", "optimum", "worst_equilibrium", "one_round_design"]


def documented_command(name):
    """Return the `pyomo solve` command in the docstring of a model file."""
    text = (ROOT / "models" / f"{name}.py").read_text()
    return re.search("pyomo solve .*", text)[0]


@pytest.mark.parametrize("name", MODEL_FILES)
def test_the_command_in_a_model_file_prints_the_known_answer(folder, name):
    output = pyomo(documented_command(name))
    assert printed_figure(output) == pytest.approx(ANSWERS[name]())


@pytest.mark.parametrize("name", [name for name in MODEL_FILES if name not in WITHOUT_NATIVE_METHOD])
def test_the_native_solver_prints_the_known_answer(folder, name):
    output = pyomo(documented_command(name).replace("highs", "poa_native"))
    assert printed_figure(output) == pytest.approx(ANSWERS[name]())


@pytest.mark.parametrize("name", MODEL_FILES)
def test_pyomo_converts_a_model_file(folder, name):
    pyomo(documented_command(name).replace("solve --solver=highs", "convert --output=model.lp"))
    assert "s.t." in (folder / "model.lp").read_text()


RELEASE_1_FILE = """
import pyomo_poa as poa

model = poa.abstract_model("design", layout="latencies")


def pyomo_postprocess(options, instance, results):
    print(poa.answer(instance, results))
"""


@pytest.mark.parametrize("model_file", ["release_1.py", "models/tolls_design.py"])
def test_the_toll_design_of_either_release_solves_a_steep_latency(folder, model_file):
    (folder / "release_1.py").write_text(RELEASE_1_FILE)
    latency = param_by_load("t", [j**7 for j in range(1, 13)], with_basis_index=True)
    tolls = param_by_load("toll", [1] * 12, with_basis_index=True)
    (folder / "p.dat").write_text(f"param n := 12; {latency} {tolls}")
    output = pyomo(f"pyomo solve --solver=highs {model_file} p.dat")
    assert printed_figure(output) == pytest.approx(poa.design_tolls("power:7", n=12, exact=True).poa)


@pytest.mark.parametrize(
    ("name", "data", "old", "new"),
    [
        ("design", "problem", "a * f(a + x)", "0.9 * a * f(a + x)"),
        ("evaluate", "problem", "a * f(a + x)", "1.1 * a * f(a + x)"),
        ("worst_equilibrium", "game", "m.tie_slack[i] >=", "1 >="),
    ],
)
def test_an_edited_copy_runs_and_is_not_certified(folder, name, data, old, new):
    (folder / "mine.py").write_text(edited_text(name, {old: new}))
    output = pyomo(f"pyomo solve --solver=highs mine.py data/{data}.dat")
    assert re.search(r"differs from the original at (row|content)\[.*not checked independently", output)
    assert "no mechanism does better" not in output
    if name != "design":  # which prints the proved PoA of the mechanism that it found
        assert not re.search("^(PoA|welfare)", output, re.MULTILINE)


def test_the_mips_tell_a_bad_equilibrium_from_the_optimum(folder, solver):
    text = (folder / "data/game.dat").read_text()
    (folder / "bad.dat").write_text(text.replace("1 1  2 0.6", "1 1  2 2"))
    enumerated = poa.check(poa.read_game("bad.dat"), method="enumeration")
    assert enumerated.worst_equilibrium < enumerated.optimum

    expected_welfare = {"optimum": enumerated.optimum, "worst-equilibrium": enumerated.worst_equilibrium}
    for program, welfare in expected_welfare.items():
        instance = poa.abstract_model(program).create_instance("bad.dat")
        results = pyo.SolverFactory(find_solver(solver).pyomo_name).solve(instance)
        assert poa.answer(instance, results).welfare == pytest.approx(welfare)


def test_glpk_passes_the_check_within_its_own_tolerance(folder, installed):
    if "glpk" not in installed:
        pytest.skip("glpk is not installed")
    output = pyomo("pyomo solve --solver=glpk models/worst_equilibrium.py data/game.dat")
    assert printed_figure(output) == 2.24


@pytest.mark.parametrize("solver_name", ["highs", "poa_native"])
def test_the_epsilon_design_allows_a_negative_f_at_epsilon_zero(folder, solver_name):
    (folder / "p.dat").write_text("param n := 2; param w := 1 1 5  1 2 1;")
    output = pyomo(f"pyomo solve --solver={solver_name} models/epsilon_design.py p.dat")
    assert printed_figure(output) == pytest.approx(0.4)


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


@pytest.mark.parametrize(
    ("files", "line"),
    [
        ("models/design.py data/problem.dat", r"solver +highs\b"),
        ("models/optimum.py data/game.dat", r"bound +\S+ \(reported by HiGHS,"),
    ],
)
def test_pyomo_solve_prints_the_name_of_its_solver(folder, files, line):
    output = pyomo(f"pyomo solve --solver=highs {files}")
    assert re.search(f"(?m)^{line}", output)
