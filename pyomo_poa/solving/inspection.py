"""Looking at an instance from outside the solver: was it altered, and do its values fit?"""

from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from pyomo_poa.formulations.catalogue import GAME_PROGRAMS, instantiate, instantiate_game
from pyomo_poa.formulations.data import Model

_INERT = (pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Param, pyo.Expression, pyo.Suffix, pyo.BuildAction)
_TOLERANCE = 1e-6


def alteration(instance: Model) -> str | None:
    """The first component in which one of our instances differs from a fresh one, if any."""
    if instance.recipe.program in GAME_PROGRAMS:
        fresh = instantiate_game(instance.recipe, instance.rules)
    else:
        rows = instance.ROWS if getattr(instance, "lazy", False) else None
        fresh = instantiate(instance.recipe, instance.problem, rows)
    found, expected = _contents(instance), _contents(fresh)
    return next((name for name in found | expected if found.get(name) != expected.get(name)), None)


def _contents(instance: Model) -> dict[str, Any]:
    names = pyo.ComponentMap(
        (variable, variable.name) for variable in instance.component_data_objects(pyo.Var)
    )

    def linear(expression: Any) -> Any:
        form = generate_standard_repn(expression, quadratic=False)
        terms = {
            names.get(variable): c for variable, c in zip(form.linear_vars, form.linear_coefs, strict=True)
        }
        return form.constant, terms, form.nonlinear_expr is None

    contents: dict[str, Any] = {name: (v.bounds, v.is_continuous(), v.fixed) for v, name in names.items()}
    for component in instance.component_objects(active=True):
        if component.ctype is pyo.Constraint:
            contents |= {c.name: (c.lb, linear(c.body), c.ub) for c in component.values() if c.active}
        elif component.ctype is pyo.Objective:
            contents |= {o.name: (o.sense, linear(o.expr)) for o in component.values() if o.active}
        elif component.ctype not in (pyo.Var, *_INERT):
            contents[component.name] = component.ctype
    return contents


def violation(instance: Model) -> str | None:
    """The first variable or constraint that the loaded values break, if any."""
    for variable in instance.component_data_objects(pyo.Var):
        value = variable.value
        fractional = variable.is_integer() and abs(value - round(value)) > 10 * _TOLERANCE
        if fractional or _outside(value, variable.lb, variable.ub, abs(value)):
            return str(variable.name)
    for constraint in instance.component_data_objects(pyo.Constraint, active=True):
        form = generate_standard_repn(constraint.body, quadratic=False)
        size = sum(abs(c * v.value) for c, v in zip(form.linear_coefs, form.linear_vars, strict=True))
        if _outside(pyo.value(constraint.body), constraint.lb, constraint.ub, size):
            return str(constraint.name)
    return None


def _outside(value: float, lower: float | None, upper: float | None, size: float) -> bool:
    slack = _TOLERANCE * max(size, 0.1)
    return not ((lower is None or value >= lower - slack) and (upper is None or value <= upper + slack))
