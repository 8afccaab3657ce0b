"""Judging a solver's answer: every path from a solver to a user goes through `judge`."""

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa.allocations.mip_bounds import bounded_result
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import InputError, InputWarning, SolverError
from pyomo_poa.formulations.origin import GameOrigin, LinearOrigin, Model, ProgramKey, origin_of
from pyomo_poa.formulations.programs import allocation_program, linear_program
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.local_search import deviating_agents, local_search, total_welfare
from pyomo_poa.games.search.precision import first_best
from pyomo_poa.guarantees.result import Result, proved_result
from pyomo_poa.native.methods import EVALUATION, solve_certified
from pyomo_poa.solving.coefficients import small_coefficient_note
from pyomo_poa.solving.gap import with_gap_stated
from pyomo_poa.solving.inspection import Changes
from pyomo_poa.solving.matrix import sense_of
from pyomo_poa.solving.row_generation import row_searches
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.solving.supported_components import is_mip
from pyomo_poa.solving.values import violation
from pyomo_poa.theory.behaviour import ORDINARY
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import vector_if_single

AGREEMENT = 1e-6  # relative, between a solver's objective and the true one


class Unfinished(SolverError):
    """The time limit ran out, so there is no point in trying again."""


def judge(
    instance: Model, run: SolverRun, changes: Changes, known: Solution | Array | None = None
) -> Result | Optimum | SolverRun:
    """As much as can be said of the loaded values. Raises SolverError if they fail their check.

    `known` is what we have found ourselves: the native solution, or an allocation.
    """
    note = None
    if origin_of(instance) is None or changes.first:
        note = small_coefficient_note(instance, check_our_components=changes.edited is not None)
    if note is None:
        return _judge_by_origin(instance, run, changes, known)

    warnings.warn(note, InputWarning, stacklevel=3)
    run = replace(run, bound=None)
    if run.status is Status.OPTIMAL:
        run = replace(run, status=Status.FEASIBLE)
    result = _judge_by_origin(instance, run, changes, known)
    return replace(result, notes=(*result.notes, note))


def _judge_by_origin(
    instance: Model, run: SolverRun, changes: Changes, known: Solution | Array | None
) -> Result | Optimum | SolverRun:
    origin = origin_of(instance)
    if isinstance(origin, GameOrigin) and allocation_program(origin.program_key) and not changes.edited:
        assert not isinstance(known, Solution)
        return _allocation(instance, origin, run, changes, known)
    run = with_gap_stated(run, sense_of(instance))
    if isinstance(origin, LinearOrigin):
        program = linear_program(origin.program_key)
        if program.native is not None and (program.designs or changes.first is None):
            solved = known if isinstance(known, Solution) else solve_certified(program.native, origin.problem)
            if changes.first is None and program.is_solved_by(solved):
                return _confirmed(instance, origin, run, solved)
            return _restricted(instance, origin, run, changes, solved)
        if program.simplified:
            return _simplified(instance, origin, run, changes)
    _require_feasible(instance, run)
    if run.status is Status.OPTIMAL:
        run = replace(run, bound=None)
        if is_mip(instance):
            run = replace(run, bound=run.objective)
    if changes.first:
        return replace(run, notes=(_solvers_word(changes),))
    return run


def _solvers_word(changes: Changes) -> str:
    return (
        f"this model differs from ours at {changes.first}, so its objective is the solver's word, unproved."
    )


def _stopped_short(run: SolverRun) -> str:
    return f"{run.solver} has not shown that it is the best under your changes: its status is {run.status}."


def _failed(run: SolverRun, cause: str) -> SolverError:
    return SolverError(f"{run.solver} failed the check: {cause}")


def _require_optimal(run: SolverRun) -> None:
    if run.status is Status.TIME_LIMIT:
        raise Unfinished(f"{run.solver} ran out of time")
    if run.status is not Status.OPTIMAL or run.objective is None:
        raise SolverError(f"{run.solver} found no optimum: it reports {run.status} ({run.raw_status})")


def _require_feasible(instance: Model, run: SolverRun) -> None:
    if not run.status.stopped or run.objective is None:
        _require_optimal(run)
    if (broken := violation(instance)) is not None:
        raise _failed(run, f"its answer breaks {broken}")
    if any(search() for _, search in row_searches(instance)):
        raise _failed(run, "its answer breaks rows that this lazy instance lacks; `solve` adds them")


def _with_mu(instance: Model, origin: LinearOrigin, run: SolverRun) -> SolverRun:
    """The run with mu as its objective, and with the solver's mechanism."""
    if run.status is not Status.FEASIBLE or run.objective is None:
        _require_optimal(run)
    program = linear_program(origin.program_key)
    mechanism = vector_if_single(program.variables.utilities(instance)) if program.designs else None
    return replace(run, objective=float(instance.mu()), mechanism=mechanism)


def _agrees(run: SolverRun, solved: Solution) -> bool:
    mu = float(solved.certificate.attained)
    return run.objective is not None and abs(run.objective - mu) <= AGREEMENT * mu < math.inf


