"""Small Pyomo instances, ours and a user's, and a check of their duals."""

import pyomo.environ as pyo
import pytest
from pyomo.repn import generate_standard_repn

import pyomo_poa as poa
from helpers.environment import ROOT

_ROADS = poa.congestion_problem("polynomial:2", n=4)
_GAME = poa.read_game(ROOT / "data/game.dat")

# The arguments of `build_model` for each kind of instance.
BUILD_ARGUMENTS = {
    "design": ("design", [1, 2, 2]),
    "bases": ("design", [[1, 1, 1], [3, 9, 6]]),
    "tolls": ("design", _ROADS),
    "constant": ("constant-tolls", _ROADS),
    "evaluate": ("evaluate", [2, 6, 4, 10], [7, 1, 2, 3]),
    "evaluate tolls": ("evaluate", _ROADS, "marginal-cost"),
    "primal": ("primal", [2, 6, 4, 10], "mc"),
    "primal tolls": ("primal", _ROADS),
    "optimum": ("optimum", _GAME),
    "worst": ("worst-equilibrium", _GAME),
}
LINEAR_PROGRAMS = [name for name in BUILD_ARGUMENTS if name not in ("optimum", "worst")]


def small_lp():
    """Return a model with the optimum 1.5, and the dual 0.5."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.limit = pyo.Constraint(expr=2 * m.x <= 3)
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    return m


def small_model():
    """Return a model of three variables, with the optimum 6."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2, 3], bounds=(0, 1))
    m.gain = pyo.Objective(expr=2 * m.x[1] + m.x[2] + 3 * m.x[3], sense=pyo.maximize)
    m.total = pyo.Constraint(expr=sum(m.x.values()) <= 5)
    return m


def with_duals(name, **options):
    """Return one of our instances, with a Suffix that asks for its duals."""
    instance = poa.build_model(*BUILD_ARGUMENTS[name], **options)
    instance.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return instance


def assert_optimal_duals(m):
    """The duals price out each variable in use, and give the objective back."""
    objective = generate_standard_repn(m.objective.expr)
    reduced_costs = pyo.ComponentMap(zip(objective.linear_vars, objective.linear_coefs, strict=True))
    dual_objective = 0
    for constraint in m.component_data_objects(pyo.Constraint):
        row = generate_standard_repn(constraint.body)
        dual = m.dual[constraint]
        right_hand_side = constraint.ub
        if right_hand_side is None:
            right_hand_side = constraint.lb
        dual_objective += dual * (right_hand_side - row.constant)
        for variable, coefficient in zip(row.linear_vars, row.linear_coefs, strict=True):
            reduced_costs[variable] = reduced_costs.get(variable, 0) - dual * coefficient
    assert dual_objective == pytest.approx(pyo.value(m.objective), rel=1e-6)
    assert max(abs(cost * variable.value) for variable, cost in reduced_costs.items()) < 1e-6
