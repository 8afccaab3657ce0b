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

_LARGEST_PLAIN = 1e12  # a row multiplies it by up to n, and HiGHS refuses a coefficient of 1e15
_SMALLEST_PLAIN = 1e-9  # HiGHS and SCIP drop a coefficient of this size


def has_extreme_basis(m: Model) -> bool:
    """Return whether solvers would misread the instance unless it is scaled."""
    w = linear_origin(m).normal.w
    return bool(w.max() >= _LARGEST_PLAIN or w.min() <= _SMALLEST_PLAIN)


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
            for index, entry in variable.items():
                _divide_bounds(entry, units[name](index))
            in_units = {index: units[name](index) * entry for index, entry in variable.items()}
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
    if variable.lb:
        variable.setlb(variable.lb / unit)
    if variable.ub:
        variable.setub(variable.ub / unit)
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