def _disagreement(run: SolverRun, solved: Solution) -> SolverError:
    said = f"{1 / run.objective:.9g}" if run.objective else "no finite value"
    return _failed(run, f"it gives {said}, but the PoA is {float(solved.certificate.poa):.9g}")


def _confirmed(instance: Model, origin: LinearOrigin, run: SolverRun, solved: Solution) -> Result:
    """The proved answer, provided that the solver reached it too."""
    form = linear_program(origin.program_key).form
    if solved.certificate.degenerate:
        return proved_result(solved, form, run.solver)
    _require_optimal(run)
    run = _with_mu(instance, origin, run)
    if not _agrees(run, solved):
        raise _disagreement(run, solved)
    return proved_result(solved, form, run.solver, run)


def _own_mechanism(
    instance: Model, origin: LinearOrigin, run: SolverRun, changes: Changes
) -> tuple[SolverRun, Solution]:
    """The solver's mechanism with its proved guarantee, which no model of ours can overstate."""
    if not changes.first:  # only a user's changes can bring a gap
        _require_optimal(run)
    run, program = _with_mu(instance, origin, run), linear_program(origin.program_key)
    if (broken := violation(instance)) is not None:
        raise _failed(run, f"its answer breaks {broken}")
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
        raise _failed(run, f"its mechanism has the PoA {ordinary:.9g}, below the floor")
    simple = None if changes.edited else 1 / (run.objective or math.inf)
    notes = [
        "this is the exact guarantee of the designed mechanism. Only a simpler program was optimised, "
        "so another mechanism may do better."
    ]
    notes += [_solvers_word(changes)] if changes.edited else []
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
        notes = [f"{_solvers_word(changes)} It has mu = {mu:.9g}. Shown is the proved PoA of its mechanism."]
    if run.status is Status.FEASIBLE:
        if not changes.edited:
            notes = ["the PoA of this mechanism is proved."]
        notes.append(_stopped_short(run))
    elif result.falls_short:
        notes.append(f"this falls short of the full optimum, {best:.9g}, because of {cause}.")
    if not changes.edited and not _agrees(run, found):
        notes.append(f"the model fixes the scale of f, and so proves only {1 / mu:.9g} for this mechanism.")
    return replace(result, notes=tuple(notes))


def _allocation(
    instance: Model, origin: GameOrigin, run: SolverRun, changes: Changes, known: Array | None
) -> Optimum:
    """The allocation with its true welfare, and a bound and status that nothing we know contradicts."""
    compiled_game, program = origin.compiled_game, allocation_program(origin.program_key)
    assert program is not None
    sense, choice = program.sense, None if run.objective is None else program.choice(instance)
    if changes.added:
        _require_feasible(instance, run)
    elif instance.USED and not run.status.stopped and run.objective is None:
        raise SolverError(f"{run.solver} cannot tell: it finds no solution, though every game has one")
    if choice is None and run.objective is not None and (changes.added or not run.status.stopped):
        raise _failed(run, "its answer is no allocation")
    final = choice is not None and (changes.added or not run.status.stopped)
    if final and program.equilibria and deviating_agents(compiled_game, np.asarray(choice)):
        raise SolverError(f"{run.solver} cannot tell: its answer is only nearly an equilibrium")
    if not changes.added:
        # A local search picks up resources too small for the solver to see, exposes a wrong optimum,
        # and stands in if time ran out early.
        starts = [known] if choice is None else [choice, known]
        found = (_settled(compiled_game, start, strategic=program.equilibria) for start in starts)
        choice = first_best(compiled_game, found, direction=sense)
    assert choice is not None
    if run.status is Status.OPTIMAL:
        _require_true_optimum(origin, run, abs(total_welfare(compiled_game, choice)))
    return bounded_result(program, origin, run, choice, restricted=bool(changes.added))


def _require_true_optimum(origin: GameOrigin, run: SolverRun, reached: float) -> None:
    """Raise SolverError if the solver calls another welfare or cost optimal than the one that we reached."""
    claimed = abs(run.objective or 0) * origin.unit
    if run.bound is not None and not _close(abs(run.bound) * origin.unit, claimed, origin.unit):
        return  # it stopped at a gap option, and claims no optimum
    capped = claimed >= origin.cap * (1 - AGREEMENT)
    if not capped and not _close(claimed, reached, origin.unit):
        raise _failed(run, f"it calls {claimed:.9g} optimal, but {reached:.9g} was found")


def _settled(compiled_game: CompiledGame, start: Array | None, *, strategic: bool) -> Array:
    """An epsilon-equilibrium stays, though best response would move on."""
    stays = strategic and start is not None and not deviating_agents(compiled_game, start)
    return np.asarray(start) if stays else local_search(compiled_game, start, strategic=strategic)


def _close(one: float, other: float, unit: float) -> bool:
    return abs(one - other) <= (AGREEMENT * abs(other) or 1e-6 * unit)
