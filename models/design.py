"""The mechanism with the best PoA: Part II, Theorem 1 (ii), equation (6).

PoA = 1 / mu. The bound is tight: some game attains it.

A row (a, x, b) is a resource with a agents on it only at the equilibrium, b only at the optimum, and x
at both. As w(1) = 1, the row (0, 0, 1) is the paper's f(1) >= 1.

    pyomo solve --solver=highs models/design.py data/problem.dat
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
    index_set,
    padded,
    print_answer,
    scale_if_extreme,
)

model = pyo.AbstractModel("design")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.sense = pyo.Param(within={1, -1}, default=1, doc="1 for welfare, -1 for cost")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.w = Basis(model.J)
model.check_data = check_data("design")

model.ROWS = pyo.Set(dimen=3, initialize=index_set)
model.f = Mechanism(model.J)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.bound_design = bound_design()  # for solvers: mu <= 1e4, and what the rows then imply for f
model.objective = pyo.Objective(expr=model.mu, sense=by_sense)


@model.Constraint(model.ROWS)
def row(m: Model, a: int, x: int, b: int) -> Expr:
    w = padded(m.w)
    f = padded(m.f)
    return m.sense * (w(b + x) - m.mu * w(a + x) + a * f(a + x) - b * f(a + x + 1)) <= 0


pyomo_modify_instance = scale_if_extreme
pyomo_postprocess = print_answer
