"""One row of the experiment on solvers: one solver, in one form, at one size."""

import gc
from contextlib import suppress
from dataclasses import dataclass, replace

import pyomo.environ as pyo

from pyomo_poa.errors import InputError, PoaError
from pyomo_poa.formulations.origin import Model, linear_origin
from pyomo_poa.formulations.program_types import LinearProgram
from pyomo_poa.guarantees.attempts import Attempt, make_attempts
from pyomo_poa.guarantees.result import Result
from pyomo_poa.native.methods import solve_certified
from pyomo_poa.problems.making import make_problem
from pyomo_poa.solving.session import Session, require_solver
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.support import limits
from pyomo_poa.support.clock import Stopwatch
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The columns of the table, in their order."""

    n: int
    solver: str
    form: str
    value: float | None = None  # the solver's own PoA
    error: float | None = None  # its distance from the proved one
    status: str = "failed"
    model_rows: int | None = None  # of the whole model
    rows: int | None = None  # that the solver held in its last solve
    method: str | None = None  # "whole" or "generated"
    scaled: bool | None = None
    solves: int | None = None
    build_seconds: float | None = None
    solve_seconds: float | None = None
    message: str | None = None


def warm_up(program: LinearProgram, problem: Problem, solver: str) -> None:
    """Pay for imports and first calls, by solving a tiny problem of the same layout in both ways."""
    settings = SolverSettings(solver)
    if settings.is_native:
        return
    bases = [[1, 1]] * min(problem.bases, 2)  # several bases have a model file of their own
    if problem.game_class.has_latencies:
        tiny_problem = make_problem(bases, "none", basis_symbol="t")
    else:
        tiny_problem = make_problem(bases, "equal-share")
    for lazy in (False, True):
        with suppress(PoaError):  # the trial itself will report it
            accepted_problem = program.validated_problem(tiny_problem)
            list(make_attempts(program, accepted_problem, Session(settings), proof=None, lazy=lazy))


def run_trial(
    program: LinearProgram, problem: Problem, proof: Solution, settings: SolverSettings, *, lazy: bool
) -> Trial:
    """Solve the program, and describe how that went. Any failure becomes the message."""
    trial = Trial(n=problem.n, solver=settings.solver, form=program.form)
    gc.collect()  # or this trial would pay for the garbage of the one before
    try:
        if proof.certificate.degenerate:
            return _degenerate_trial(trial, proof, settings)
        problem = program.validated_problem(problem)
        if settings.is_native:
            return _native_trial(trial, program, problem)
        could_generate_rows = program.rows is not None and problem.n * problem.bases <= limits.ROW_GENERATION
        if could_generate_rows and not lazy:
            program.require_all_rows(problem.n, problem.bases, "leave `whole` out, to use row generation")
        session = Session(settings)
        attempts = list(make_attempts(program, problem, session, proof=proof, lazy=lazy))
    except PoaError as error:
        return replace(trial, message=str(error))
    trial = replace(trial, solves=session.solves)
    return _pyomo_trial(trial, program, attempts)


def _degenerate_trial(trial: Trial, proof: Solution, settings: SolverSettings) -> Trial:
    """Fill in the answer for a mechanism that guarantees nothing, which needs no solve."""
    if not settings.is_native:
        require_solver(settings)
    return replace(
        trial,
        value=float(proof.certificate.poa),
        error=0.0,
        status="optimal",
        message="no solver ran, since this mechanism guarantees nothing",
    )


def _native_trial(trial: Trial, program: LinearProgram, problem: Problem) -> Trial:
    """Time the native solver, and fill in its answer."""
    assert program.native is not None
    stopwatch = Stopwatch()
    solution = solve_certified(program.native, problem)
    seconds = stopwatch.seconds
    if not program.is_solved_by(solution):
        raise InputError(f"the native solver does not cover the {program.form} design of this basis")
    value = float(solution.certificate.poa)
    return replace(trial, value=value, error=0.0, status="optimal", solve_seconds=seconds)


def _pyomo_trial(trial: Trial, program: LinearProgram, attempts: list[Attempt]) -> Trial:
    """Fill in the size of the last model, the cost of all attempts, and the answer if there is one."""
    last = attempts[-1]
    rows = sum(1 for _ in last.instance.component_data_objects(pyo.Constraint, active=True))
    if linear_origin(last.instance).lazy:
        method = "generated"
    else:
        method = "whole"
    trial = replace(
        trial,
        model_rows=rows + _rows_left_out(program, last.instance),
        rows=rows,
        method=method,
        scaled=last.scaled,
        build_seconds=sum(attempt.build_seconds for attempt in attempts),
        solve_seconds=sum(attempt.solve_seconds for attempt in attempts),
        message=_message(attempts),
    )
    result = last.outcome
    if not isinstance(result, Result):
        return trial
    assert result.run is not None
    assert result.run.objective
    value = 1 / result.run.objective
    return replace(trial, value=value, error=abs(value - result.poa), status="optimal")


def _rows_left_out(program: LinearProgram, instance: Model) -> int:
    """Return the number of rows of the whole model that row generation never added."""
    origin = linear_origin(instance)
    if not origin.lazy:
        return 0
    all_rows = origin.problem.bases * program.size(origin.problem.n)
    return all_rows - len(instance.ROWS)


def _message(attempts: list[Attempt]) -> str | None:
    """Return what a reader of the row should know: a failure, a shortfall or a retry."""
    first = attempts[0].outcome
    last = attempts[-1].outcome
    remarks = []
    if not isinstance(last, Result):
        remarks.append(str(last))
    elif last.falls_short:
        remarks.append("this form does not reach the best PoA")

    if len(attempts) > 1:
        if str(first) == str(last):
            remarks.append("the unscaled and the rescaled model both failed in this way")
        else:
            remarks.append(f"this was a retry on the rescaled model, because on the unscaled one {first}")
    if not remarks:
        return None
    return "; ".join(remarks)
