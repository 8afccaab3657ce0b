"""The PoA of a given mechanism over several bases.

PoA = 1 / mu. The bound is tight: some game attains it.

The rows of Part II, Theorem 1 (i), equation (5), for each basis k, under one lambda and one mu.

    pyomo solve --solver=highs models/evaluate_bases.py data/bases.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import (
    Basis,
    Expr,
    Model,
    Payoff,
    by_sense,
    check_data,
    padded,
    print_answer,
    scale_if_extreme,
    stacked_index_set,
)

model = pyo.AbstractModel("evaluate")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.m = pyo.Param(within=pyo.PositiveIntegers, default=1, doc="the number of bases")
model.sense = pyo.Param(within={1, -1}, default=1, doc="1 for welfare, -1 for cost")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.K = pyo.RangeSet(model.m, doc="the bases")
model.w = Basis(model.K, model.J)
model.f = Payoff(model.K, model.J)
model.check_data = check_data("evaluate", layout="bases")

model.ROWS = pyo.Set(dimen=4, initialize=stacked_index_set)
model.lam = pyo.Var(within=pyo.NonNegativeReals)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=by_sense)


@model.Constraint(model.ROWS)
def row(m: Model, k: int, a: int, x: int, b: int) -> Expr:
    w = padded(m.w, k)
    f = padded(m.f, k)
    return m.sense * (w(b + x) - m.mu * w(a + x) + m.lam * (a * f(a + x) - b * f(a + x + 1))) <= 0


pyomo_modify_instance = scale_if_extreme
pyomo_postprocess = print_answer
