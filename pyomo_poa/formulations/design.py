"""The best mechanism: Theorem 1 (ii). Tight. The variable f is in units of w(1), at lambda = 1."""

from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.data import Model, Recipe, loads_of, skeleton
from pyomo_poa.formulations.dual import declare_mu, declare_rows
from pyomo_poa.formulations.scaling import declare_variable, f_unit


def design_model(recipe: Recipe) -> Model:
    model = skeleton(recipe, evaluates=False)
    declare_mu(model)
    declare_variable(model, "f", *loads_of(model), unit=f_unit, within=pyo.Reals)
    # w(l) - mu w(j) + a f(j) - b f(j+1) <= 0  on I_R, for every basis
    declare_rows(model, _utility)
    return model


def _utility(m: Model, k: int, j: int) -> Any:
    return m.f[m.recipe.key(k, j)]
