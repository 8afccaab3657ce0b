"""The non-negative tolls with the least PoA among those that ignore the load.

PoA = 1 / mu. The bound is tight: some game attains it.

The rows of tolls_design.py (Part II, Theorem 1 (ii), equation (6), for costs) with f = nu t + sigma,
after Paccagnan, Chandan, Ferguson and Marden (2021). The toll is sigma / nu.

    pyomo solve --solver=highs models/tolls_constant.py data/latencies.dat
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

model = pyo.AbstractModel("constant_tolls")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.m = pyo.Param(within=pyo.PositiveIntegers, default=1, doc="the number of latencies")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.K = pyo.RangeSet(model.m, doc="the latencies")
model.t = Basis(model.K, model.J)
model.toll = Payoff(model.K, model.J, doc="a data file may hold tolls, which are ignored")
model.check_data = check_data("constant-tolls", layout="latencies")

model.ROWS = pyo.Set(dimen=4, initialize=stacked_index_set)
model.nu = pyo.Var(within=pyo.NonNegativeReals)
model.sigma = pyo.Var(model.K, within=pyo.NonNegativeReals)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=pyo.maximize)


@model.Constraint(model.ROWS)
def row(m: Model, k: int, a: int, x: int, b: int) -> Expr:
    t = padded(m.t, k)
    deviation = m.nu * (a * t(a + x) - b * t(a + x + 1)) + m.sigma[k] * (a - b)
    return (b + x) * t(b + x) - m.mu * (a + x) * t(a + x) + deviation >= 0


pyomo_modify_instance = scale_instance
pyomo_postprocess = print_answer
