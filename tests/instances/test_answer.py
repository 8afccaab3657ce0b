"""`answer` checks the results of a solver that the user ran."""

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory as NewSolverFactory

import pyomo_poa as poa


def test_a_lazy_instance_that_another_solver_solved_is_not_believed():
    instance = poa.build_model("evaluate", "coverage", "es", n=8, lazy=True)
    instance.small = pyo.Constraint(expr=instance.lam <= 5)
    with pytest.raises(poa.SolverError, match="lazy instance does not hold"):
        poa.answer(instance, pyo.SolverFactory("highs").solve(instance))


@pytest.mark.parametrize(
    "run",
    [
        lambda m: pyo.SolverFactory("highs").solve(m, load_solutions=False),
        lambda m: pyo.SolverFactory("poa_native").solve(m, load_solutions=False),
        lambda m: NewSolverFactory("highs").solve(m),
        lambda m: NewSolverFactory("highs").solve(m, load_solutions=False),
    ],
)
def test_answer_takes_unloaded_and_new_results(run):
    m = poa.build_model("design", [1, 2, 2])
    assert poa.answer(m, run(m)).run.objective == pytest.approx(11 / 9)


def test_answer_refuses_what_are_no_results():
    m = poa.build_model("design", [1, 2, 2])
    with pytest.raises(poa.InputError, match="results"):
        poa.answer(m, "optimal")


def test_answer_refuses_the_results_of_another_instance():
    m = poa.build_model("design", [1, 2, 2])
    results = pyo.SolverFactory("highs").solve(m.clone())
    with pytest.raises(poa.InputError, match="results"):
        poa.answer(m, results)


def test_a_solver_that_its_results_do_not_name_is_unknown():
    m = poa.build_model("design", [1, 2, 2])
    results = pyo.SolverFactory("highs").solve(m)
    assert "solver   unknown, full form" in str(poa.answer(m, results))
