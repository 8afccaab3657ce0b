"""A mechanism for one round of best responses, after Konda, Chandan, Grimsman and Marden (arXiv:2204.10364).

The true design is bilinear. With one lambda = 1 and an f >= 0 that never rises, it is this linear program.
Its 1 / mu is a guarantee, but need not be the best. With `min_poa`, the rows of Part II, Theorem 1 (i),
equation (5), at mu = 1 / min_poa and lambda = 1 / t, keep the PoA at equilibrium that high.

    pyomo solve --solver=highs models/one_round_design.py data/problem.dat
"""

import pyomo.environ as pyo

from pyomo_poa.modelling import Basis, Expr, Mechanism, Model, check_data, index_set, padded, print_answer

model = pyo.AbstractModel("design")
model.n = pyo.Param(within=pyo.PositiveIntegers, doc="the number of agents")
model.sense = pyo.Param(within={1, -1}, default=1, doc="a cost, -1, is refused")
model.J = pyo.RangeSet(model.n, doc="the loads")
model.w = Basis(model.J)
model.min_poa = pyo.Param(within=pyo.NonNegativeReals, default=0)
model.check_data = check_data("design", concept="one-round")


def floor_rows(m: Model) -> Expr:
    if m.min_poa > 0:
        return index_set(m)
    return []


model.FLOOR_ROWS = pyo.Set(dimen=3, initialize=floor_rows)
model.LOADS = pyo.RangeSet(0, model.n)
model.f = Mechanism(model.J, within=pyo.NonNegativeReals)
model.f_sum = pyo.Var(model.J, doc="f(1) + ... + f(j)")
model.t = pyo.Var(within=pyo.NonNegativeReals)
model.mu = pyo.Var(within=pyo.NonNegativeReals)
model.objective = pyo.Objective(expr=model.mu, sense=pyo.minimize)


@model.Constraint(model.J)
def summed(m: Model, j: int) -> Expr:
    return m.f_sum[j] == padded(m.f_sum)(j - 1) + m.f[j]


@model.Constraint(model.J)
def falling(m: Model, j: int) -> Expr:
    if j == 1:
        return pyo.Constraint.Skip
    return m.f[j] <= m.f[j - 1]


@model.Constraint(model.LOADS, model.LOADS)
def row(m: Model, j: int, l: int) -> Expr:
    if j == 0 and l == 0:
        return pyo.Constraint.Skip
    w = padded(m.w)
    f_sum = padded(m.f_sum)
    return w(l) - m.mu * w(j) + f_sum(j) - l * m.f[min(j + 1, len(m.J))] <= 0


@model.Constraint(model.FLOOR_ROWS)
def floor(m: Model, a: int, x: int, b: int) -> Expr:
    w = padded(m.w)
    f = padded(m.f)
    return m.t * (w(b + x) - w(a + x) / m.min_poa) + a * f(a + x) - b * f(a + x + 1) <= 0


pyomo_postprocess = print_answer
