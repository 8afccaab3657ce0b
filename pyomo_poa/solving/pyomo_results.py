"""The results of Pyomo's interfaces, in our terms. The termination condition decides.

Pyomo's old interfaces return a SolverResults. Its new ones, appsi and contrib.solver, each have a class of
their own, with a `solution_loader`.
"""

from typing import Any

import pyomo.environ as pyo
from pyomo.opt import SolverResults

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Reply, finite_bound
from pyomo_poa.solving.objective import sense_of
from pyomo_poa.solving.status import Status, may_have_solution
from pyomo_poa.solving.supported_components import first_nonlinear_component

_Results = Any  # old or new

UNNAMED_SOLVER = "the solver"  # in messages, if the results give no name

_STATUS_BY_CONDITION = {
    "optimal": Status.OPTIMAL,
    "globallyOptimal": Status.OPTIMAL,
    "convergenceCriteriaSatisfied": Status.OPTIMAL,
    "feasible": Status.FEASIBLE,
    "maxIterations": Status.FEASIBLE,
    "maxEvaluations": Status.FEASIBLE,
    "iterationLimit": Status.FEASIBLE,
    "objectiveLimit": Status.FEASIBLE,
    "maxTimeLimit": Status.TIME_LIMIT,
    "infeasible": Status.INFEASIBLE,
    "provenInfeasible": Status.INFEASIBLE,
    "locallyInfeasible": Status.INFEASIBLE,
    "infeasibleOrUnbounded": Status.INFEASIBLE_OR_UNBOUNDED,
    "unbounded": Status.UNBOUNDED,
}
_CONDITIONS_OF_CTRL_C = ("userInterrupt", "interrupted")
# After Ctrl-C, Pyomo's interfaces to SCIP and Gurobi give a condition that can also mean a failure.
_MESSAGES_OF_CTRL_C = ("TerminationCondition.interrupted", "Optimization was terminated by the user.")
_CBC_ROUNDING = 5e-6  # relative, of the six digits that Pyomo reads from its log


def read_results(instance: Model, results: _Results, *, is_mip: bool, maybe_loaded: bool = False) -> Reply:
    """Load any solution that the results hold, and return what they say.

    `maybe_loaded` is for a solver that the user ran: the instance may hold the solution already.
    """
    condition = _termination_condition(results)
    if not maybe_loaded and _was_interrupted(results, condition):
        raise KeyboardInterrupt
    status = _status(instance, results, condition, is_mip=is_mip)
    if not may_have_solution(status):
        return Reply(status, condition)

    if isinstance(results, SolverResults):
        loaded = _load_old(instance, results)
    else:
        loaded = _load_new(results)
    if maybe_loaded and not loaded:
        loaded = any(variable.value is not None for variable in instance.component_data_objects(pyo.Var))
        if not loaded and status is Status.OPTIMAL:
            raise InputError(
                "the results hold no solution, and the instance has no values; "
                "check that they come from solving this instance"
            )

    bound = None
    if is_mip or status is Status.OPTIMAL:
        bound = _dual_bound(results, sense_of(instance))
    return Reply(status, condition, loaded=loaded, bound=bound)


def solver_name(results: _Results) -> str:
    """Return the name of the solver that gave the results, as far as they tell."""
    if isinstance(results, SolverResults):
        name = results.solver.name
    else:
        name = getattr(results, "solver_name", None)
    if not isinstance(name, str):
        return UNNAMED_SOLVER
    return name


def _termination_condition(results: _Results) -> str:
    """Return the bare name of the condition, without that of its enumeration."""
    if isinstance(results, SolverResults):
        condition = results.solver.termination_condition
    elif hasattr(results, "solution_loader"):
        condition = results.termination_condition
    else:
        raise InputError(f"expected the results of a Pyomo solver, not a {type(results).__name__}")
    return str(condition).split(".")[-1]


def _was_interrupted(results: _Results, condition: str) -> bool:
    if condition in _CONDITIONS_OF_CTRL_C:
        return True
    return isinstance(results, SolverResults) and results.solver.termination_message in _MESSAGES_OF_CTRL_C


def _status(instance: Model, results: _Results, condition: str, *, is_mip: bool) -> Status:
    if condition == "locallyOptimal":
        if is_mip or first_nonlinear_component(instance) is not None:
            return Status.FEASIBLE
        return Status.OPTIMAL  # a local optimum of a linear program is a global one
    if condition == "other" and isinstance(results, SolverResults) and len(results.solution) > 0:
        return Status.FEASIBLE  # as at a limit on the number of solutions
    return _STATUS_BY_CONDITION.get(condition, Status.FAILED)


def _load_old(instance: Model, results: SolverResults) -> bool:
    """Load the solution, and return whether there is one."""
    if len(results.solution) == 0:
        return False
    has_symbol_map = vars(results).get("_smap") is not None or vars(results).get("_smap_id") is not None
    if not has_symbol_map:  # the solution was loaded already
        return True

    model = instance
    if not hasattr(instance, "solutions"):  # it is a block of another model
        model = instance.model()
    reported_status = results.solver.status
    results.solver.status = pyo.SolverStatus.ok  # or Pyomo refuses to load
    model.solutions.load_from(results)
    results.solver.status = reported_status
    return True


def _load_new(results: _Results) -> bool:
    """Load the solution, and return whether there is one."""
    incumbent = _new_attribute(results, "incumbent_objective", name_in_appsi="best_feasible_objective")
    if incumbent is None:
        return False
    results.solution_loader.load_vars()
    return True


def _new_attribute(results: _Results, name: str, *, name_in_appsi: str) -> object:
    """Return a figure that the two new kinds of results name differently, or None."""
    if hasattr(results, name):
        return getattr(results, name)
    return getattr(results, name_in_appsi, None)


def _dual_bound(results: _Results, sense: int) -> float | None:
    if isinstance(results, SolverResults):
        return _old_dual_bound(results, sense)
    return finite_bound(_new_attribute(results, "objective_bound", name_in_appsi="best_objective_bound"))


def _old_dual_bound(results: SolverResults, sense: int) -> float | None:
    """Return the dual bound in results of Pyomo's old kind, or None if they tell of no gap."""
    lower = finite_bound(results.problem.lower_bound)
    upper = finite_bound(results.problem.upper_bound)
    if lower is None or upper is None or lower == upper:
        return None
    ran_as_a_program = isinstance(getattr(results.solver, "error_rc", None), int)
    may_be_from_cbc = ran_as_a_program and not isinstance(results.solver.name, str)
    if sense < 0:
        if may_be_from_cbc:
            return lower - _CBC_ROUNDING * abs(lower)
        return lower
    if may_be_from_cbc:  # which flips signs and ends when it maximises
        return max(abs(lower), abs(upper)) * (1 + _CBC_ROUNDING)
    return upper
