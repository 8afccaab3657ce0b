"""The results of Pyomo's interfaces, old or new, in our terms. The termination condition decides."""

from typing import Any

import pyomo.environ as pyo
from pyomo.opt import SolverResults

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Reply
from pyomo_poa.solving.matrix import sense_of
from pyomo_poa.solving.settings import Status
from pyomo_poa.solving.supported_components import first_nonlinear_component

_STATUSES = {
    **dict.fromkeys(("optimal", "globallyOptimal", "convergenceCriteriaSatisfied"), Status.OPTIMAL),
    **dict.fromkeys(
        ("feasible", "maxIterations", "maxEvaluations", "iterationLimit", "objectiveLimit"), Status.FEASIBLE
    ),
    **dict.fromkeys(("infeasible", "provenInfeasible", "locallyInfeasible"), Status.INFEASIBLE),
    "infeasibleOrUnbounded": Status.INFEASIBLE_OR_UNBOUNDED,
    "maxTimeLimit": Status.TIME_LIMIT,
    "unbounded": Status.UNBOUNDED,
}
# After Ctrl-C, Pyomo's interfaces to SCIP and Gurobi give a condition that can also mean a failure.
_MESSAGES_OF_CTRL_C = ("TerminationCondition.interrupted", "Optimization was terminated by the user.")
_CBC_ROUNDING = 5e-6  # relative, of the six digits that Pyomo reads from its log


def solver_name(results: Any) -> str:
    name = (
        results.solver.name if isinstance(results, SolverResults) else getattr(results, "solver_name", None)
    )
    return name if isinstance(name, str) else "the solver"


def read_results(instance: Model, results: Any, mip: bool, *, maybe_loaded: bool = False) -> Reply:
    """Load any solution that the results hold. With `maybe_loaded`, the instance may hold it already."""
    old = isinstance(results, SolverResults)
    if not old and not hasattr(results, "solution_loader"):
        raise InputError(f"expected the results of a Pyomo solver, not a {type(results).__name__}")
    raw = str((results.solver if old else results).termination_condition).rpartition(".")[2]
    interrupted = raw in ("userInterrupt", "interrupted")
    if old and results.solver.termination_message in _MESSAGES_OF_CTRL_C:
        interrupted = True
    if interrupted and not maybe_loaded:
        raise KeyboardInterrupt
    status = _STATUSES.get(raw, Status.FAILED)
    if raw == "locallyOptimal":  # which is a global optimum in a linear program
        status = Status.OPTIMAL
        if mip or first_nonlinear_component(instance) is not None:
            status = Status.FEASIBLE
    if raw == "other" and old and len(results.solution):  # as at a limit on the number of solutions
        status = Status.FEASIBLE
    if not (status is Status.OPTIMAL or status.stopped):
        return Reply(status, raw)
    loaded = _load_old(instance, results) if old else _load_new(results)
    if maybe_loaded and not loaded:
        loaded = any(variable.value is not None for variable in instance.component_data_objects(pyo.Var))
        if not loaded and status is Status.OPTIMAL:
            raise InputError("the results hold no solution, and none is loaded: are they this instance's?")
    if not mip and status is not Status.OPTIMAL:
        return Reply(status, raw, loaded)
    if old:
        return Reply(status, raw, loaded, _old_bound(results, sense_of(instance)))
    bound = getattr(results, "objective_bound", getattr(results, "best_objective_bound", None))
    return Reply(status, raw, loaded, finite_bound(bound))


def _load_old(instance: Model, results: Any) -> bool:
    if not len(results.solution):
        return False
    if vars(results).get("_smap") is not None or vars(results).get("_smap_id") is not None:
        status, results.solver.status = results.solver.status, pyo.SolverStatus.ok  # or Pyomo refuses
        model = instance if hasattr(instance, "solutions") else instance.model()
        model.solutions.load_from(results)
        results.solver.status = status
    return True


def _load_new(results: Any) -> bool:
    if getattr(results, "incumbent_objective", getattr(results, "best_feasible_objective", None)) is None:
        return False
    results.solution_loader.load_vars()
    return True


def finite_bound(bound: object) -> float | None:
    """Return a solver's bound, or None if it is missing or the solver's stand-in for infinity."""
    if isinstance(bound, int | float) and abs(bound) < 1e20:
        return float(bound)
    return None


def _old_bound(results: SolverResults, sense: int) -> float | None:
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
