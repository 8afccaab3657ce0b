"""Coefficients that are so small that a solver may drop them, though they can change the optimum."""

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from pyomo_poa.formulations.building import model_of
from pyomo_poa.formulations.origin import Model, origin_of
from pyomo_poa.solving.matrix import objective_of

_SMALL_IN_A_ROW = 1e-9  # HiGHS and SCIP read this as zero
_SMALL_IN_THE_OBJECTIVE = 9e-8  # below the solvers' tolerance for a reduced cost
_NEGLIGIBLE = 1e-6  # a term that stays below this is within the solvers' tolerance anyway


def small_coefficient_note(instance: Model, *, check_our_components: bool) -> str | None:
    """Return a sentence that names the first such coefficient, or None if there is none."""
    objective = objective_of(instance)
    places = [(objective, objective.expr, _SMALL_IN_THE_OBJECTIVE)]
    for constraint in instance.component_data_objects(pyo.Constraint, active=True):
        places.append((constraint, constraint.body, _SMALL_IN_A_ROW))
    for component, expression, threshold in places:
        if not check_our_components and _is_ours(component):
            continue
        term = _small_term(expression, threshold)
        if term is not None:
            coefficient, variable = term
            return (
                f"the coefficient {coefficient:.3g} of {variable.name} in {component.name} is so small that "
                "the solver may have dropped it, so a better solution may exist: rescale the model."
            )
    return None


def _is_ours(component: Any) -> bool:
    origin = origin_of(component.parent_block())
    if origin is None:
        return False
    return model_of(origin.program_key).component(component.parent_component().local_name) is not None


def _small_term(expression: Any, threshold: float) -> tuple[float, Any] | None:
    form = generate_standard_repn(expression, quadratic=False)
    largest = max(map(abs, form.linear_coefs), default=0)
    for coefficient, variable in zip(form.linear_coefs, form.linear_vars, strict=True):
        if abs(coefficient) > threshold:
            continue
        if abs(coefficient) * _largest_size(variable) > _NEGLIGIBLE * min(largest, 1):
            return float(coefficient), variable
    return None


def _largest_size(variable: Any) -> float:
    if None in variable.bounds:
        return math.inf
    return float(max(map(abs, variable.bounds)))
