"""From a problem to a Result: the proof first, then the solver that must agree with it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from pyomo_poa import limits
from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError, SolverError, unknown
from pyomo_poa.solving.settings import Settings, SolverRun
from pyomo_poa.theory import conditions
from pyomo_poa.theory.native.certified import solve_certified
from pyomo_poa.theory.native.design import Solution
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Sense

FORMS = {
    "evaluate": ("full", "reduced", "primal"),
    "design": ("full", "reduced", "covering"),
    "constant-tolls": ("full",),
}
AUTO_UP_TO = 100  # n times the number of bases, for HiGHS
_PRIMAL_UP_TO = 40

Statement = Callable[..., Problem]  # takes `exact`


def solve_problem(
    program: str, statement: Statement, form: str, settings: Settings, exact: bool, constraints: Any = None
) -> Result:
    if form not in FORMS[program]:
        raise unknown(f"form of {program}", form, FORMS[program])
    problem = statement(exact=exact)
    if program != "evaluate":
        problem = problem.without_mechanism()
    elif problem.f is None:
        raise InputError("there is no mechanism to evaluate: give one, such as equal-share")
    if exact:
        limits.require(problem.n, limits.EXACT_EVALUATION, "n for --exact", "leave --exact out")
    conditions.require_form(form, problem)
    if not (settings.auto or settings.native):
        _refuse_early(problem, settings)

    proved = solve_certified(program, problem, partial(statement, exact=True))
    own = constraints is not None or (
        (program, form) == ("design", "reduced") and not conditions.allows("reduced", proved.problem)
    )
    if own:
        return _restricted(program, form, problem, proved, settings, constraints)
    result = _confirmed(program, form, problem, proved, settings)
    return replace(result, notes=(*result.notes, *remarks(proved, asked_exact=exact)))


def _recipe(program: str, form: str) -> Any:
    from pyomo_poa.formulations.data import Recipe

    return Recipe("primal") if form == "primal" else Recipe(program, form)


def _refuse_early(problem: Problem, settings: Settings) -> None:
    """A solver that is missing or cannot reach this size is refused before any work is done."""
    from pyomo_poa.solving.session import Session

    Session(settings)
    limits.require(
        problem.n * problem.bases, limits.ROW_GENERATION, "n times the number of bases", "use --solver native"
    )


def _confirmed(program: str, form: str, problem: Problem, proved: Solution, settings: Settings) -> Result:
    native = Result(proved.problem, proved.certificate, form, "native")
    if proved.certificate.degenerate:
        return replace(native, solver="none")
    large = problem.n * problem.bases > (_PRIMAL_UP_TO if form == "primal" else AUTO_UP_TO)
    if settings.native or (settings.auto and (large or proved.problem.exact) and not settings.options):
        return native

    from pyomo_poa.analysis import crosscheck

    try:
        return crosscheck.attempt(
            _recipe(program, form), problem, settings, partial(crosscheck.confirmed, proved)
        )
    except SolverError as error:
        if not settings.auto:
            raise SolverError(f"{error}. --solver native answers this") from error
        return replace(native, notes=(f"{error}; the native solver answered instead.",))


def _restricted(
    program: str, form: str, problem: Problem, proved: Solution, settings: Settings, constraints: Any
) -> Result:
    from pyomo_poa.analysis import crosscheck

    if problem.exact or settings.native:
        what = "added constraints" if constraints else "the reduced design of this basis"
        raise InputError(
            f"the recurrence behind native and --exact does not cover {what}; use highs, in floats"
        )

    def judge(instance: Any, run: SolverRun) -> Result:
        return crosscheck.restricted(proved, instance, run, constrained=constraints is not None)

    return crosscheck.attempt(_recipe(program, form), problem, settings, judge, constraints)


def remarks(proved: Solution, *, asked_exact: bool) -> list[str]:
    """What a reader of this answer should know."""
    problem, notes = proved.problem, []
    if proved.certificate.degenerate:
        cause = "f(1) <= 0" if problem.sense is Sense.WELFARE else "agents pay f(j) <= 0 at some load"
        notes.append(f"{cause}, so nothing is guaranteed, and no program needs solving.")
    if problem.exact and not asked_exact:
        notes.append("floating point could not settle this problem, so it was solved in fractions.")
    if problem.exact and problem.rounded:
        notes.append("the input is irrational or was rounded: the result is exact for the stored values.")
    if proved.ill_conditioned:
        notes.append(
            "this mechanism is optimal within the bounds, but the canonical one is very sensitive to "
            "rounding here, and may differ from it."
        )
    return notes
