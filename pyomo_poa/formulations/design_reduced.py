"""The best mechanism among those of Theorem 2, for a concave w.

This is a restriction of the design program, and can fall short of it: w = (1, 2, 2) gives 4/5, not 9/11.
"""

from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.data import Model, Recipe
from pyomo_poa.formulations.design import design_model
from pyomo_poa.theory.conditions import require_form


def reduced_design_model(recipe: Recipe) -> Model:
    # mu w(j) >= w(l) + min(j, n - l) f(j) - min(l, n - j) f(j+1)  for 1 <= l <= j <= n
    model = design_model(recipe)
    model.conditions = pyo.BuildAction(rule=_conditions)
    model.falling = pyo.Constraint(model.J, rule=_falling)
    model.above_marginal = pyo.Constraint(model.J, rule=_above_marginal)
    return model


def _conditions(m: Model) -> None:
    require_form("reduced", m.problem)


def _falling(m: Model, j: int) -> Any:
    """f(1) = 1, and f(j) <= f(j-1)"""
    return m.f[1] == 1 if j == 1 else m.f[j] <= m.f[j - 1]


def _above_marginal(m: Model, j: int) -> Any:
    """f(j) >= w(j) - w(j-1)"""
    return pyo.Constraint.Skip if j == 1 else m.f[j] >= m.w[j] - m.w[j - 1]
