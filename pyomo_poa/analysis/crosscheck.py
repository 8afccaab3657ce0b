"""Running a linear program on a Pyomo solver, and holding its answer against the proof."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.data import DESIGNS, Model, Recipe, layout_of
from pyomo_poa.solving.generation import build, solve_rows, utilities
from pyomo_poa.solving.inspection import violation
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import Settings, SolverRun, Status
from pyomo_poa.theory.native.certified import solve_certified
from pyomo_poa.theory.native.design import Solution, with_tolls
from pyomo_poa.theory.problem import Problem, flat

AGREEMENT = 1e-6  # relative, between a solver's mu and the proved one

Judge = Callable[[Model, SolverRun], Result]  # raises SolverError on an answer that fails its check


class Unfinished(SolverError):
    """The time limit ran out, so there is no point in trying again."""


def attempt(recipe: Recipe, problem: Problem, settings: Settings, judge: Judge, extend: Any = None) -> Result:
    """Solve the plain model, and if the judge rejects the answer, the scaled one."""
    session, problem = Session(settings), problem.in_floats()
    recipe = replace(recipe, layout=layout_of(problem))
    for scaled in (True,) if problem.t is not None else (False, True):
        start = time.perf_counter()
        instance = build(replace(recipe, scaled=scaled), problem)
        if extend is not None:
            extend(instance)
        built = time.perf_counter() - start
        try:
            return judge(
                instance, replace(read_run(instance, solve_rows(session, instance)), build_seconds=built)
            )
        except Unfinished:
            raise
        except SolverError as error:
            failure = error
    raise SolverError(f"{failure}, even on the rescaled model") from failure


def require_optimal(run: SolverRun) -> None:
    if run.status is Status.TIME_LIMIT:
        raise Unfinished(f"{run.solver} ran out of time")
    if run.status is not Status.OPTIMAL or run.objective is None:
        raise SolverError(f"{run.solver} found no optimum: it reports {run.status} ({run.raw_status})")


def read_run(instance: Model, run: SolverRun) -> SolverRun:
    """The run with mu as its objective, and with the solver's mechanism."""
    require_optimal(run)
    mechanism = flat(utilities(instance)) if instance.recipe.program in DESIGNS else None
    return replace(run, objective=float(pyo.value(instance.mu)), mechanism=mechanism)


def agrees(run: SolverRun, proved: Solution) -> bool:
    mu = float(proved.certificate.attained)
    return run.objective is not None and abs(run.objective - mu) <= AGREEMENT * mu


def disagreement(run: SolverRun, proved: Solution) -> SolverError:
    said = f"{1 / run.objective:.9g}" if run.objective else "no finite value"
    return SolverError(
        f"{run.solver} failed the check: it gives {said}, but the PoA is {float(proved.certificate.poa):.9g}"
    )


def confirmed(proved: Solution, instance: Model, run: SolverRun) -> Result:
    """The proved answer, provided that the solver reached it too."""
    if not agrees(run, proved):
        raise disagreement(run, proved)
    return Result(proved.problem, proved.certificate, instance.recipe.form, run.solver, run)


def restricted(full: Solution, instance: Model, run: SolverRun, *, constrained: bool) -> Result:
    """The solver's own mechanism, for a design that the reduced form or a user's constraints restrict."""
    if (broken := violation(instance)) is not None:
        raise SolverError(f"{run.solver} failed the check: its answer breaks {broken}")
    problem = instance.problem
    f = utilities(instance) * (1 if problem.bases == 1 and problem.t is None else problem.w[:, :1])
    designed = replace(problem, f=f) if problem.t is None else _tolled(instance, f)
    found, mu = solve_certified("evaluate", designed), float(run.objective or 0)
    shortfall = problem.sense * (float(found.certificate.attained) - mu)
    if found.certificate.degenerate or shortfall > AGREEMENT * mu or not (constrained or agrees(run, found)):
        raise disagreement(run, found)

    best = float(full.certificate.poa)
    result = Result(found.problem, found.certificate, instance.recipe.form, run.solver, run, best)
    cause = "your constraints" if constrained else "the reduced form"
    notes = [
        f"the PoA of this mechanism is proved. That it is the best under {cause} is {run.solver}'s word."
    ]
    if result.falls_short:
        notes.append(f"this falls short of the full optimum, {best:.9g}, because of {cause}.")
    if not agrees(run, found):
        notes.append(f"the model fixes the scale of f, and so proves only {1 / mu:.9g} for this mechanism.")
    return replace(result, notes=tuple(notes))


def _tolled(instance: Model, f: Any) -> Problem:
    """The tolls behind the agents' costs, at the least scale that makes none negative."""
    problem = instance.problem
    constant = instance.recipe.program == "constant-tolls"
    scale = pyo.value(instance.nu) if constant else np.min(f / problem.t)
    if scale <= 0:
        raise InputError("the constraints leave no finite tolls")
    return with_tolls(problem, f / scale - problem.t)
