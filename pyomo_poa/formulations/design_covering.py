"""The best mechanism for covering, in 3 (n - 1) rows: Theorem 3. Tight."""

from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.data import Model, Recipe, skeleton
from pyomo_poa.formulations.dual import declare_mu
from pyomo_poa.formulations.scaling import declare_variable, f_unit
from pyomo_poa.theory.conditions import require_form


def covering_design_model(recipe: Recipe) -> Model:
    model = skeleton(recipe, evaluates=False)
    model.conditions = pyo.BuildAction(rule=_conditions)
    declare_mu(model)
    declare_variable(model, "f", model.J, unit=f_unit, within=pyo.NonNegativeReals)
    model.first = pyo.Constraint(rule=_first)
    model.term = pyo.Constraint(model.J, [1, 2, 3], rule=_term)
    return model


def _conditions(m: Model) -> None:
    require_form("covering", m.problem)


def _first(m: Model) -> Any:
    """f(1) = 1"""
    return m.f[1] == 1


def _term(m: Model, j: int, which: int) -> Any:
    """mu >= 1 + each of (j + 1) f(j+1) - 1, j f(j) - f(j+1) and j f(j+1), for j < n. Alone, mu >= 1."""
    if j == m.normal.n:
        return m.mu >= 1 if j == which == 1 else pyo.Constraint.Skip
    here, above = m.f[j], m.f[j + 1]
    return m.mu >= 1 + ((j + 1) * above - 1, j * here - above, j * above)[which - 1]
