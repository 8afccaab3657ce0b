"""The worst game for a given mechanism. theta(a, x, b) is the value of the resources of that kind."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.data import Model, Recipe, skeleton
from pyomo_poa.formulations.dual import declare_index_set, given_utility, row_terms
from pyomo_poa.formulations.scaling import declare_sizes, declare_variable, mu_unit, row_unit


def primal_model(recipe: Recipe) -> Model:
    model = skeleton(recipe, evaluates=True)
    declare_sizes(model)
    declare_index_set(model)
    declare_variable(model, "theta", model.ROWS, unit=_theta_unit, within=pyo.NonNegativeReals)
    model.mu = pyo.Expression(rule=_optimum)
    model.objective = pyo.Objective(rule=_objective, sense=_direction)
    model.unit_equilibrium = pyo.Constraint(rule=_unit_equilibrium)
    model.no_deviation = pyo.Constraint(rule=_no_deviation)
    return model


def _theta_unit(m: Model, *index: int) -> float:
    return m.sizes.mu / row_unit(m, m.recipe.unkey(index))


def _weighted(m: Model, term: str) -> Iterator[Any]:
    return (getattr(row_terms(m, given_utility, index), term) * m.theta[index] for index in m.ROWS)


def _optimum(m: Model) -> Any:
    """mu = sum of theta w(l)"""
    return sum(_weighted(m, "optimum"))


def _objective(m: Model) -> Any:
    return m.mu / mu_unit(m)


def _direction(m: Model) -> Any:
    return pyo.maximize if m.normal.sense > 0 else pyo.minimize


def _unit_equilibrium(m: Model) -> Any:
    """sum of theta w(j) = 1"""
    return sum(_weighted(m, "equilibrium")) == 1


def _no_deviation(m: Model) -> Any:
    """sense * sum of theta [a f(j) - b f(j+1)] >= 0"""
    return m.normal.sense * m.sizes.lam / m.sizes.mu * sum(_weighted(m, "deviation")) >= 0
