"""How a user changed one of our instances, found by comparing it with one that is built afresh."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.core.base.component import Component, ComponentData
from pyomo.core.base.var import VarData
from pyomo.repn import generate_standard_repn

from pyomo_poa.formulations.bounds import without_design_bounds
from pyomo_poa.formulations.building import rebuild
from pyomo_poa.formulations.origin import Expr, Model, origin_of

# A solver sees these only through the variables, constraints and objectives that use them.
_KINDS_THAT_STATE_NOTHING = (
    pyo.Block,
    pyo.BuildAction,
    pyo.Expression,
    pyo.Param,
    pyo.RangeSet,
    pyo.Set,
    pyo.SetOf,
    pyo.Suffix,
)
_VARIABLES_OF_FIXED_SCALE = frozenset({"mu", "mu_scaled", None})  # None is any variable from outside


class Changes(NamedTuple):
    """The names of the first components in which an instance differs from ours."""

    added: str | None = None  # any difference; with no edit, a constraint or bound that narrows the program
    edited: str | None = None  # one of our rows, our bounds or the objective, which makes it another program
    may_depend_on_scale: bool = False  # false only if each difference holds for f as for its multiples

    @property
    def first(self) -> str | None:
        """The name to report: that of an edit, if there is one."""
        if self.edited is not None:
            return self.edited
        return self.added


class _LinearPart(NamedTuple):
    constant: float
    coefficients: dict[str | None, float]  # by the variable's name, or None for one from outside
    is_linear: bool  # whether the expression has no nonlinear part


class _Variable(NamedTuple):
    lower: float
    upper: float
    is_continuous: bool
    is_fixed: bool
    fixed_value: float | None


class _Constraint(NamedTuple):
    lower: float | None
    body: _LinearPart
    upper: float | None


class _Objective(NamedTuple):
    sense: int
    expression: _LinearPart


class _OtherComponent(NamedTuple):
    kind: type


_Statement = _Variable | _Constraint | _Objective | _OtherComponent
Contents = dict[str, _Statement]  # what each component states, by its name


def changes_from_original(instance: Model) -> Changes:
    """Return how one of our instances differs from what we built."""
    origin = origin_of(instance)
    assert origin is not None
    original = rebuild(instance, origin)
    return changes_between(contents(original), contents(instance))


def changes_between(original: Contents, current: Contents) -> Changes:
    """Return the first difference between two contents, and the first that is an edit."""
    all_names = original | current
    differing_names = [name for name in all_names if original.get(name) != current.get(name)]
    if not differing_names:
        return Changes()
    is_scale_free = all(_is_homogeneous(current.get(name)) for name in differing_names)
    changes = Changes(added=differing_names[0], may_depend_on_scale=not is_scale_free)
    for name in differing_names:
        if _is_edit(original.get(name), current.get(name)):
            return changes._replace(edited=name)
    return changes


def _is_homogeneous(statement: _Statement | None) -> bool:
    """Return whether it surely still holds when every variable but mu is multiplied by a positive number."""
    if isinstance(statement, _Variable):
        has_no_finite_limit = {statement.lower, statement.upper} <= {-math.inf, 0, math.inf}
        return statement.is_continuous and has_no_finite_limit and not statement.fixed_value
    if isinstance(statement, _Constraint):
        body = statement.body
        has_no_constant = {statement.lower, statement.upper} <= {None, body.constant}
        return body.is_linear and has_no_constant and _VARIABLES_OF_FIXED_SCALE.isdisjoint(body.coefficients)
    return False


def _is_edit(original: _Statement | None, current: _Statement | None) -> bool:
    """Return whether a difference does more than narrow the program. None stands for a missing component."""
    if original is None:
        return isinstance(current, _Objective)
    if isinstance(original, _Variable) and isinstance(current, _Variable):
        has_wider_bounds = current.lower < original.lower or current.upper > original.upper
        lost_integrality = current.is_continuous and not original.is_continuous
        return has_wider_bounds or lost_integrality
    return True


def contents(instance: Model) -> Contents:
    """Return all that a solver sees, under names that do not depend on where the instance is nested."""
    with without_design_bounds(instance):  # they are no part of the program, and lapse under some changes
        return _read_contents(instance)


def _read_contents(instance: Model) -> Contents:
    statements: Contents = {}
    name_by_id = {}
    fixed_variables = []
    for component in instance.component_objects(pyo.Var):
        for name, variable in _named_entries(component, instance):
            statements[name] = _describe_variable(variable)
            name_by_id[id(variable)] = name
            if variable.fixed:
                fixed_variables.append(variable)

    with _unfixed(fixed_variables):  # or each row with a fixed variable would look edited
        for component in instance.component_objects(active=True):
            if component.ctype in (pyo.Constraint, pyo.Objective):
                for name, entry in _named_entries(component, instance):
                    if entry.active:
                        statements[name] = _describe_row(entry, name_by_id)
            elif component.ctype not in (pyo.Var, *_KINDS_THAT_STATE_NOTHING):
                statements[component.local_name] = _OtherComponent(component.ctype)
    return statements


def _named_entries(component: Component, instance: Model) -> Iterator[tuple[str, ComponentData]]:
    """Yield each entry of a component with its name, such as `row[1, 0, 2]`."""
    name = component.getname(fully_qualified=True, relative_to=instance)
    for index, entry in component.items():
        if index is None:
            yield name, entry
        else:
            subscript = str(index).strip("()")
            yield f"{name}[{subscript}]", entry


def _describe_variable(variable: VarData) -> _Variable:
    lower, upper = variable.bounds
    if lower is None:
        lower = -math.inf
    if upper is None:
        upper = math.inf
    fixed_value = None
    if variable.fixed:
        fixed_value = variable.value
    return _Variable(
        lower=lower,
        upper=upper,
        is_continuous=variable.is_continuous(),
        is_fixed=variable.fixed,
        fixed_value=fixed_value,
    )


def _describe_row(entry: ComponentData, name_by_id: dict[int, str]) -> _Constraint | _Objective:
    if entry.ctype is pyo.Objective:
        return _Objective(entry.sense, _linear_part(entry.expr, name_by_id))
    return _Constraint(entry.lb, _linear_part(entry.body, name_by_id), entry.ub)


def _linear_part(expression: Expr, name_by_id: dict[int, str]) -> _LinearPart:
    form = generate_standard_repn(expression, quadratic=False)
    coefficients = {}
    for variable, coefficient in zip(form.linear_vars, form.linear_coefs, strict=True):
        coefficients[name_by_id.get(id(variable))] = coefficient
    return _LinearPart(form.constant, coefficients, is_linear=form.nonlinear_expr is None)


@contextmanager
def _unfixed(fixed_variables: list[VarData]) -> Iterator[None]:
    try:
        for variable in fixed_variables:
            variable.fixed = False
        yield
    finally:
        for variable in fixed_variables:
            variable.fixed = True
