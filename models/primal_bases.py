"""The worst game over several bases: the dual of Part II, Theorem 1 (i), equation (5). PoA = 1 / mu.

As primal.py, with one theta(k, a, x, b) for each basis k.

    pyomo solve --solver=highs models/primal_bases.py data/bases.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import (
    Basis,
    Expr,
    Model,
    Payoff,
    against_sense,
    check_data,
    padded,
    print_answer,
    scale_if_extreme,
    stacked_index_set,
)

model = pyo.AbstractModel("primal")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.m = pyo.Param(within=pyo.PositiveIntegers, default=1, doc="the number of bases")
model.sense = pyo.Param(within={1, -1}, default=1, doc="1 for welfare, -1 for cost")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.K = pyo.RangeSet(model.m, doc="the bases")
model.w = Basis(model.K, model.J)
model.f = Payoff(model.K, model.J)
model.check_data = check_data("primal", layout="bases")

model.ROWS = pyo.Set(dimen=4, initialize=stacked_index_set)
model.theta = pyo.Var(model.ROWS, within=pyo.NonNegativeReals)


@model.Expression()
def mu(m: Model) -> Expr:
    """The welfare at the optimum."""
    w = {k: padded(m.w, k) for k in m.K}
    return sum(w[k](b + x) * m.theta[k, a, x, b] for k, a, x, b in m.ROWS)


model.objective = pyo.Objective(expr=model.mu, sense=against_sense)


@model.Constraint()
def unit_equilibrium(m: Model) -> Expr:
    w = {k: padded(m.w, k) for k in m.K}
    return sum(w[k](a + x) * m.theta[k, a, x, b] for k, a, x, b in m.ROWS) == 1


@model.Constraint()
def no_deviation(m: Model) -> Expr:
    f = {k: padded(m.f, k) for k in m.K}
    gains = ((a * f[k](a + x) - b * f[k](a + x + 1)) * m.theta[k, a, x, b] for k, a, x, b in m.ROWS)
    return m.sense * sum(gains) >= 0


pyomo_modify_instance = scale_if_extreme
pyomo_postprocess = print_answer
