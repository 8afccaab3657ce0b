"""The PoA of a given mechanism: Theorem 1 (i). Tight."""

from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.data import Model, Recipe, skeleton
from pyomo_poa.formulations.dual import declare_mu, declare_rows, given_utility
from pyomo_poa.formulations.scaling import declare_variable, lam_unit


def evaluate_model(recipe: Recipe) -> Model:
    model = skeleton(recipe, evaluates=True)
    declare_mu(model)
    declare_variable(model, "lam", unit=lam_unit, within=pyo.NonNegativeReals)
    # w(l) - mu w(j) + lambda [a f(j) - b f(j+1)] <= 0  on I_R, for every basis
    declare_rows(model, _utility)
    return model


def _utility(m: Model, k: int, j: int) -> Any:
    return given_utility(m, k, j) * m.lam
