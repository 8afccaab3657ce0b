"""The one active objective of an instance."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyomo.environ as pyo
from pyomo.core.base.objective import ObjectiveData

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Expr, Model


def objective_of(instance: Model) -> ObjectiveData:
    """Return the active objective. Raise an InputError unless there is exactly one."""
    objectives = list(instance.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the instance needs one active objective, and has {len(objectives)}")
    return objectives[0]


def sense_of(instance: Model) -> int:
    """Return 1 if the instance maximises, and -1 if it minimises."""
    if objective_of(instance).is_minimizing():
        return -1
    return 1


@contextmanager
def replaced_objective(instance: Model, expression: Expr, *, minimise: bool = False) -> Iterator[None]:
    """Give the objective another expression for a while. With `minimise`, it also becomes a minimum."""
    objective = objective_of(instance)
    stated_expression = objective.expr
    stated_sense = objective.sense
    try:
        objective.expr = expression
        if minimise:
            objective.sense = pyo.minimize
        yield
    finally:
        objective.expr = stated_expression
        objective.sense = stated_sense
