"""The results of Pyomo's interfaces, old or new, in our terms. The termination condition decides."""

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import SolverResults

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Reply
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.settings import Status

_STATUSES = {
    **dict.fromkeys(
        ("optimal", "globallyOptimal", "locallyOptimal", "convergenceCriteriaSatisfied"), Status.OPTIMAL
    ),
    **dict.fromkeys(
        ("feasible", "maxIterations", "maxEvaluations", "iterationLimit", "objectiveLimit"), Status.FEASIBLE
    ),
    **dict.fromkeys(("infeasible", "provenInfeasible", "locallyInfeasible"), Status.INFEASIBLE),
    "infeasibleOrUnbounded": Status.INFEASIBLE_OR_UNBOUNDED,
    "maxTimeLimit": Status.TIME_LIMIT,
    "unbounded": Status.UNBOUNDED,
}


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
    if raw in ("userInterrupt", "interrupted") and not maybe_loaded:
        raise KeyboardInterrupt
    status = _STATUSES.get(raw, Status.FAILED)
    if raw == "other" and old and len(results.solution):  # as at a limit on the number of solutions
        status = Status.FEASIBLE
    if not (status is Status.OPTIMAL or status.stopped):
        return Reply(status, raw)
    loaded = _load_old(instance, results) if old else _load_new(results)
    if maybe_loaded and not loaded:
        loaded = any(variable.value is not None for variable in instance.component_data_objects(pyo.Var))
        if not loaded and status is Status.OPTIMAL:
            raise InputError("the results hold no solution, and none is loaded: are they this instance's?")
    return Reply(status, raw, loaded, _bound(instance, results, old) if mip else None)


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


def _bound(instance: Model, results: Any, old: bool) -> float | None:
    """The proved bound on a non-negative objective. CBC flips signs and ends, so go by size."""
    if old:
        ends = [results.problem.lower_bound, results.problem.upper_bound]
    else:
        ends = [getattr(results, "objective_bound", getattr(results, "best_objective_bound", None))]
    if not all(isinstance(end, int | float) and math.isfinite(end) and abs(end) < 1e20 for end in ends):
        return None
    return float((min if objective_of(instance).is_minimizing() else max)(map(abs, ends)))
