"""The best tolls that do not depend on the load (Paccagnan, Chandan, Ferguson and Marden, 2021)."""

from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.data import Model, Recipe, skeleton
from pyomo_poa.formulations.dual import declare_mu, declare_rows
from pyomo_poa.formulations.scaling import declare_variable, f_unit, lam_unit


def constant_tolls_model(recipe: Recipe) -> Model:
    model = skeleton(recipe, evaluates=False)
    declare_mu(model)
    declare_variable(model, "nu", unit=lam_unit, within=pyo.NonNegativeReals)
    declare_variable(model, "sigma", model.K, unit=_sigma_unit, within=pyo.NonNegativeReals)
    # c(l) - mu c(j) + a f(j) - b f(j+1) >= 0  on I_R, with f = nu t + sigma. The toll is sigma / nu.
    declare_rows(model, _utility)
    return model


def _sigma_unit(m: Model, k: int) -> float:
    return f_unit(m, k, 1)


def _utility(m: Model, k: int, j: int) -> Any:
    return m.t[k, j] * m.nu + m.sigma[k]
