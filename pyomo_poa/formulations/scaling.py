"""Rescaling an instance from outside. Solvers drop coefficients below 1e-9, and misread huge ones.

A variable such as `f` becomes an expression: its unit times the variable `f_scaled`. So a rule, ours or
a user's, reads the same in a scaled instance.
"""

from dataclasses import replace
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.visitor import ExpressionReplacementVisitor
from pyomo.gdp import Disjunct

from pyomo_poa.formulations.bounds import remove_design_bounds
from pyomo_poa.formulations.origin import Expr, Model, Sizes, linear_origin, set_origin
from pyomo_poa.formulations.programs import linear_program
from pyomo_poa.formulations.variables import Units, objective_unit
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


def rescale(m: Model, solved: Solution | None = None) -> None:
    """Measure each variable and row in a unit near its size in the native solution."""
    origin = linear_origin(m)
    program = linear_program(origin.program_key)
    if solved is None and program.native is not None:
        solved = solve_certified(program.native, origin.problem)
    rescale_to(m, program.variables.sizes(origin, solved))


def rescale_to(m: Model, sizes: Sizes) -> None:
    remove_design_bounds(m)
    set_origin(m, origin := replace(linear_origin(m), sizes=sizes))
    units = units_of(m)
    kinds = (pyo.Expression, pyo.Objective, pyo.Constraint)
    written = list(m.component_data_objects(kinds, descend_into=(pyo.Block, Disjunct)))
    substitutes: dict[int, Expr] = {}
    for variable in list(m.component_objects(pyo.Var)):
        name = variable.local_name
        if name in units:
            in_units = {}
            for index, entry in variable.items():
                unit = 1.0  # a whole number of another unit would be another constraint
                if entry.is_continuous():
                    unit = units[name](index)
                    _divide_bounds(entry, unit)
                in_units[index] = unit * entry
            substitutes |= {id(variable[index]): term for index, term in in_units.items()}
            m.del_component(variable)
            m.add_component(f"{name}_scaled", variable)
            m.add_component(name, _expression(variable, in_units))
    substitute = ExpressionReplacementVisitor(
        substitutes, descend_into_named_expressions=False, remove_named_expressions=False
    ).walk_expression
    for entry in written:
        expression = substitute(entry.expr)
        if entry.ctype is pyo.Objective:
            expression = expression / objective_unit(origin)
        elif entry.ctype is pyo.Constraint:
            expression = divided(expression, unit_of(units, entry))
        entry.set_value(expression)


def _divide_bounds(variable: Any, unit: float) -> None:
    """Restate in the new unit any bounds, and any fixed value, that a user gave the variable."""
    lower, upper = variable.bounds
    if any(variable.domain.bounds()):  # such as UnitInterval, whose limits would stay in the old unit
        variable.domain = pyo.Reals
        variable.bounds = (lower, upper)
    if lower:
        variable.setlb(lower / unit)
    if upper:
        variable.setub(upper / unit)
    if variable.fixed:
        variable.fix(variable.value / unit)


def _expression(variable: Any, terms: dict[Any, Expr]) -> pyo.Expression:
    index = [list(terms)] if variable.is_indexed() else []
    return pyo.Expression(*index, initialize=terms if index else terms[None])


def rescale_when_filled(model: Model) -> None:
    """Make each instance of an AbstractModel a scaled one."""
    model.rescale_instance = pyo.BuildAction(rule=rescale)


def units_of(m: Model) -> Units:
    """Those of the variables and constraints that have one."""
    origin = linear_origin(m)
    return linear_program(origin.program_key).variables.units(origin, origin.sizes) if origin.sizes else {}


def unit_of(units: Units, entry: Any) -> float:
    unit = units.get(entry.parent_component().local_name)
    return 1.0 if unit is None else unit(entry.index())


def divided(relation: Expr, unit: float) -> Expr:
    """An equation or inequality, with each side divided."""
    if unit == 1:
        return relation
    return relation.create_node_with_local_data(tuple(side * (1 / unit) for side in relation.args))
