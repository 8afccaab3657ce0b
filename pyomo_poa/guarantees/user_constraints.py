"""Applying the function that a user passes to a design as `constraints`."""

import numbers
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.base.component import ActiveComponent, Component, ComponentData
from pyomo.core.expr.logical_expr import BooleanExpression
from pyomo.core.expr.relational_expr import RelationalExpression

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formulations.origin import Model, origin_of
from pyomo_poa.solving.changes import Changes, changes_between, contents
from pyomo_poa.solving.supported_components import require_supported
from pyomo_poa.support.messages import quoted

_ALWAYS_MET = (None, True, np.True_, pyo.Constraint.Skip, pyo.Constraint.Feasible)
_NEVER_MET = (False, np.False_, pyo.Constraint.Infeasible)


def add_constraints(instance: Model, constraints: Callable[[Model], object]) -> Changes:
    """Apply a user's function, add any constraints that it returns, and return what has changed."""
    if not callable(constraints):
        raise InputError(
            f"`constraints` must be a function of the instance, not a {type(constraints).__name__}"
        )
    before = contents(instance)
    # A generator is run to its end first, since it may loop over the very components that we add to.
    returned_items = list(_flatten(constraints(instance)))
    for returned in returned_items:
        _add_returned(instance, returned)
    require_supported(instance)

    changes = changes_between(before, contents(instance))
    if changes.first is None:
        raise InputError("the function `constraints` changed nothing: it must add or return a constraint")
    return changes


def _flatten(returned: object) -> Iterator[object]:
    """Yield the items of nested containers, such as lists, generators and mappings."""
    is_single_item = isinstance(returned, Component | ComponentData | str | bytes) or _is_range(returned)
    if is_single_item or not isinstance(returned, Iterable):
        yield returned
    elif isinstance(returned, Mapping):
        yield from _flatten(returned.values())
    else:
        for part in returned:
            yield from _flatten(part)


def _add_returned(instance: Model, returned: object) -> None:
    """Add one returned item to the instance, or say why it is no constraint."""
    if any(returned is marker for marker in _ALWAYS_MET):
        return
    if any(returned is marker for marker in _NEVER_MET):
        raise InputError("the function `constraints` returned False: that constraint can never hold")

    if isinstance(returned, Component | ComponentData):
        _add_component(instance, returned)
    elif isinstance(returned, RelationalExpression) or _is_range(returned):
        _add_component(instance, pyo.Constraint(expr=returned))
    elif isinstance(returned, BooleanExpression):
        _add_component(instance, pyo.LogicalConstraint(expr=returned))
    elif isinstance(returned, numbers.Number | str):
        _warn_of_no_constraint(quoted(returned))
    else:
        raise _no_constraint_error(returned)


def _add_component(instance: Model, component: Any) -> None:
    """Add a Pyomo component that belongs to no model yet. One of the instance's own is already in force."""
    can_constrain = isinstance(component.parent_component(), ActiveComponent)
    if component.model() is instance:
        if not can_constrain:
            _warn_of_no_constraint(f"the {component.ctype.__name__} {component.name}")
        return

    is_other_model = isinstance(component, pyo.Model) and origin_of(component) is not None
    if component.parent_block() is not None or is_other_model:
        raise InputError(
            "the function `constraints` returned another model, or a part of one: change the instance that "
            "it is given, and transform it with apply_to, not create_using"
        )
    if not can_constrain:
        raise _no_constraint_error(component)
    instance.add_component(unique_component_name(instance, "returned"), component)


def _no_constraint_error(returned: object) -> InputError:
    return InputError(
        f"the function `constraints` returned a {type(returned).__name__}, which is not a constraint: "
        "return a comparison, such as m.f[2] <= m.f[1], or a list of them"
    )


def _warn_of_no_constraint(description: str) -> None:
    message = (
        f"the function `constraints` returned {description}, which is not a constraint and has no effect"
    )
    warnings.warn(message, InputWarning, stacklevel=2)


def _is_range(returned: object) -> bool:
    """Return whether this is Pyomo's tuple form of a constraint, such as (lower, expression, upper)."""
    return isinstance(returned, tuple) and any(_is_variable_term(part) for part in returned)


def _is_variable_term(part: Any) -> bool:
    return hasattr(part, "is_numeric_type") and part.is_numeric_type() and part.is_potentially_variable()
