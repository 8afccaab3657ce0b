"""Judging a solver's answer to one of a game's MIPs."""

import numpy as np

from pyomo_poa.allocations.mip_bounds import bounded_result
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.origin import (
    GameOrigin,
    Model,
    game_origin,
)
from pyomo_poa.formulations.programs import allocation_program
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.local_search import deviating_agents, local_search, total_welfare
from pyomo_poa.games.search.precision import first_best
from pyomo_poa.solving.inspection import Changes
from pyomo_poa.solving.judging import (
    AGREEMENT,
    failed_check_error,
    judge_with,
    require_feasible,
)
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.theory.numbers import Array


def judge_allocation(
    instance: Model, run: SolverRun, changes: Changes, known: Array | None = None
) -> Optimum:
    """Return the checked answer of a game's MIP. `known` is an allocation that we found ourselves."""
    origin = game_origin(instance)
    return judge_with(lambda run: _allocation(instance, origin, run, changes, known), instance, run, changes)


def _allocation(
    instance: Model, origin: GameOrigin, run: SolverRun, changes: Changes, known: Array | None
) -> Optimum:
    """The allocation with its true welfare, and a bound and status that nothing we know contradicts."""
    compiled_game, program = origin.compiled_game, allocation_program(origin.program_key)
    assert program is not None
    sense, choice = program.sense, None if run.objective is None else program.choice(instance)
    if changes.added:
        require_feasible(instance, run)
    elif instance.USED and not run.status.stopped and run.objective is None:
        raise SolverError(f"{run.solver} cannot tell: it finds no solution, though every game has one")
    if choice is None and run.objective is not None and (changes.added or not run.status.stopped):
        raise failed_check_error(run, "its answer is no allocation")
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
        raise failed_check_error(run, f"it calls {claimed:.9g} optimal, but {reached:.9g} was found")


def _settled(compiled_game: CompiledGame, start: Array | None, *, strategic: bool) -> Array:
    """An epsilon-equilibrium stays, though best response would move on."""
    stays = strategic and start is not None and not deviating_agents(compiled_game, start)
    return np.asarray(start) if stays else local_search(compiled_game, start, strategic=strategic)


def _close(one: float, other: float, unit: float) -> bool:
    return abs(one - other) <= (AGREEMENT * abs(other) or 1e-6 * unit)
