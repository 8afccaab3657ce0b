"""The checks that a solver's answer must pass, whatever the model."""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import Field, replace
from functools import partial
from typing import Any, ClassVar, Protocol, TypeVar

from pyomo_poa.errors import InputWarning, SolverError
from pyomo_poa.formulations.origin import Model, origin_of
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.coefficients import small_coefficient_note
from pyomo_poa.solving.gap import with_gap_stated
from pyomo_poa.solving.objective import sense_of
from pyomo_poa.solving.row_generation import row_searches
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status
from pyomo_poa.solving.supported_components import is_mip
from pyomo_poa.solving.values import violation
from pyomo_poa.support.solver_names import proper_name

AGREEMENT = 1e-6  # relative, between a solver's objective and the true one


class Unfinished(SolverError):
    """The time limit ran out, so there is no point in trying again."""


class _DataclassWithNotes(Protocol):
    """What a Result, an Optimum and a SolverRun have in common."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    @property
    def notes(self) -> tuple[str, ...]: ...


_Answer = TypeVar("_Answer", bound=_DataclassWithNotes)


def judge_any_model(instance: Model, run: SolverRun, changes: Changes) -> SolverRun:
    """Return the solver's own answer, once it is shown to meet the constraints."""
    judge_run = partial(feasible_run, instance, changes=changes)
    return judge_with(judge_run, instance, run, changes)


def judge_with(
    judge_run: Callable[[SolverRun], _Answer], instance: Model, run: SolverRun, changes: Changes
) -> _Answer:
    """Return what `judge_run` makes of the run.

    If the solver may have missed a small term of the user's, the run first loses its bound and its
    claim to be optimal. The user is then warned, and the answer gets a note.
    """
    is_our_program = origin_of(instance) is not None and changes.first is None
    if is_our_program:
        return judge_run(run)
    has_edits = changes.edited is not None
    note = small_coefficient_note(instance, check_our_components=has_edits, incumbent=run.objective)
    if note is None:
        return judge_run(run)

    _warn_at_the_users_call(note)
    unproved_run = replace(run, bound=None)
    if run.status is Status.OPTIMAL:
        unproved_run = replace(unproved_run, status=Status.FEASIBLE)
    answer = judge_run(unproved_run)
    return replace(answer, notes=(*answer.notes, note))


def _warn_at_the_users_call(message: str) -> None:
    """Warn in the name of the innermost caller outside this package, however deep we are."""
    stack_level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("pyomo_poa."):
        frame = frame.f_back
        stack_level += 1
    warnings.warn(message, InputWarning, stacklevel=stack_level)


def feasible_run(instance: Model, run: SolverRun, changes: Changes) -> SolverRun:
    """Return the run with the status and bound that its gap allows. Raise if its values are not feasible."""
    run = with_gap_stated(run, sense_of(instance))
    require_feasible(instance, run)
    if run.status is Status.OPTIMAL:
        if is_mip(instance):
            run = replace(run, bound=run.objective)
        else:
            run = replace(run, bound=None)
    if changes.first is not None:
        run = replace(run, notes=(unproved_objective_note(changes),))
    return run


def require_optimal(run: SolverRun) -> None:
    """Raise a SolverError unless the solver reports an optimum."""
    if run.status is Status.TIME_LIMIT:
        raise Unfinished(f"{proper_name(run.solver)} ran out of time")
    if run.status is not Status.OPTIMAL or run.objective is None:
        raise SolverError(
            f"{proper_name(run.solver)} found no optimum: it reports {run.status} ({run.raw_status})"
        )


def require_feasible(instance: Model, run: SolverRun) -> None:
    """Raise a SolverError unless the run left values that meet every constraint."""
    stopped_with_a_solution = run.status.stopped and run.objective is not None
    if not stopped_with_a_solution:
        require_optimal(run)

    broken_component = violation(instance)
    if broken_component is not None:
        raise failed_check_error(run, f"its solution is infeasible at {broken_component}")
    for search in row_searches(instance):
        if search.missing_violated_rows():
            raise failed_check_error(
                run, "its solution violates rows that this lazy instance does not hold yet; `solve` adds them"
            )


def failed_check_error(run: SolverRun, cause: str) -> SolverError:
    """Return the error for an answer that the solver gave, and that we reject."""
    return SolverError(f"{proper_name(run.solver)} failed the check: {cause}")


def unproved_objective_note(changes: Changes) -> str:
    """Return the note for an altered model, whose optimum we have no means to check."""
    return (
        f"this model differs from the original at {changes.first}. The solver reported its objective; "
        "that was not checked independently."
    )
