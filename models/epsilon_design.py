"""The best mechanisms for epsilon-equilibria, for one basis or several.

PoA = 1 / mu. The bound is tight: some game attains it.

No deviation pays more than 1 + epsilon times as much; for costs, none costs less than 1 / (1 + epsilon) times
as much. With f >= 0, that turns the factor a in the rows of Part II, Theorem 1 (ii), equation (6), into
a + epsilon j for welfare, and into j / (1 + epsilon) - x for costs, where j = a + x.

    pyomo solve --solver=highs models/epsilon_design.py data/epsilon.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import (
    Basis,
    Expr,
    Mechanism,
    Model,
    bound_design,
    by_sense,
    check_data,
    padded,
    print_answer,
    scale_if_extreme,
    stacked_index_set,
)

model = pyo.AbstractModel("design")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.m = pyo.Param(within=pyo.PositiveIntegers, default=1, doc="the number of bases")
model.sense = pyo.Param(within={1, -1}, default=1, doc="1 for welfare, -1 for cost")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.K = pyo.RangeSet(model.m, doc="the bases")
model.w = Basis(model.K, model.J)
model.epsilon = pyo.Param(within=pyo.NonNegativeReals, default=0)
model.check_data = check_data("design", layout="bases", concept="epsilon-equilibrium")


def payoffs(m: Model, k: int, j: int) -> pyo.Set:
    """Epsilon is a share of a payoff, which must then not be negative. With no epsilon, it may be."""
    if m.epsilon > 0:
        return pyo.NonNegativeReals
    return pyo.Reals


model.ROWS = pyo.Set(dimen=4, initialize=stacked_index_set)
model.f = Mechanism(model.K, model.J, within=payoffs)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.bound_design = bound_design()  # for solvers: mu <= 1e4, and what the rows then imply for f
model.objective = pyo.Objective(expr=model.mu, sense=by_sense)


@model.Constraint(model.ROWS)
def row(m: Model, k: int, a: int, x: int, b: int) -> Expr:
    w = padded(m.w, k)
    f = padded(m.f, k)
    if m.sense > 0:
        stay = a + m.epsilon * (a + x)
    else:
        stay = (a + x) / (1 + m.epsilon) - x
    return m.sense * (w(b + x) - m.mu * w(a + x) + stay * f(a + x) - b * f(a + x + 1)) <= 0


pyomo_modify_instance = scale_if_extreme
pyomo_postprocess = print_answer
