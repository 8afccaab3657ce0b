"""The worst game for a given mechanism: the dual of Part II, Theorem 1 (i), equation (5). PoA = 1 / mu.

theta(a, x, b) is the value of the resources with a agents on them only at the equilibrium, b only at the
optimum, and x at both. Part I, Lemma 3 turns it into a game.

    pyomo solve --solver=highs models/primal.py data/problem.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import (
    Basis,
    Expr,
    Model,
    Payoff,
    against_sense,
    check_data,
    index_set,
    padded,
    print_answer,
    scale_if_extreme,
)

model = pyo.AbstractModel("primal")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.sense = pyo.Param(within={1, -1}, default=1, doc="1 for welfare, -1 for cost")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.w = Basis(model.J)
model.f = Payoff(model.J)
model.check_data = check_data("primal")

model.ROWS = pyo.Set(dimen=3, initialize=index_set)
model.theta = pyo.Var(model.ROWS, within=pyo.NonNegativeReals)


@model.Expression()
def mu(m: Model) -> Expr:
    """The welfare at the optimum."""
    w = padded(m.w)
    return sum(w(b + x) * m.theta[a, x, b] for a, x, b in m.ROWS)


model.objective = pyo.Objective(expr=model.mu, sense=against_sense)


@model.Constraint()
def unit_equilibrium(m: Model) -> Expr:
    w = padded(m.w)
    return sum(w(a + x) * m.theta[a, x, b] for a, x, b in m.ROWS) == 1


@model.Constraint()
def no_deviation(m: Model) -> Expr:
    f = padded(m.f)
    return m.sense * sum((a * f(a + x) - b * f(a + x + 1)) * m.theta[a, x, b] for a, x, b in m.ROWS) >= 0


pyomo_modify_instance = scale_if_extreme
pyomo_postprocess = print_answer
