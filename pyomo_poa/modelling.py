"""What a model file imports. These names are public, so that your copy of a file keeps working."""

from dataclasses import replace
from typing import Any

import pyomo_poa as poa
from pyomo_poa.formulations.bounds import bound_design
from pyomo_poa.formulations.components import (
    Basis,
    Mechanism,
    Payoff,
    against_sense,
    by_sense,
    index_set,
    padded,
    reduced_set,
    resource_types,
    stacked_index_set,
)
from pyomo_poa.formulations.game_params import declare_game, from_game
from pyomo_poa.formulations.origin import Expr, Model, linear_origin
from pyomo_poa.formulations.problem_params import check_data
from pyomo_poa.formulations.scaling import is_steep, rescale

__all__ = [
    "Basis",
    "Expr",
    "Mechanism",
    "Model",
    "Payoff",
    "against_sense",
    "bound_design",
    "by_sense",
    "check_data",
    "declare_game",
    "from_game",
    "index_set",
    "padded",
    "print_answer",
    "reduced_set",
    "resource_types",
    "scale_if_extreme",
    "scale_instance",
    "stacked_index_set",
]


def print_answer(options: Any, instance: Model, results: Any) -> None:
    """Check the solver's answer, and print it. This is for the hook `pyomo_postprocess`."""
    answer = poa.answer(instance, results)
    solvers = getattr(options, "solvers", None)
    if solvers and solvers[0].solver_name:  # most results do not name their solver
        answer = replace(answer, solver=solvers[0].solver_name)
    print(answer)


def scale_instance(options: Any, model: Model, instance: Model) -> None:
    """Rescale the instance before a solver sees it. This is for the hook `pyomo_modify_instance`."""
    rescale(instance)


def scale_if_extreme(options: Any, model: Model, instance: Model) -> None:
    """Rescale the instance as `scale_instance` does, but only if a basis spans a factor of more than 1e4."""
    if is_steep(linear_origin(instance).problem):
        rescale(instance)
