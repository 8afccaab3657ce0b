"""The PoA of a given mechanism in n (n + 1) / 2 rows: Part II, Theorem 2, equation (9). PoA = 1 / mu.

It gives the PoA itself for a concave w, and a non-increasing f at or above marginal contribution. Other data
is refused.
In the paper's terms, j = a + x, l = b + x, a = min(j, n - l) and b = min(l, n - j).

    pyomo solve --solver=highs models/evaluate_reduced.py data/problem.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Basis, Expr, Model, Payoff, check_data, padded, print_answer, reduced_set

model = pyo.AbstractModel("evaluate")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.sense = pyo.Param(within={1, -1}, default=1, doc="a cost, -1, is refused")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.w = Basis(model.J)
model.f = Payoff(model.J)
model.check_data = check_data("evaluate", form="reduced")

model.ROWS = pyo.Set(dimen=3, initialize=reduced_set)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=pyo.minimize)


@model.Constraint(model.ROWS)
def row(m: Model, a: int, x: int, b: int) -> Expr:
    w = padded(m.w)
    f = padded(m.f)
    return m.mu * w(a + x) >= w(b + x) + a * f(a + x) - b * f(a + x + 1)


pyomo_postprocess = print_answer
