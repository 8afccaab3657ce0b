"""The worst congestion game under given tolls: the dual of tolls_evaluate.py. PoA = 1 / mu.

As primal.py (Part II, Theorem 1 (i), equation (5)), with the cost j t(j), and one theta for each latency k.

    pyomo solve --solver=highs models/tolls_primal.py data/latencies.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import (
    Basis,
    Expr,
    Model,
    Payoff,
    check_data,
    padded,
    print_answer,
    scale_instance,
    stacked_index_set,
)

model = pyo.AbstractModel("primal")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.m = pyo.Param(within=pyo.PositiveIntegers, default=1, doc="the number of latencies")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.K = pyo.RangeSet(model.m, doc="the latencies")
model.t = Basis(model.K, model.J)
model.toll = Payoff(model.K, model.J)
model.check_data = check_data("primal", layout="latencies")

model.ROWS = pyo.Set(dimen=4, initialize=stacked_index_set)
model.theta = pyo.Var(model.ROWS, within=pyo.NonNegativeReals)


@model.Expression()
def mu(m: Model) -> Expr:
    """The cost at the optimum."""
    t = {k: padded(m.t, k) for k in m.K}
    return sum((b + x) * t[k](b + x) * m.theta[k, a, x, b] for k, a, x, b in m.ROWS)


model.objective = pyo.Objective(expr=model.mu, sense=pyo.minimize)


@model.Constraint()
def unit_equilibrium(m: Model) -> Expr:
    t = {k: padded(m.t, k) for k in m.K}
    return sum((a + x) * t[k](a + x) * m.theta[k, a, x, b] for k, a, x, b in m.ROWS) == 1


@model.Constraint()
def no_deviation(m: Model) -> Expr:
    def pays(k: int, j: int) -> Expr:
        return padded(m.t, k)(j) + padded(m.toll, k)(j)

    losses = ((a * pays(k, a + x) - b * pays(k, a + x + 1)) * m.theta[k, a, x, b] for k, a, x, b in m.ROWS)
    return sum(losses) <= 0


pyomo_modify_instance = scale_instance
pyomo_postprocess = print_answer
