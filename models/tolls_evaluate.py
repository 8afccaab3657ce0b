"""The PoA of congestion games under given tolls.

PoA = 1 / mu. The bound is tight: some game attains it.

A resource costs j t(j), and each agent on it pays t(j) + toll(j). These are the rows of Part II,
Theorem 1 (i), equation (5), turned round for costs, as in Paccagnan, Chandan, Ferguson and Marden (2021).

    pyomo solve --solver=highs models/tolls_evaluate.py data/latencies.dat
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

model = pyo.AbstractModel("evaluate")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.m = pyo.Param(within=pyo.PositiveIntegers, default=1, doc="the number of latencies")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.K = pyo.RangeSet(model.m, doc="the latencies")
model.t = Basis(model.K, model.J)
model.toll = Payoff(model.K, model.J)
model.check_data = check_data("evaluate", layout="latencies")

model.ROWS = pyo.Set(dimen=4, initialize=stacked_index_set)
model.lam = pyo.Var(within=pyo.NonNegativeReals)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=pyo.maximize)


@model.Constraint(model.ROWS)
def row(m: Model, k: int, a: int, x: int, b: int) -> Expr:
    t = padded(m.t, k)
    toll = padded(m.toll, k)
    deviation = a * (t(a + x) + toll(a + x)) - b * (t(a + x + 1) + toll(a + x + 1))
    return (b + x) * t(b + x) - m.mu * (a + x) * t(a + x) + m.lam * deviation >= 0


pyomo_modify_instance = scale_instance
pyomo_postprocess = print_answer
