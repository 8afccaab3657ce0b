"""The native solution as the values of an instance's variables, and as its duals."""

from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import SolutionStatus, SolverResults

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.building import add_rows
from pyomo_poa.formulations.origin import LinearOrigin, Model, origin_of
from pyomo_poa.formulations.programs import linear_program
from pyomo_poa.formulations.scaling import unit_of, units_of
from pyomo_poa.formulations.variables import Point, objective_unit
from pyomo_poa.native.methods import solve_certified
from pyomo_poa.solving.changes import changes_from_original
from pyomo_poa.solving.interfaces.base import imported_suffixes
from pyomo_poa.solving.session import clear_old_results, warn_of_unfilled
from pyomo_poa.solving.supported_components import require_supported


def solve_natively(instance: Model, *, load: bool = True) -> SolverResults:
    """Solve one of our linear programs, unless it was altered, and report as a Pyomo solver does."""
    origin = origin_of(instance)
    if not isinstance(origin, LinearOrigin) or not instance.is_constructed():
        raise InputError("poa_native solves only instances of pyomo_poa's linear programs")
    program = linear_program(origin.program_key)
    if program.native is None:
        raise InputError(f"poa_native has no method for the program {program.name}; use another solver")
    require_supported(instance)
    if (changed := changes_from_original(instance).first) is not None:
        raise InputError(f"poa_native refuses an altered instance ({changed} differs); use another solver")
    solved = solve_certified(program.native, origin.problem)
    if solved.certificate.degenerate:
        raise SolverError(
            f"the program has no optimum: the PoA of this mechanism is {solved.certificate.poa}"
        )
    if not program.is_solved_by(solved):
        raise InputError(
            f"the recurrence does not solve the {program.form} design of this basis; use another solver"
        )
    point, suffixes = program.variables.point(origin, solved), imported_suffixes(instance)
    wanted = any(suffix.local_name == "dual" for suffix in suffixes)
    duals = _duals(instance, origin, point) if wanted else []
    results = _results(instance, _values(instance, point), duals)
    results.problem.lower_bound = float(solved.certificate.mu) / objective_unit(origin)
    results.problem.upper_bound = results.problem.lower_bound
    if load:
        clear_old_results(suffixes)
        instance.solutions.load_from(results)
        results.solution.clear()
        warn_of_unfilled(suffixes, "poa_native")
    return results


def _values(m: Model, point: Point) -> list[tuple[Any, float]]:
    units, values = units_of(m), []
    for variable in m.component_data_objects(pyo.Var):
        name, index = variable.parent_component().local_name.removesuffix("_scaled"), variable.index()
        value = point[name].get(index, 0.0)
        values.append((variable, value / units[name](index) if name in units else value))
    return values


def _duals(m: Model, origin: LinearOrigin, point: Point) -> list[tuple[Any, float]]:
    """How the objective moves with the bound of each constraint, if the proof tells."""
    if origin.lazy:
        add_rows(m, point.get("row", ()))
    if not all(c.local_name in point for c in m.component_objects(pyo.Constraint)):
        return []
    units, duals = units_of(m), []
    for constraint in m.component_data_objects(pyo.Constraint):
        size = point[constraint.parent_component().local_name].get(constraint.index(), 0.0)
        sign = 1 if constraint.equality or constraint.has_lb() == m.objective.is_minimizing() else -1
        duals.append((constraint, sign * size * unit_of(units, constraint) / objective_unit(origin)))
    return duals


def _results(m: Model, values: list[tuple[Any, float]], duals: list[tuple[Any, float]]) -> SolverResults:
    results = SolverResults()
    results.solver.name, results.solver.status = "poa_native", pyo.SolverStatus.ok
    results.solver.termination_condition = pyo.TerminationCondition.optimal
    problem = results.problem
    problem.name, problem.sense, problem.number_of_objectives = m.name, m.objective.sense, 1
    problem.number_of_variables = problem.number_of_continuous_variables = len(values)
    problem.number_of_constraints = sum(map(len, m.component_objects(pyo.Constraint)))
    solution, results._smap = results.solution.add(), SymbolMap()
    solution.status = SolutionStatus.optimal
    for table, key, pairs in ((solution.variable, "Value", values), (solution.constraint, "Dual", duals)):
        for target, value in pairs:
            results._smap.addSymbol(target, target.name)
            table[target.name] = {key: value}
    return results
