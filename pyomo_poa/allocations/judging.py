"""Judging a solver's answer to one of a game's MIPs."""

from pyomo_poa.allocations.mip_bounds import bounded_result
from pyomo_poa.allocations.result_text import NEAR_TIES_ADVICE
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.origin import GameOrigin, Model, game_origin
from pyomo_poa.formulations.program_lookup import allocation_program
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.local_search import deviating_agents, local_search, total_welfare
from pyomo_poa.games.search.precision import first_best
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.judging import AGREEMENT, failed_check_error, judge_with, require_feasible
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status
from pyomo_poa.support.solver_names import proper_name
from pyomo_poa.theory.number_types import Array

_AGREEMENT_WITH_ZERO = 1e-6  # in the units of the model's objective


def judge_allocation(
    instance: Model, run: SolverRun, changes: Changes, incumbent: Array | None = None
) -> Optimum:
    """Return the checked answer of a game's MIP. The `incumbent` is a choice that we found ourselves."""
    return judge_with(lambda run: _checked_result(instance, run, changes, incumbent), instance, run, changes)


def _checked_result(instance: Model, run: SolverRun, changes: Changes, incumbent: Array | None) -> Optimum:
    """Return the allocation with its true welfare, and a bound and status that we cannot contradict."""
    origin = game_origin(instance)
    program = allocation_program(origin.program_key)
    assert program is not None

    restricted = bool(changes.added)
    if restricted:  # a search knows nothing of the user's constraints, so the solver's choice stands
        require_feasible(instance, run)
        choice = _final_choice(program, instance, run)
    else:
        solver_choice = _choice_so_far(program, instance, run)
        choice = _best_after_local_search(program, origin.compiled_game, solver_choice, incumbent)

    if run.status is Status.OPTIMAL:
        _require_true_optimum(origin, run, reached=abs(total_welfare(origin.compiled_game, choice)))
    return bounded_result(program, origin, run, choice, restricted=restricted)


def _final_choice(program: AllocationProgram, instance: Model, run: SolverRun) -> Array:
    """Return the choice in the loaded values. Raise SolverError if it is no solution of the program."""
    choice = program.read_choice(instance)
    if choice is None:
        raise failed_check_error(run, "its solution is not an allocation")
    if program.needs_mechanism and deviating_agents(game_origin(instance).compiled_game, choice):
        raise SolverError(
            f"{proper_name(run.solver)} returned an allocation that is an equilibrium only within its "
            f"tolerance. {NEAR_TIES_ADVICE}, or try another solver"
        )
    return choice


def _choice_so_far(program: AllocationProgram, instance: Model, run: SolverRun) -> Array | None:
    """Return the solver's choice, if it has one. Only a run that a limit stopped is let off the checks."""
    if run.objective is None:
        if instance.USED and not run.status.stopped:
            raise SolverError(
                f"{proper_name(run.solver)} found no solution, though this MIP always has one. "
                "The cause is probably numerical: try another solver"
            )
        return None
    if run.status.stopped:
        return program.read_choice(instance)
    return _final_choice(program, instance, run)


def _best_after_local_search(
    program: AllocationProgram,
    compiled_game: CompiledGame,
    solver_choice: Array | None,
    incumbent: Array | None,
) -> Array:
    """Return the program's better solution of two: one from the solver's choice, and one from ours.

    A local search picks up resources too small for the solver to see, exposes a wrong optimum, and stands
    in if time ran out early.
    """
    candidates = []
    if solver_choice is not None:
        candidates.append(_local_solution(program, compiled_game, start=solver_choice))
    candidates.append(_local_solution(program, compiled_game, start=incumbent))
    return first_best(compiled_game, candidates, direction=program.direction)


def _local_solution(program: AllocationProgram, compiled_game: CompiledGame, start: Array | None) -> Array:
    """Return where a local search ends. An epsilon-equilibrium stays, though best response would move on."""
    if program.needs_mechanism and start is not None and not deviating_agents(compiled_game, start):
        return start
    return local_search(compiled_game, start, under_mechanism=program.needs_mechanism)


def _require_true_optimum(origin: GameOrigin, run: SolverRun, reached: float) -> None:
    """Raise SolverError if the solver calls another welfare or cost optimal than the one that we reached."""
    claimed = 0.0  # for an empty model
    if run.objective is not None:
        claimed = abs(run.objective) * origin.unit
    if run.bound is not None and not _agrees(abs(run.bound) * origin.unit, claimed, origin.unit):
        return  # it stopped at a gap option, and claims no optimum
    is_capped = claimed >= origin.cap * (1 - AGREEMENT)
    if not is_capped and not _agrees(claimed, reached, origin.unit):
        raise failed_check_error(
            run, f"it reported {claimed:.9g} as optimal, but an allocation has {reached:.9g}"
        )


def _agrees(value: float, reference: float, unit: float) -> bool:
    tolerance = AGREEMENT * abs(reference)
    if tolerance == 0:
        tolerance = _AGREEMENT_WITH_ZERO * unit
    return abs(value - reference) <= tolerance
