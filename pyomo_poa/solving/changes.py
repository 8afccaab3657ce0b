"""Looking at an instance from outside the solver: was it altered?"""

from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.building import rebuild
from pyomo_poa.formulations.origin import LinearOrigin, Model, origin_of
from pyomo_poa.formulations.programs import linear_program

_INERT = (pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Param, pyo.Expression, pyo.Suffix, pyo.BuildAction)

Contents = dict[str, tuple[Any, ...]]  # by name, the kind of a component and all that it states


class Changes(NamedTuple):
    """The first component of each kind in which an instance differs from ours."""

    added: str | None = None  # a constraint or a bound, which only narrows the program
    edited: str | None = None  # one of our rows or the objective, which makes it another program

    @property
    def first(self) -> str | None:
        return self.edited or self.added


def changes_from_original(instance: Model) -> Changes:
    origin = origin_of(instance)
    assert origin is not None
    return changes_between(contents(rebuild(instance, origin)), contents(instance))


def changes_between(ours: Contents, found: Contents) -> Changes:
    differing = [name for name in ours | found if ours.get(name) != found.get(name)]

    def is_edit(name: str) -> bool:
        kind, *stated = ours.get(name) or found[name]
        if kind is pyo.Var and name in ours and name in found:
            (lower, upper, continuous, _), (low, high, relaxed, _) = stated, found[name][1:]
            return low < lower or high > upper or relaxed > continuous
        return kind is pyo.Objective or name in ours

    return Changes(next(iter(differing), None), next(filter(is_edit, differing), None))


def contents(instance: Model) -> Contents:
    """All that a solver sees, under names that do not depend on where the instance is nested."""

    def entries(component: Any) -> list[tuple[str, Any]]:
        name = component.getname(fully_qualified=True, relative_to=instance)
        return [(name if i is None else f"{name}[{str(i).strip('()')}]", e) for i, e in component.items()]

    variables = [entry for component in instance.component_objects(pyo.Var) for entry in entries(component)]
    names = {id(variable): name for name, variable in variables}
    found: Contents = {}
    for name, v in variables:
        bounds = -float("inf") if v.lb is None else v.lb, float("inf") if v.ub is None else v.ub
        found[name] = pyo.Var, *bounds, v.is_continuous(), v.fixed and (v.value,)

    def linear(expression: Any) -> Any:
        form = generate_standard_repn(expression, quadratic=False)
        terms = {names.get(id(v)): c for v, c in zip(form.linear_vars, form.linear_coefs, strict=True)}
        return form.constant, terms, form.nonlinear_expr is None

    fixed = [variable for _, variable in variables if variable.fixed]
    try:
        for variable in fixed:  # or each row with a fixed variable would look edited
            variable.fixed = False
        for component in instance.component_objects(active=True):
            kind = component.ctype
            if kind is pyo.Constraint:
                found |= {
                    name: (kind, c.lb, linear(c.body), c.ub) for name, c in entries(component) if c.active
                }
            elif kind is pyo.Objective:
                found |= {name: (kind, o.sense, linear(o.expr)) for name, o in entries(component) if o.active}
            elif kind not in (pyo.Var, pyo.Block, *_INERT):
                found[component.local_name] = (kind,)
    finally:
        for variable in fixed:
            variable.fixed = True
    return found


def require_untransformed(model: Model) -> None:
    """Refuse a model in which we could no longer read the variables of one of our instances."""
    for block in model.block_data_objects(active=True):
        if (origin := origin_of(block)) is None or (
            block is not model and not getattr(origin, "lazy", False)
        ):
            continue
        names = linear_program(origin.program_key).variables.names if isinstance(origin, LinearOrigin) else ()
        if hasattr(model, "component_scaling_factor_map") or any(block.component(n) is None for n in names):
            raise InputError(
                "this instance was transformed, and its variables are no longer ours: solve it with "
                "Pyomo, bring the values back to the original, and pass that to `answer`"
            )
