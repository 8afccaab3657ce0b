"""The whole models agree with the native solver, with nothing of ours between the model and the solver."""

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import pyomo
from helpers.model_runs import equal_share_data, param_by_load, printed_figure
from pyomo_poa.modelling import scale_if_extreme

pytestmark = pytest.mark.long

BASES = {
    "log": lambda j: np.log2(1 + j),
    "power 0.3": lambda j: j**0.3,
    "power 0.5": lambda j: j**0.5,
    "power 0.7": lambda j: j**0.7,
    "harmonic": lambda j: np.cumsum(1 / j),
    "coverage": np.ones_like,
    "detection": lambda j: 1 - 0.7**j,
    "capped": lambda j: np.minimum(j, 3),
    "power 2": lambda j: j**2,
    "falling": lambda j: 1 / j,
}


def basis(name, n):
    return BASES[name](np.arange(1.0, n + 1))


def design(w):
    """Return a whole model, and the PoA that the native solver proves. So do the functions below."""
    return poa.build_model("design", w), poa.design(w, solver="native").poa


def evaluation(w):
    return poa.build_model("evaluate", w, "equal-share"), poa.evaluate(w, "equal-share", solver="native").poa


def evaluation_of_the_optimum(w):
    best = poa.design(w, solver="native")
    return poa.build_model("evaluate", w, best.mechanism), best.poa


def primal(w):
    best = poa.design(w, solver="native")
    return poa.build_model("primal", w, best.mechanism), best.poa


def two_bases(w):
    return design([w, np.sqrt(w)])


def epsilon_design(w):
    return poa.build_model("design", w, epsilon=0.1), poa.design(w, epsilon=0.1, solver="native").poa


def epsilon_design_at_zero(w):
    return poa.build_model("epsilon-design", w), poa.design(w, solver="native").poa


def tolls(t):
    return poa.build_model("design", poa.congestion_problem(t)), poa.design_tolls(t, solver="native").poa


def constant_tolls(t):
    instance = poa.build_model("constant-tolls", poa.congestion_problem(t))
    return instance, poa.design_tolls(t, constant=True, solver="native").poa


def solved_poa(instance, solver):
    results = pyo.SolverFactory(solver).solve(instance)
    pyo.assert_optimal_termination(results)
    return 1 / pyo.value(instance.mu)


@pytest.mark.parametrize(("name", "n"), [("log", 80), ("power 0.3", 140), ("power 0.5", 160)])
def test_pyomo_solve_prints_the_poa_of_a_large_design(folder, name, n):
    w = basis(name, n)
    (folder / "p.dat").write_text(f"param n := {n}; {param_by_load('w', w.tolist())}")
    output = pyomo("pyomo solve --solver=highs models/design.py p.dat")
    assert printed_figure(output) == pytest.approx(poa.design(w, solver="native").poa)


@pytest.mark.parametrize("n", [35, 65])
@pytest.mark.parametrize("name", BASES)
@pytest.mark.parametrize("program", [design, evaluation])
def test_highs_solves_a_grid_of_bases(program, name, n):
    instance, expected = program(basis(name, n))
    assert solved_poa(instance, "highs") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("program", "name", "n"),
    [
        (design, "harmonic", 115),
        (design, "power 0.5", 115),
        (design, "log", 200),
        (design, "coverage", 200),
        (evaluation, "detection", 200),
        (evaluation_of_the_optimum, "power 0.5", 200),
    ],
)
def test_highs_solves_a_large_model(program, name, n):
    instance, expected = program(basis(name, n))
    assert solved_poa(instance, "highs") == pytest.approx(expected)


@pytest.mark.parametrize("name", ["power 0.5", "harmonic", "power 2"])
@pytest.mark.parametrize(
    "program", [primal, two_bases, epsilon_design, epsilon_design_at_zero, tolls, constant_tolls]
)
def test_highs_solves_the_other_programs(program, name):
    instance, expected = program(basis(name, 47))
    assert solved_poa(instance, "highs") == pytest.approx(expected)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    ("program", "name", "n"),
    [(design, "log", 80), (design, "harmonic", 60), (design, "power 0.7", 35), (evaluation, "log", 60)],
)
def test_highs_solves_an_exported_file(tmp_path, program, name, n, suffix):
    instance, expected = program(basis(name, n))
    path = tmp_path / f"model.{suffix}"
    poa.export(instance, path)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert 1 / highs.getObjectiveValue() == pytest.approx(expected)


@pytest.mark.parametrize("name", BASES)
@pytest.mark.parametrize("program", [design, evaluation])
@pytest.mark.parametrize("solver", ["glpk", "cbc"], indirect=True)
def test_glpk_and_cbc_solve_a_smaller_grid(solver, program, name):
    instance, expected = program(basis(name, 35))
    assert solved_poa(instance, solver) == pytest.approx(expected)


@pytest.mark.parametrize(("name", "n"), [("log", 26), ("power 0.7", 21), ("capped", 31), ("coverage", 45)])
@pytest.mark.parametrize("solver", ["scip"], indirect=True)
def test_scip_solves_a_design_within_its_bounds(solver, name, n):
    instance, expected = design(basis(name, n))
    assert solved_poa(instance, "scip_direct") == pytest.approx(expected)


STEEP_BASES = {"power 7": lambda j: j**7, "doubling": lambda j: 2**j, "aloha": lambda j: j * 0.7 ** (j - 1)}


def write_steep_data(path, name, sense):
    """Write a basis for 28 agents with equal share, and return the PoA that the native solver proves."""
    w = STEEP_BASES[name](np.arange(1.0, 29)).tolist()
    path.write_text(f"param sense := {sense}; {equal_share_data(w)}")
    return poa.solve(poa.abstract_model("evaluate").create_instance(str(path)), solver="native").poa


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("name", STEEP_BASES)
@pytest.mark.parametrize("solver", ["highs", "cbc"], indirect=True)
def test_pyomo_solves_the_primal_of_a_steep_basis(folder, solver, name, sense):
    expected = write_steep_data(folder / "p.dat", name, sense)
    output = pyomo(f"pyomo solve --solver={solver} models/primal.py p.dat")
    assert printed_figure(output) == pytest.approx(expected)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("name", STEEP_BASES)
@pytest.mark.parametrize("solver", ["glpk"], indirect=True)
def test_glpk_solves_the_primal_of_a_steep_basis_without_its_own_scaling(folder, solver, name, sense):
    expected = write_steep_data(folder / "p.dat", name, sense)
    model = poa.abstract_model("primal")
    instance = model.create_instance("p.dat")
    scale_if_extreme(options=None, model=model, instance=instance)
    results = pyo.SolverFactory(solver).solve(instance, options_string="nopresol= noscale=")
    assert poa.answer(instance, results).poa == pytest.approx(expected)
