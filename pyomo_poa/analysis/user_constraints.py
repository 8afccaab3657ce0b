"""Applying the function that a user passes to a design as `constraints`."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.expr.relational_expr import RelationalExpression

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.inspection import Changes, changes_between, contents


def add_constraints(instance: Model, constraints: Callable[[Model], object]) -> Changes:
    """Apply a user's function, and add any constraints that it returns."""
    if not callable(constraints):
        raise InputError(
            f"constraints must be a function of the instance, not a {type(constraints).__name__}"
        )
    before = contents(instance)
    for constraint in list(_returned(constraints(instance))):
        instance.add_component(unique_component_name(instance, "returned"), constraint)
    changes = changes_between(before, contents(instance))
    if changes.first is None:
        raise InputError("the function `constraints` changed nothing: it must add or return a constraint")
    return changes


def _returned(value: Any) -> Iterator[pyo.Constraint]:
    if isinstance(value, bool | np.bool_) and not value:
        raise InputError("the function `constraints` returned False: that constraint can never hold")
    bounded = isinstance(value, tuple) and any(_is_variable_term(part) for part in value)
    if isinstance(value, RelationalExpression) or bounded:
        yield pyo.Constraint(expr=value)
    elif isinstance(value, pyo.Constraint) and value.parent_block() is None:
        yield value
    elif isinstance(value, list | tuple | set | dict | Iterator | np.ndarray):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _returned(part)


def _is_variable_term(part: Any) -> bool:
    return getattr(part, "is_numeric_type", bool)() and part.is_potentially_variable()
