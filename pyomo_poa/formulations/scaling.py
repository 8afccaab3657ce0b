"""Rescaling an instance from outside. Solvers drop coefficients below 1e-9, and misread huge ones.

A variable such as `f` becomes an expression: its unit times the variable `f_scaled`. So a rule, ours or
a user's, reads the same in a scaled instance.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.visitor import ExpressionReplacementVisitor
from pyomo.gdp import Disjunct

from pyomo_poa.formulations.bounds import remove_design_bounds
from pyomo_poa.formulations.origin import ComponentIndex, Expr, Magnitudes, Model, linear_origin, set_origin
from pyomo_poa.formulations.program_lookup import linear_program
from pyomo_poa.formulations.variables import Units, unit_of_mu
from pyomo_poa.native.methods import solve_certified
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

_PLAIN_SPREAD = 1e4  # of a basis; with more, a solver's absolute tolerances hide its small values


def is_steep(problem: Problem) -> bool:
    """Return whether solvers need a model of this problem to be scaled."""
    if problem.game_class.has_latencies:
        return True
    largest = problem.w.max(axis=1)
    smallest = problem.w.min(axis=1)
    return bool((largest > _PLAIN_SPREAD * smallest).any())


def rescale(m: Model, solution: Solution | None = None) -> None:
    """Measure each variable and row in a unit near its magnitude in the native solution."""
    origin = linear_origin(m)
    program = linear_program(origin.program_key)
    if solution is None and program.native is not None:
        solution = solve_certified(program.native, origin.problem)
    rescale_to(m, program.variables.magnitudes(origin, solution))


def rescale_when_filled(model: Model) -> None:
    """Make each instance of an AbstractModel a scaled one."""
    model.rescale_instance = pyo.BuildAction(rule=rescale)


def rescale_to(m: Model, magnitudes: Magnitudes) -> None:
    """Restate the variables, the constraints and the objective in the units that these magnitudes give."""
    remove_design_bounds(m)
    origin = replace(linear_origin(m), magnitudes=magnitudes)
    set_origin(m, origin)
    units = units_of(m)

    # These are listed first, since the Expressions that take the variables' names must stay as they are.
    kinds = (pyo.Expression, pyo.Objective, pyo.Constraint)
    entries_to_restate = list(m.component_data_objects(kinds, descend_into=(pyo.Block, Disjunct)))

    substitutes: dict[int, Expr] = {}
    for variable in list(m.component_objects(pyo.Var)):
        if variable.local_name in units:
            substitutes |= _rescale_variable(m, variable, units[variable.local_name])

    visitor = ExpressionReplacementVisitor(
        substitutes, descend_into_named_expressions=False, remove_named_expressions=False
    )
    for entry in entries_to_restate:
        expression = visitor.walk_expression(entry.expr)
        if entry.ctype is pyo.Objective:
            expression = expression / unit_of_mu(origin)
        elif entry.ctype is pyo.Constraint:
            expression = divide_sides(expression, unit_of(units, entry))
        entry.set_value(expression)


def _rescale_variable(m: Model, variable: Any, unit_at: Callable[[ComponentIndex], float]) -> dict[int, Expr]:
    """Rename a Var x to x_scaled, and add the Expression x. Return what replaces each entry, by its id."""
    terms = {}
    for index, entry in variable.items():
        unit = 1.0  # a whole number of another unit would be another constraint
        if entry.is_continuous():
            unit = unit_at(index)
            _divide_bounds(entry, unit)
        terms[index] = unit * entry

    if variable.is_indexed():
        expression = pyo.Expression(list(terms), initialize=terms)
    else:
        expression = pyo.Expression(initialize=terms[None])
    name = variable.local_name
    m.del_component(variable)
    m.add_component(f"{name}_scaled", variable)
    m.add_component(name, expression)
    return {id(variable[index]): term for index, term in terms.items()}


def _divide_bounds(entry: Any, unit: float) -> None:
    """Restate in the new unit any bounds, and any fixed value, that a user gave an entry of a Var."""
    lower, upper = entry.bounds
    if any(entry.domain.bounds()):  # such as UnitInterval, whose limits would stay in the old unit
        entry.domain = pyo.Reals
        entry.bounds = (lower, upper)
    if lower:
        entry.setlb(lower / unit)
    if upper:
        entry.setub(upper / unit)
    if entry.fixed:
        entry.fix(entry.value / unit)


def units_of(m: Model) -> Units:
    """Return the units of the variables and constraints that have one. A plain instance has none."""
    origin = linear_origin(m)
    if origin.magnitudes is None:
        return {}
    return linear_program(origin.program_key).variables.units(origin, origin.magnitudes)


def unit_of(units: Units, entry: Any) -> float:
    """Return the unit of one entry of a component, or 1 if the component has none."""
    name = entry.parent_component().local_name
    if name not in units:
        return 1.0
    return units[name](entry.index())


def divide_sides(relation: Expr, unit: float) -> Expr:
    """Return an equation or inequality with each side divided by a unit."""
    if unit == 1:
        return relation
    sides = tuple(side * (1 / unit) for side in relation.args)
    return relation.create_node_with_local_data(sides)
