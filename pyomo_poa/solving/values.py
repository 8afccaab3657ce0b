"""The values that are loaded in an instance: fill in those that a solver left out, and recheck them all."""

import math

import pyomo.environ as pyo
from pyomo.common.collections import ComponentSet
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.sos import SOSConstraintData
from pyomo.core.base.var import VarData
from pyomo.repn import generate_standard_repn

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.supported_components import is_mip, special_ordered_sets, variables_of

# The loosest defaults of our solvers.
_LP_TOLERANCE = 1e-6
_MIP_TOLERANCE = 1e-5


def fill_unused_variables(instance: Model) -> None:
    """Give a value within its bounds to each variable that no solver sees, unless it has one."""
    outside_their_domain = []
    for variable in variables_of(instance):
        if variable.value is None:
            _move_into_domain(variable)
        elif not variable.fixed and not _fits_domain(variable, _LP_TOLERANCE):
            outside_their_domain.append(variable)
    if not outside_their_domain:
        return
    seen_by_solver = _variables_with_a_coefficient(instance)
    for variable in outside_their_domain:
        if variable not in seen_by_solver:
            _move_into_domain(variable)


def violation(instance: Model) -> str | None:
    """Return the name of the first variable or constraint that the loaded values break, if any."""
    tolerance = _LP_TOLERANCE
    if is_mip(instance):
        tolerance = _MIP_TOLERANCE
    for variable in variables_of(instance):
        if not _fits_domain(variable, tolerance):
            return str(variable.name)
    for constraint in instance.component_data_objects(pyo.Constraint, active=True):
        if not _constraint_holds(constraint, tolerance):
            return str(constraint.name)
    for special_set in special_ordered_sets(instance):
        if not _special_ordered_set_holds(special_set, tolerance):
            return str(special_set.name)
    return None


def _move_into_domain(variable: VarData) -> None:
    """Set the variable to zero if it may be that, and otherwise to the first value inside a bound."""
    lower, upper = variable.bounds
    value = 0
    if lower is not None and (lower > 0 or value not in variable.domain):
        value = lower
        if variable.is_integer():
            value = math.ceil(lower)
    elif upper is not None and upper < 0:
        value = upper
        if variable.is_integer():
            value = math.floor(upper)
    variable.set_value(value, skip_validation=True)


def _variables_with_a_coefficient(instance: Model) -> ComponentSet:
    """Return the variables that reach a solver. One whose coefficients are all zero does not."""
    expressions = [row.body for row in instance.component_data_objects(pyo.Constraint, active=True)]
    expressions += [goal.expr for goal in instance.component_data_objects(pyo.Objective, active=True)]
    variables = ComponentSet()
    for expression in expressions:
        form = generate_standard_repn(expression, quadratic=False)
        variables.update(form.linear_vars)
        variables.update(form.nonlinear_vars)
    for special_set in special_ordered_sets(instance):
        variables.update(special_set.get_variables())
    return variables


def _fits_domain(variable: VarData, tolerance: float) -> bool:
    """Return whether the value is finite, within its bounds, and whole if it has to be."""
    value = variable.value
    if not math.isfinite(value):
        return False
    if variable.is_integer() and abs(value - round(value)) > tolerance:
        return False
    lower, upper = variable.bounds
    return _lies_between(value, lower, upper, slack=tolerance * max(abs(value), 1))


def _constraint_holds(constraint: ConstraintData, tolerance: float) -> bool:
    """Return whether the loaded values meet the constraint, to a tolerance relative to its terms."""
    form = generate_standard_repn(constraint.body, quadratic=False)
    terms = []
    for coefficient, variable in zip(form.linear_coefs, form.linear_vars, strict=True):
        if variable.is_integer():  # beside a big M, a binary of 1e-7 would switch the row off
            terms.append(float(coefficient) * round(variable.value))
        else:
            terms.append(float(coefficient) * variable.value)
    value = float(form.constant) + sum(terms)
    least_size = 1.0  # of the row, however small its terms are at these values
    if form.nonlinear_expr is not None:
        value += pyo.value(form.nonlinear_expr)
    elif terms:  # or a row of small coefficients would hold at any values
        least_size = min(least_size, max(map(abs, form.linear_coefs)))
    size = max(sum(map(abs, terms)), least_size)
    return _lies_between(value, constraint.lb, constraint.ub, slack=tolerance * size)


def _special_ordered_set_holds(special_set: SOSConstraintData, tolerance: float) -> bool:
    """Return whether the members that are not zero lie within `level` neighbouring places."""
    members = sorted(special_set.get_items(), key=lambda member: member[1])  # by their weights
    nonzero_places = []
    for place, (variable, _) in enumerate(members):
        if abs(variable.value) > tolerance:
            nonzero_places.append(place)
    if not nonzero_places:
        return True
    return nonzero_places[-1] - nonzero_places[0] < special_set.level


def _lies_between(value: float, lower: float | None, upper: float | None, *, slack: float) -> bool:
    above_lower = lower is None or value >= lower - slack
    below_upper = upper is None or value <= upper + slack
    return above_lower and below_upper
