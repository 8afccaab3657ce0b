"""The best mechanisms for several bases.

PoA = 1 / mu. The bound is tight: some game attains it.

The rows of Part II, Theorem 1 (ii), equation (6), for each basis k, under one mu.

    pyomo solve --solver=highs models/design_bases.py data/bases.dat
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
model.check_data = check_data("design", layout="bases")

model.ROWS = pyo.Set(dimen=4, initialize=stacked_index_set)
model.f = Mechanism(model.K, model.J)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.bound_design = bound_design()  # for solvers: mu <= 1e4, and what the rows then imply for f
model.objective = pyo.Objective(expr=model.mu, sense=by_sense)


@model.Constraint(model.ROWS)
def row(m: Model, k: int, a: int, x: int, b: int) -> Expr:
    w = padded(m.w, k)
    f = padded(m.f, k)
    return m.sense * (w(b + x) - m.mu * w(a + x) + a * f(a + x) - b * f(a + x + 1)) <= 0


pyomo_modify_instance = scale_if_extreme
pyomo_postprocess = print_answer
