"""The best mechanism among those of Theorem 2, for a concave w: Part II, equation (12). PoA = 1 / mu.

This is a restriction of design.py, and can fall short of it: w = (1, 2, 2) gives 4/5, not 9/11.
In the paper's terms, j = a + x, l = b + x, a = min(j, n - l) and b = min(l, n - j).

    pyomo solve --solver=highs models/design_reduced.py data/problem.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Basis, Expr, Mechanism, Model, check_data, padded, print_answer, reduced_set

model = pyo.AbstractModel("design")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.sense = pyo.Param(within={1, -1}, default=1, doc="a cost, -1, is refused")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.w = Basis(model.J)
model.check_data = check_data("design", form="reduced")

model.ROWS = pyo.Set(dimen=3, initialize=reduced_set)
model.f = Mechanism(model.J)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=pyo.minimize)


@model.Constraint(model.ROWS)
def row(m: Model, a: int, x: int, b: int) -> Expr:
    w = padded(m.w)
    f = padded(m.f)
    return m.mu * w(a + x) >= w(b + x) + a * f(a + x) - b * f(a + x + 1)


@model.Constraint(model.J)
def falling(m: Model, j: int) -> Expr:
    if j == 1:
        return m.f[1] == 1
    return m.f[j] <= m.f[j - 1]


@model.Constraint(model.J)
def above_marginal(m: Model, j: int) -> Expr:
    if j == 1:
        return pyo.Constraint.Skip
    return m.f[j] >= m.w[j] - m.w[j - 1]


pyomo_postprocess = print_answer
