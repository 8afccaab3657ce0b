"""Every model by its program and form, and instances from validated data."""

import io
from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.common.log import LoggingIntercept

from pyomo_poa import limits
from pyomo_poa.errors import InputError, unknown
from pyomo_poa.formulations.constant_tolls import constant_tolls_model
from pyomo_poa.formulations.data import LAYOUTS, Model, Recipe, parameters
from pyomo_poa.formulations.design import design_model
from pyomo_poa.formulations.design_covering import covering_design_model
from pyomo_poa.formulations.design_reduced import reduced_design_model
from pyomo_poa.formulations.evaluate import evaluate_model
from pyomo_poa.formulations.evaluate_reduced import reduced_evaluate_model
from pyomo_poa.formulations.optimum import optimum_model
from pyomo_poa.formulations.primal import primal_model
from pyomo_poa.formulations.worst_equilibrium import worst_equilibrium_model
from pyomo_poa.games.rules import Rules
from pyomo_poa.theory.problem import Problem

MODELS = {
    "evaluate": {"full": evaluate_model, "reduced": reduced_evaluate_model},
    "design": {"full": design_model, "reduced": reduced_design_model, "covering": covering_design_model},
    "primal": {"full": primal_model},
    "constant-tolls": {"full": constant_tolls_model},
    "optimum": {"full": optimum_model},
    "worst-equilibrium": {"full": worst_equilibrium_model},
}
GAME_PROGRAMS = ("optimum", "worst-equilibrium")


def model_of(recipe: Recipe) -> Model:
    if recipe.program not in MODELS:
        raise unknown("program", recipe.program, MODELS)
    if recipe.form not in MODELS[recipe.program]:
        raise unknown(f"form of {recipe.program}", recipe.form, MODELS[recipe.program])
    if recipe.layout not in LAYOUTS:
        raise unknown("layout", recipe.layout, LAYOUTS)
    if recipe.program == "constant-tolls" and recipe.layout != "latencies":
        raise InputError("constant tolls need latencies")
    if recipe.form != "full" and recipe.layout != "basis":
        raise InputError(f"the {recipe.form} form is for one welfare basis; use the full form")
    return MODELS[recipe.program][recipe.form](recipe)


def row_count(recipe: Recipe, problem: Problem) -> int:
    """The rows of the whole model; for the primal, its columns."""
    n = problem.n
    return problem.bases * {"reduced": n * (n + 1) // 2, "covering": 3 * n}.get(recipe.form, 2 * n * n + 1)


def instantiate(recipe: Recipe, problem: Problem, rows: Iterable[Any] | None = None) -> Model:
    """An instance of a linear program. Given `rows`, it holds only those, and is marked `lazy`."""
    model, data = model_of(recipe), parameters(recipe, problem)
    if rows is None:
        instead = "`design` and `evaluate` solve it without the whole model, as does build_model(lazy=True)"
        limits.require(row_count(recipe, problem), limits.MODEL_ROWS, "the number of rows", instead)
    else:
        data["ROWS"] = {None: list(rows)}
    instance = _create(model, data)
    instance.lazy = rows is not None
    return instance


def instantiate_game(recipe: Recipe, rules: Rules) -> Model:
    return _create(model_of(recipe), {"given": {None: rules}})


def _create(model: Model, data: dict[str, Any]) -> Model:
    # Pyomo logs each error before it raises it. An overflow shows when the answer is checked.
    with silenced(), np.errstate(over="ignore"):
        return model.create_instance({None: data})


def silenced() -> LoggingIntercept:
    """Keeps Pyomo's log off standard output."""
    return LoggingIntercept(io.StringIO(), "pyomo")
