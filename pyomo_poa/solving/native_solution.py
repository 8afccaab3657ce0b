"""The native solution as the values of an instance's variables, and as its duals."""

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import SolutionStatus, SolverResults

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.building import add_rows
from pyomo_poa.formulations.origin import LinearOrigin, Model, origin_of
from pyomo_poa.formulations.program_lookup import linear_program
from pyomo_poa.formulations.scaling import unit_of, units_of
from pyomo_poa.formulations.variables import OptimalValues, unit_of_mu
from pyomo_poa.native.methods import solve_certified
from pyomo_poa.solving.changes import changes_from_original
from pyomo_poa.solving.suffixes import clear_old_results, imported_suffixes, warn_of_unfilled
from pyomo_poa.solving.supported_components import require_supported
from pyomo_poa.theory.certificate import Solution


def solve_natively(instance: Model, *, load: bool = True) -> SolverResults:
    """Solve one of our linear programs, unless it was altered, and report as a Pyomo solver does."""
    origin = origin_of(instance)
    if not isinstance(origin, LinearOrigin) or not instance.is_constructed():
        raise InputError("poa_native solves only instances of pyomo_poa's linear programs")
    solution = _solve_unaltered(instance, origin)

    point = linear_program(origin.program_key).variables.optimal_values(origin, solution)
    suffixes = imported_suffixes(instance)
    duals = ComponentMap()
    if any(suffix.local_name == "dual" for suffix in suffixes):
        duals = _duals(instance, origin, point)
    results = _pyomo_results(
        instance,
        objective=float(solution.certificate.mu) / unit_of_mu(origin),
        values=_variable_values(instance, point),
        duals=duals,
    )

    if load:
        clear_old_results(suffixes)
        instance.solutions.load_from(results)
        results.solution.clear()
        warn_of_unfilled(suffixes, "poa_native")
    return results


def _solve_unaltered(instance: Model, origin: LinearOrigin) -> Solution:
    """Return the native solution. Raise unless it is an optimum of this very instance."""
    program = linear_program(origin.program_key)
    if program.native is None:
        raise InputError(f"poa_native has no method for the program {program.name}; use another solver")
    require_supported(instance)
    changed_component = changes_from_original(instance).first
    if changed_component is not None:
        raise InputError(
            f"poa_native cannot solve an altered instance ({changed_component} differs); use another solver"
        )

    solution = solve_certified(program.native, origin.problem)
    if solution.certificate.degenerate:
        raise SolverError(
            f"the program has no optimum: the PoA of this mechanism is {solution.certificate.poa}"
        )
    if not program.is_solved_by(solution):
        raise InputError(
            f"poa_native cannot solve the {program.form} design of this basis; use another solver"
        )
    return solution


def _variable_values(instance: Model, point: OptimalValues) -> ComponentMap:
    """Return the value of each variable, in its own units if the instance is scaled."""
    units = units_of(instance)
    values = ComponentMap()
    for variable in instance.component_data_objects(pyo.Var):
        name = variable.parent_component().local_name.removesuffix("_scaled")
        index = variable.index()
        value = point[name].get(index, 0.0)
        if name in units:
            value = value / units[name](index)
        values[variable] = value
    return values


def _duals(instance: Model, origin: LinearOrigin, point: OptimalValues) -> ComponentMap:
    """Return how the objective moves with the bound of each constraint, or nothing if the proof lacks any."""
    if origin.lazy:  # a row that binds in the proof needs a place for its dual
        add_rows(instance, point.get("row", ()))
    duals = ComponentMap()
    if any(component.local_name not in point for component in instance.component_objects(pyo.Constraint)):
        return duals

    units = units_of(instance)
    for constraint in instance.component_data_objects(pyo.Constraint):
        multipliers = point[constraint.parent_component().local_name]
        multiplier = multipliers.get(constraint.index(), 0.0)
        sign = _sign_of_dual(constraint, minimises=instance.objective.is_minimizing())
        duals[constraint] = sign * multiplier * unit_of(units, constraint) / unit_of_mu(origin)
    return duals


def _sign_of_dual(constraint: ConstraintData, *, minimises: bool) -> int:
    """Return 1 if a greater bound raises the optimum, as a lower bound does a minimum, and otherwise -1."""
    if constraint.equality or constraint.has_lb() == minimises:
        return 1
    return -1


def _pyomo_results(
    instance: Model, *, objective: float, values: ComponentMap, duals: ComponentMap
) -> SolverResults:
    """Return an optimal solution in the form that Pyomo loads."""
    results = SolverResults()
    results.solver.name = "poa_native"
    results.solver.status = pyo.SolverStatus.ok
    results.solver.termination_condition = pyo.TerminationCondition.optimal

    problem = results.problem
    problem.name = instance.name
    problem.sense = instance.objective.sense
    problem.number_of_objectives = 1
    problem.number_of_variables = len(values)
    problem.number_of_continuous_variables = len(values)
    problem.number_of_constraints = sum(map(len, instance.component_objects(pyo.Constraint)))
    problem.lower_bound = objective
    problem.upper_bound = objective

    solution = results.solution.add()
    solution.status = SolutionStatus.optimal
    symbols = SymbolMap()  # Pyomo finds the component for each name through this
    for variable, value in values.items():
        symbols.addSymbol(variable, variable.name)
        solution.variable[variable.name] = {"Value": value}
    for constraint, dual in duals.items():
        symbols.addSymbol(constraint, constraint.name)
        solution.constraint[constraint.name] = {"Dual": dual}
    results._smap = symbols
    return results
