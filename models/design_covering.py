"""The best mechanism for covering, in 3 (n - 1) rows: Part II, Theorem 3, equation (16).

PoA = 1 / mu. The bound is tight: some game attains it.

pyomo solve --solver=highs models/design_covering.py data/covering.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Basis, Expr, Mechanism, Model, check_data, print_answer

model = pyo.AbstractModel("design")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.sense = pyo.Param(within={1, -1}, default=1, doc="a cost, -1, is refused")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.w = Basis(model.J)
model.check_data = check_data("design", form="covering")

model.f = Mechanism(model.J, within=pyo.NonNegativeReals)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=pyo.minimize)


@model.Constraint()
def first(m: Model) -> Expr:
    return m.f[1] == 1


@model.Constraint(model.J, [1, 2, 3])
def term(m: Model, j: int, which: int) -> Expr:
    if j == m.n.value:  # the maximum is over j < n, and is 0 for one agent
        if j == 1 and which == 1:
            return m.mu >= 1
        return pyo.Constraint.Skip
    terms = [(j + 1) * m.f[j + 1] - 1, j * m.f[j] - m.f[j + 1], j * m.f[j + 1]]
    return m.mu >= 1 + terms[which - 1]


pyomo_postprocess = print_answer
