"""A status is `optimal` only if no gap is left, and a bound is never on the wrong side of the optimum."""

from functools import cache

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import SOLVERS
from helpers.marks import every_solver, seed_blocks
from pyomo_poa.solving.gap import with_gap_stated
from pyomo_poa.solving.interfaces.highs import Highs
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.solver_table import find_solver
from pyomo_poa.solving.status import Status

GAP_OPTIONS = {
    "highs": "mip_rel_gap",
    "glpk": "mipgap",
    "cbc": "ratioGap",
    "scip": "limits/gap",
    "gurobi": "MIPGap",
}


def half_a_gap(solver):
    options = {GAP_OPTIONS[solver]: 0.5}
    if solver == "gurobi":  # or its first solutions would depend on the number of cores
        options["Threads"] = 1
    return options


def knapsack(seed, sense=1, offset=0):
    """Return a knapsack with two capacities, and its optimum by dynamic programming."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(20, 100, (2, 25))
    values = (weights.sum(axis=0) + rng.integers(0, 30, 25)).tolist()
    capacities = (weights.sum(axis=1) // 3).tolist()
    best = np.zeros([capacity + 1 for capacity in capacities], int)
    for value, (first, second) in zip(values, weights.T, strict=True):
        best[first:, second:] = np.maximum(best[first:, second:], best[:-first, :-second] + value)

    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(25), within=pyo.Binary)
    m.fits = pyo.ConstraintList()
    for row, capacity in zip(weights.tolist(), capacities, strict=True):
        m.fits.add(sum(row[i] * m.x[i] for i in m.x) <= capacity)
    worth = sum(values[i] * m.x[i] for i in m.x) + offset
    if sense > 0:
        m.goal = pyo.Objective(expr=worth, sense=pyo.maximize)
    else:
        m.goal = pyo.Objective(expr=-worth, sense=pyo.minimize)
    return m, sense * (best[-1, -1] + offset)


@pytest.mark.parametrize("offset", [0, -5000, 10**9])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_gap_option_gives_feasible_with_the_bound(solver, sense, offset):
    m, optimum = knapsack(0, sense, offset)
    run = poa.solve(m, solver=solver, solver_options=half_a_gap(solver))
    assert run.status == "feasible"
    assert sense * run.objective <= sense * optimum <= sense * run.bound
    assert abs(run.bound - optimum) < 3300  # all the items together are worth less


@pytest.mark.parametrize("sense", [1, -1])
@every_solver
def test_with_no_gap_option_the_bound_is_the_optimum(solver, sense):
    m, optimum = knapsack(1, sense)
    run = poa.solve(m, solver=solver)
    assert run.status == "optimal"
    assert run.objective == pytest.approx(optimum)
    assert run.bound == run.objective


def test_a_large_constant_does_not_hide_a_better_solution(solver):
    m, optimum = knapsack(0, offset=10**9)
    run = poa.solve(m, solver=solver)
    assert run.bound >= optimum - 1e-3


@seed_blocks(6, 6, quick=0)
@pytest.mark.parametrize("gap", [0.03, 0.003])
def test_the_optimum_lies_between_the_objective_and_the_bound(solver, gap, seeds):
    for seed in seeds:
        sense = (-1) ** seed
        m, optimum = knapsack(seed, sense)
        run = poa.solve(m, solver=solver, solver_options={GAP_OPTIONS[solver]: gap})
        assert sense * run.objective - 1e-5 <= sense * optimum <= sense * run.bound + 1e-5


@pytest.mark.parametrize("solver", [name for name in SOLVERS if name == "cbc"], indirect=True)
@pytest.mark.parametrize("options", [{"increment": 200}, {"allowableGap": 200}, {"maxSolutions": 1}], ids=str)
def test_cbcs_other_ways_to_leave_a_gap_are_seen(solver, options):
    m, optimum = knapsack(0)
    run = poa.solve(m, solver=solver, solver_options=options)
    assert run.status == "feasible"
    assert optimum <= run.bound < 2 * optimum


def covering_mip(change):
    rng = np.random.default_rng(0)
    names = [f"r{r}" for r in range(40)]
    values = dict(zip(names, rng.integers(1, 50, 40).tolist(), strict=True))
    actions = [rng.choice(names, 6, replace=False).tolist() for _ in range(40)]
    game = poa.Game(values, {f"a{i}": {"actions": actions} for i in range(6)}, "coverage")
    m = poa.build_model("optimum", game)
    if change == "a constraint":
        m.apart = pyo.Constraint(expr=m.take[1, 1] + m.take[1, 2] <= 1)
    if change == "the objective":
        m.objective.expr -= m.take[1, 1]
    return m


@cache
def optimum_of_covering_mip(change):
    m = covering_mip(change)
    pyo.SolverFactory("highs").solve(m, options={"mip_rel_gap": 0})
    return pyo.value(m.objective)


@pytest.mark.parametrize("change", ["none", "a constraint", "the objective"])
@every_solver
def test_our_own_mip_keeps_its_bound_under_a_gap_option(solver, change):
    result = poa.solve(covering_mip(change), solver=solver, solver_options=half_a_gap(solver))
    assert result.status == "feasible"
    assert result.bound >= optimum_of_covering_mip(change) - 1e-6


@every_solver
def test_answer_sees_the_gap_that_the_users_solver_left(solver):
    m = covering_mip("the objective")
    optimum = optimum_of_covering_mip("the objective")
    results = pyo.SolverFactory(find_solver(solver).pyomo_name).solve(m, options=half_a_gap(solver))
    run = poa.answer(m, results)
    assert run.status == "feasible"
    assert run.bound is None or run.bound >= optimum - 1e-6


def test_a_design_with_a_gap_is_not_called_the_best(monkeypatch):
    reply = Highs.reply
    monkeypatch.setattr(Highs, "reply", lambda self: reply(self)._replace(bound=1.0))

    def in_tenths(m):
        m.tenths = pyo.Var(within=pyo.Integers)
        m.rounded = pyo.Constraint(expr=10 * m.f[2] == m.tenths)

    result = poa.design("coverage", n=3, constraints=in_tenths)
    assert result.run.status == "feasible"
    assert any("a better mechanism may exist" in note for note in result.notes)


def test_a_bound_that_the_incumbent_passes_is_not_reported():
    run = SolverRun("some", Status.TIME_LIMIT, "", objective=10.0, bound=9.0)
    assert with_gap_stated(run, sense=1).bound is None
