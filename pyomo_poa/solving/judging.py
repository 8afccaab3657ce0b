"""The checks that a solver's answer must pass, whatever the model."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pyomo_poa.errors import InputWarning, SolverError
from pyomo_poa.formulations.origin import Model, origin_of
from pyomo_poa.solving.coefficients import small_coefficient_note
from pyomo_poa.solving.gap import with_gap_stated
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.matrix import sense_of
from pyomo_poa.solving.row_generation import row_searches
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.solving.supported_components import is_mip
from pyomo_poa.solving.values import violation

AGREEMENT = 1e-6  # relative, between a solver's objective and the true one


class Unfinished(SolverError):
    """The time limit ran out, so there is no point in trying again."""


def judge_with(
    judge_run: Callable[[SolverRun], Any], instance: Model, run: SolverRun, changes: Changes
) -> Any:
    """Apply `judge_run`. If the solver may have missed a small term, the run first loses its proof."""
    note = None
    if origin_of(instance) is None or changes.first:
        note = small_coefficient_note(
            instance, check_our_components=changes.edited is not None, incumbent=run.objective
        )
    if note is None:
        return judge_run(run)

    warnings.warn(note, InputWarning, stacklevel=5)
    run = replace(run, bound=None)
    if run.status is Status.OPTIMAL:
        run = replace(run, status=Status.FEASIBLE)
    result = judge_run(run)
    return replace(result, notes=(*result.notes, note))


def judge_any_model(instance: Model, run: SolverRun, changes: Changes) -> SolverRun:
    """Return the solver's own answer, once it is shown to meet the constraints."""
    return judge_with(lambda run: feasible_run(instance, run, changes), instance, run, changes)


def feasible_run(instance: Model, run: SolverRun, changes: Changes) -> SolverRun:
    run = with_gap_stated(run, sense_of(instance))
    require_feasible(instance, run)
    if run.status is Status.OPTIMAL:
        run = replace(run, bound=None)
        if is_mip(instance):
            run = replace(run, bound=run.objective)
    if changes.first:
        return replace(run, notes=(unproved_objective_note(changes),))
    return run


def unproved_objective_note(changes: Changes) -> str:
    return (
        f"this model differs from ours at {changes.first}, so its objective is the solver's word, unproved."
    )


def failed_check_error(run: SolverRun, cause: str) -> SolverError:
    return SolverError(f"{run.solver} failed the check: {cause}")


def require_optimal(run: SolverRun) -> None:
    if run.status is Status.TIME_LIMIT:
        raise Unfinished(f"{run.solver} ran out of time")
    if run.status is not Status.OPTIMAL or run.objective is None:
        raise SolverError(f"{run.solver} found no optimum: it reports {run.status} ({run.raw_status})")


def require_feasible(instance: Model, run: SolverRun) -> None:
    if not run.status.stopped or run.objective is None:
        require_optimal(run)
    if (broken := violation(instance)) is not None:
        raise failed_check_error(run, f"its answer breaks {broken}")
    if any(search() for _, search in row_searches(instance)):
        raise failed_check_error(
            run, "its answer breaks rows that this lazy instance lacks; `solve` adds them"
        )
