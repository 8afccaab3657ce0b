"""What a model file imports. These names are public, so that your copy of a file keeps working."""

from typing import Any

import pyomo_poa as poa
from pyomo_poa.formulations.bounds import bound_design
from pyomo_poa.formulations.components import (
    Basis,
    Mechanism,
    Payoff,
    against_sense,
    by_sense,
    check_data,
    index_set,
    padded,
    reduced_set,
    resource_types,
    stacked_index_set,
)
from pyomo_poa.formulations.game_data import declare_game, from_game
from pyomo_poa.formulations.origin import Expr, Model, linear_origin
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
    """For the hook `pyomo_postprocess`: check the solver's answer, and print it."""
    print(poa.answer(instance, results))


def scale_instance(options: Any, model: Model, instance: Model) -> None:
    """For the hook `pyomo_modify_instance`: rescale the instance before a solver sees it."""
    rescale(instance)


def scale_if_extreme(options: Any, model: Model, instance: Model) -> None:
    """For the hook `pyomo_modify_instance`: rescale the instance if a basis spans a factor over 1e4."""
    if is_steep(linear_origin(instance).problem):
        rescale(instance)
