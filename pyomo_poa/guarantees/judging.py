"""Judging a solver's answer to a program for the PoA."""

import math
from dataclasses import replace
from typing import Any

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.origin import (
    LinearOrigin,
    Model,
    ProgramKey,
    linear_origin,
)
from pyomo_poa.formulations.programs import linear_program
from pyomo_poa.guarantees.result import Result, proved_result
from pyomo_poa.native.methods import EVALUATION, solve_certified
from pyomo_poa.solving.gap import with_gap_stated
from pyomo_poa.solving.inspection import Changes
from pyomo_poa.solving.judging import (
    AGREEMENT,
    failed_check_error,
    feasible_run,
    judge_with,
    require_optimal,
    unproved_objective_note,
)
from pyomo_poa.solving.matrix import sense_of
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.solving.values import violation
from pyomo_poa.theory.behaviour import ORDINARY
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import vector_if_single


def judge_linear_program(
    instance: Model, run: SolverRun, changes: Changes, solved: Solution | None = None
) -> Result | SolverRun:
    """Return the checked answer of a program for the PoA. `solved` is its native solution, if at hand."""
    return judge_with(lambda run: _judge_by_program(instance, run, changes, solved), instance, run, changes)


def _judge_by_program(
    instance: Model, run: SolverRun, changes: Changes, solved: Solution | None
) -> Result | SolverRun:
    origin = linear_origin(instance)
    program = linear_program(origin.program_key)
    is_provable = program.native is not None and (program.designs or changes.first is None)
    if not is_provable and not program.simplified:
        return feasible_run(instance, run, changes)
    run = with_gap_stated(run, sense_of(instance))
    if program.native is None:
        return _simplified(instance, origin, run, changes)
    if solved is None:
        solved = solve_certified(program.native, origin.problem)
    if changes.first is None and program.is_solved_by(solved):
        return _confirmed(instance, origin, run, solved)
    return _restricted(instance, origin, run, changes, solved)


def _stopped_short(run: SolverRun) -> str:
    return f"{run.solver} has not shown that it is the best under your changes: its status is {run.status}."


def _with_mu(instance: Model, origin: LinearOrigin, run: SolverRun) -> SolverRun:
    """The run with mu as its objective, and with the solver's mechanism."""
    if run.status is not Status.FEASIBLE or run.objective is None:
        require_optimal(run)
    program = linear_program(origin.program_key)
    mechanism = vector_if_single(program.variables.utilities(instance)) if program.designs else None
    return replace(run, objective=float(instance.mu()), mechanism=mechanism)


def _agrees(run: SolverRun, solved: Solution) -> bool:
    mu = float(solved.certificate.attained)
    return run.objective is not None and abs(run.objective - mu) <= AGREEMENT * mu < math.inf


def _disagreement(run: SolverRun, solved: Solution) -> SolverError:
    said = f"{1 / run.objective:.9g}" if run.objective else "no finite value"
    return failed_check_error(run, f"it gives {said}, but the PoA is {float(solved.certificate.poa):.9g}")


def _confirmed(instance: Model, origin: LinearOrigin, run: SolverRun, solved: Solution) -> Result:
    """The proved answer, provided that the solver reached it too."""
    form = linear_program(origin.program_key).form
    if solved.certificate.degenerate:
        return proved_result(solved, form, run.solver)
    require_optimal(run)
    run = _with_mu(instance, origin, run)
    if not _agrees(run, solved):
        raise _disagreement(run, solved)
    return proved_result(solved, form, run.solver, run)


def _own_mechanism(
    instance: Model, origin: LinearOrigin, run: SolverRun, changes: Changes
) -> tuple[SolverRun, Solution]:
    """The solver's mechanism with its proved guarantee, which no model of ours can overstate."""
    if not changes.first:  # only a user's changes can bring a gap
        require_optimal(run)
    run, program = _with_mu(instance, origin, run), linear_program(origin.program_key)
    if (broken := violation(instance)) is not None:
        raise failed_check_error(run, f"its answer breaks {broken}")
    evaluation = linear_program(ProgramKey("evaluate", concept=program.concept)).native
    assert evaluation is not None
    found, mu = solve_certified(evaluation, program.variables.designed(instance)), run.objective or 0
    shortfall = origin.problem.sense * (float(found.certificate.attained) - mu)
    if not changes.edited and (found.certificate.degenerate or shortfall > AGREEMENT * mu):
        raise _disagreement(run, found)
    return run, found


def _simplified(instance: Model, origin: LinearOrigin, run: SolverRun, changes: Changes) -> Result:
    """A design by a simpler program than that of the guarantee, perhaps under a floor on the ordinary PoA."""
    floor = origin.problem.behaviour.min_poa
    if floor and not changes.first and run.status in (Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED):
        raise InputError(
            f"{run.solver} finds no mechanism that never rises with a PoA of {floor:.9g}: lower `min_poa`"
        )
    run, found = _own_mechanism(instance, origin, run, changes)
    ordinary = float(solve_certified(EVALUATION, replace(found.problem, behaviour=ORDINARY)).certificate.poa)
    if ordinary < floor * (1 - AGREEMENT):
        raise failed_check_error(run, f"its mechanism has the PoA {ordinary:.9g}, below the floor")
    simple = None if changes.edited else 1 / (run.objective or math.inf)
    notes = [
        "this is the exact guarantee of the designed mechanism. Only a simpler program was optimised, "
        "so another mechanism may do better."
    ]
    notes += [unproved_objective_note(changes)] if changes.edited else []
    if run.status is Status.FEASIBLE:
        notes.append(_stopped_short(run))
    extras: dict[str, Any] = {"equilibrium_poa": ordinary, "simple_guarantee": simple}
    return Result(found.problem, found.certificate, "full", run.solver, run, notes=tuple(notes), **extras)


def _restricted(
    instance: Model, origin: LinearOrigin, run: SolverRun, changes: Changes, full: Solution
) -> Result:
    """The solver's own mechanism with its proved PoA, for a design that is not the full one."""
    (run, found), program = _own_mechanism(instance, origin, run, changes), linear_program(origin.program_key)
    if not changes.first and not _agrees(run, found):
        raise _disagreement(run, found)
    mu = run.objective or 0
    best = float(full.certificate.poa)
    result = Result(found.problem, found.certificate, program.form, run.solver, run, best)
    cause = "your constraints" if changes.first else f"the {program.form} form"
    notes = [
        f"the PoA of this mechanism is proved. That it is the best under {cause} is {run.solver}'s word."
    ]
    if changes.edited:
        cause = "your changes"
        notes = [
            f"{unproved_objective_note(changes)} It has mu = {mu:.9g}. Shown is the proved PoA of its mechanism."
        ]
    if run.status is Status.FEASIBLE:
        if not changes.edited:
            notes = ["the PoA of this mechanism is proved."]
        notes.append(_stopped_short(run))
    elif result.falls_short:
        notes.append(f"this falls short of the full optimum, {best:.9g}, because of {cause}.")
    if not changes.edited and not _agrees(run, found):
        notes.append(f"the model fixes the scale of f, and so proves only {1 / mu:.9g} for this mechanism.")
    return replace(result, notes=tuple(notes))
