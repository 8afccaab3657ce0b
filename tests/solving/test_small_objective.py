"""A MIP with a small objective is solved as well as one with a large one."""

import random

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa

BEST_VALUE = 940  # of the knapsack below, by dynamic programming


def knapsack(unit):
    """Return a knapsack whose items are worth between 20 and 108 units."""
    rng = random.Random(1)
    weights = [rng.randint(20, 99) for _ in range(30)]
    values = [weight + rng.randint(0, 9) for weight in weights]
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(30), within=pyo.Binary)
    m.fits = pyo.Constraint(expr=sum(weights[i] * m.x[i] for i in m.x) <= sum(weights) // 2)
    m.goal = pyo.Objective(expr=sum(unit * values[i] * m.x[i] for i in m.x), sense=pyo.maximize)
    return m


@pytest.mark.parametrize("unit", [1e-6, 1e-7])
def test_a_knapsack_of_small_values_is_solved_to_its_optimum(solver, unit):
    m = knapsack(unit)
    run = poa.solve(m, solver=solver)
    assert run.status == "optimal"
    assert run.objective == pytest.approx(BEST_VALUE * unit)
    assert run.bound == pytest.approx(BEST_VALUE * unit)
    assert pyo.value(m.goal) == pytest.approx(BEST_VALUE * unit)


def test_an_option_in_the_units_of_the_objective_keeps_its_meaning():
    run = poa.solve(knapsack(1e-6), solver="highs", solver_options={"mip_abs_gap": 1e-3})
    assert run.status == "feasible"
    assert run.bound >= BEST_VALUE * 1e-6
