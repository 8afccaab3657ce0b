"""The PoA of a given mechanism in n (n + 1) / 2 rows: Theorem 2. Tight under its conditions only."""

import pyomo.environ as pyo

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.data import Model, Recipe, skeleton
from pyomo_poa.formulations.dual import declare_mu, declare_rows, given_utility
from pyomo_poa.theory.conditions import require_form


def reduced_evaluate_model(recipe: Recipe) -> Model:
    model = skeleton(recipe, evaluates=True)
    model.conditions = pyo.BuildAction(rule=_conditions)
    declare_mu(model)
    # mu w(j) >= w(l) + min(j, n - l) f(j) - min(l, n - j) f(j+1)  for 1 <= l <= j <= n
    declare_rows(model, given_utility)
    return model


def _conditions(m: Model) -> None:
    require_form("reduced", m.problem)
    if m.problem.f[0, 0] <= 0:
        raise InputError("the reduced form needs f(1) > 0; with f(1) <= 0 the PoA is 0")
