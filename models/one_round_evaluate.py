"""The guarantee of a given mechanism after one round of best responses.

It is 1 / mu. The bound is tight: some game attains it.

From the empty allocation each agent best-responds once, and ties go the worst way. A row is the type of a
resource, with a letter for each agent in turn: it takes the resource (A), has it at the optimum (O), does
both (B), or neither (N). This is after Konda, Chandan, Grimsman and Marden (arXiv:2204.10364).

    pyomo solve --solver=highs models/one_round_evaluate.py data/problem.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Basis, Expr, Model, Payoff, check_data, padded, print_answer, resource_types

model = pyo.AbstractModel("evaluate")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.sense = pyo.Param(within={1, -1}, default=1, doc="a cost, -1, is refused")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.w = Basis(model.J)
model.f = Payoff(model.J)
model.check_data = check_data("evaluate", concept="one-round")

model.ROWS = pyo.Set(initialize=resource_types)
model.lam = pyo.Var(model.J, within=pyo.NonNegativeReals, doc="one for each agent")
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=pyo.minimize)


@model.Constraint(model.ROWS)
def row(m: Model, kind: str) -> Expr:
    w = padded(m.w)
    takers = 0  # in the round, so far
    holders = 0  # at the optimum, so far
    deviation = 0
    for i, letter in enumerate(kind, start=1):
        takes = int(letter in "AB")
        has = int(letter in "OB")
        deviation += (takes - has) * m.f[takers + 1] * m.lam[i]
        takers += takes
        holders += has
    return w(holders) - m.mu * w(takers) + deviation <= 0


pyomo_postprocess = print_answer
