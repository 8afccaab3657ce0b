"""Running a linear program on a Pyomo solver until its answer passes the check."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.building import build_instance
from pyomo_poa.formulations.origin import Model
from pyomo_poa.formulations.program_types import LinearProgram
from pyomo_poa.guarantees.design_scale import InfeasibleAtScale
from pyomo_poa.guarantees.judging import judge_linear_program
from pyomo_poa.guarantees.result import Result
from pyomo_poa.guarantees.user_constraints import add_constraints
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.interfaces.base import SolverRefusal
from pyomo_poa.solving.judging import Unfinished
from pyomo_poa.solving.row_generation import solve_rows
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.support.clock import Stopwatch
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

_IncurableFailure = Unfinished | SolverRefusal  # no rescaling helps against these


@dataclass(frozen=True)
class Attempt:
    """One instance that was built and solved, and the checked result or the reason that there is none."""

    instance: Model
    scaled: bool
    build_seconds: float
    solve_seconds: float  # with the search for violated rows, and without the check
    outcome: Result | SolverError


def solve_until_checked(
    program: LinearProgram,
    problem: Problem,
    settings: SolverSettings,
    *,
    proof: Solution | None,
    constraints: Callable[[Model], object] | None = None,
) -> Result:
    """Return the first answer that passes the check, or raise the last failure.

    "auto" starts from the rows that bind in the proof. A named solver gets no such hint.
    """
    proof_is_optimal = proof is not None and constraints is None and program.is_solved_by(proof)
    attempts = make_attempts(
        program,
        problem,
        Session(settings),
        proof=proof,
        constraints=constraints,
        start_from_binding_rows=settings.is_auto and proof_is_optimal,
    )
    for attempt in attempts:
        if isinstance(attempt.outcome, Result):
            return attempt.outcome
        failure = attempt.outcome
    if attempt.scaled and not isinstance(failure, _IncurableFailure | InfeasibleAtScale):
        raise SolverError(f"{failure}, even on the rescaled model") from failure
    raise failure


def make_attempts(
    program: LinearProgram,
    problem: Problem,
    session: Session,
    *,
    proof: Solution | None,
    constraints: Callable[[Model], object] | None = None,
    start_from_binding_rows: bool = False,
    lazy: bool | None = None,
) -> Iterator[Attempt]:
    """Yield the attempt on the plain model, and if its answer is rejected, that on the scaled one.

    `lazy` says whether to generate the rows. By default, the size of the model decides.
    """
    for earlier_attempts, scaled in enumerate(_scalings_to_try(problem, proof)):
        stopwatch = Stopwatch()
        instance = build_instance(
            program, problem, lazy=lazy, scaled=scaled, solution=proof, binding=start_from_binding_rows
        )
        changes = Changes()
        if constraints is not None:
            try:
                changes = add_constraints(instance, constraints)
            except Exception:
                if earlier_attempts == 0:
                    raise
                return  # the function needs f to be a Var, so the failure on the plain model stands
        build_seconds = stopwatch.seconds

        outcome, solve_seconds = _solve_and_check(session, instance, changes, proof, build_seconds)
        yield Attempt(
            instance=instance,
            scaled=scaled,
            build_seconds=build_seconds,
            solve_seconds=solve_seconds,
            outcome=outcome,
        )
        if isinstance(outcome, Result | _IncurableFailure):
            return


def _scalings_to_try(problem: Problem, proof: Solution | None) -> list[bool]:
    """Return, for each attempt in turn, whether its model is scaled."""
    if problem.game_class.has_latencies:
        return [True]
    if proof is None:  # the units of a scaled model come from the native solution
        return [False]
    return [False, True]


def _solve_and_check(
    session: Session, instance: Model, changes: Changes, proof: Solution | None, build_seconds: float
) -> tuple[Result | SolverError, float]:
    """Return the checked result or the failure, and the seconds that the solve took."""
    stopwatch = Stopwatch()
    try:
        run = solve_rows(session, instance)
    except SolverError as failure:
        return failure, stopwatch.seconds
    solve_seconds = stopwatch.seconds

    run = replace(run, build_seconds=build_seconds)
    try:
        result = judge_linear_program(instance, run, changes, proof)
    except SolverError as failure:
        return failure, solve_seconds
    if not isinstance(result, Result):
        raise InputError(
            "the constraints leave no mechanism that has a PoA; "
            "to inspect the model, use `build_model` and `solve`"
        )
    return result, solve_seconds
