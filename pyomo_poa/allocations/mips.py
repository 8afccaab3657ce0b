"""Building and solving the two MIPs of a game: that for its optimum, and that for its worst equilibrium."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from pyomo_poa.allocations.judging import judge_allocation
from pyomo_poa.allocations.mip_bounds import objective_factor
from pyomo_poa.allocations.reached_bounds import ReachedBounds
from pyomo_poa.allocations.result_text import NEAR_TIES_ADVICE
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.building import build_game_instance
from pyomo_poa.formulations.equilibrium_data import deviation_cut
from pyomo_poa.formulations.equilibrium_ranges import variable_ranges
from pyomo_poa.formulations.origin import GameOrigin, Model, game_origin
from pyomo_poa.formulations.program_lookup import allocation_program
from pyomo_poa.formulations.program_table import WORST_EQUILIBRIUM
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.local_search import deviating_agents, local_search, total_welfare
from pyomo_poa.solving.changes import Changes
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status
from pyomo_poa.support.solver_names import proper_name
from pyomo_poa.theory.number_types import Array

_MAX_CUT_ROUNDS = 1000  # of cutting off near ties
_SCALE_RANGE = 64  # the factor by which an answer may differ from the one that the model was scaled for


def solve_game(
    program: AllocationProgram,
    compiled_game: CompiledGame,
    session: Session,
    *,
    incumbent: Array | None = None,
    on_interrupt: Callable[[Array], None] | None = None,
    bounds: ReachedBounds | None = None,
) -> Optimum:
    """Solve a game's MIP, and return the checked answer.

    A solver's tolerances are partly absolute. So the objective is scaled for the incumbent, and terms far
    beyond that are capped. If the solver's answer is of another size, we scale for it and repeat.
    On Ctrl-C, the solver's choice so far goes to `on_interrupt`.

    Under a time limit, `bounds` keeps each bound as soon as it is reached. The worst equilibrium's MIP is
    slow to reach any, so its relaxation then comes first.
    """
    if incumbent is None:
        incumbent = local_search(compiled_game, None, under_mechanism=program.needs_mechanism)
    # With a warm start, a solver that lost every equilibrium would not show it.
    takes_warm_start = not program.needs_mechanism

    while True:
        size = abs(total_welfare(compiled_game, incumbent))
        factor = objective_factor(compiled_game, session.solver.name, size)
        instance = build_game_instance(
            program, compiled_game, scaled=True, expected_welfare=size / factor, cap=_cap(size)
        )
        if takes_warm_start:
            program.load_choice(instance, incumbent)
        on_bound = None
        if bounds is not None:
            on_bound = partial(_keep_reported_bound, bounds, game_origin(instance), size)
            if program is WORST_EQUILIBRIUM:
                _keep_relaxation_bound(bounds, session, instance)
        try:
            run = solve_instance(session, instance, warm_start=takes_warm_start, on_bound=on_bound)
            result = judge_allocation(instance, run, Changes(), incumbent)
        except KeyboardInterrupt:
            choice_so_far = program.read_choice(instance)
            if on_interrupt is not None and choice_so_far is not None:
                on_interrupt(choice_so_far)
            raise

        incumbent = compiled_game.game.choice(result.allocation)
        reached = abs(total_welfare(compiled_game, incumbent))
        if run.status is not Status.OPTIMAL or _suits_scale(compiled_game, reached, size):
            return result


def _keep_relaxation_bound(bounds: ReachedBounds, session: Session, instance: Model) -> None:
    if not instance.USED:
        return
    objective_bound = session.bound_by_relaxation(instance, variable_ranges(instance))
    if objective_bound is not None:
        bounds.keep_proved(game_origin(instance), objective_bound)


def _keep_reported_bound(
    bounds: ReachedBounds, origin: GameOrigin, size: float, objective_bound: float
) -> None:
    """Keep a solver's bound, unless it is of another size than the model was scaled for."""
    reached = abs(objective_bound * origin.unit)
    if reached > 0 and _suits_scale(origin.compiled_game, reached, size):
        bounds.keep_reported(origin, objective_bound)


def _cap(size: float) -> float:
    """Return the most that one resource may add to an objective that is scaled for this size."""
    if size == 0:
        return math.inf
    return _SCALE_RANGE * size


def _suits_scale(compiled_game: CompiledGame, reached: float, size: float) -> bool:
    """Return whether a model that was scaled for this size can be trusted with the one that was reached."""
    if reached in (0, size):  # scaling for it would change nothing
        return True
    scale = size
    if size == 0:  # then the model was scaled for the most valuable resource
        scale = compiled_game.peak_values.max(initial=0)
    return scale / _SCALE_RANGE <= reached < _cap(size) / 2


def solve_instance(
    session: Session,
    instance: Model,
    *,
    warm_start: bool = False,
    on_bound: Callable[[float], None] | None = None,
) -> SolverRun:
    """Solve an instance of a game's MIP, with its loaded values as a warm start if `warm_start` is set."""
    program = allocation_program(game_origin(instance).program_key)
    assert program is not None
    if not instance.USED:  # nothing of value is within reach, and some solvers refuse an empty model
        return SolverRun(session.solver.name, Status.OPTIMAL, raw_status="optimal", objective=None)
    if not program.needs_mechanism:
        return session.solve(instance, warm_start=warm_start, on_bound=on_bound)

    cuts = pyo.ConstraintList()
    instance.add_component(unique_component_name(instance, "near_ties"), cuts)
    try:
        solve = partial(session.solve, instance, warm_start=warm_start, careful=True, on_bound=on_bound)
        return _solve_without_near_ties(program, instance, cuts, solve)
    finally:
        instance.del_component(cuts)


def _solve_without_near_ties(
    program: AllocationProgram, instance: Model, cuts: pyo.ConstraintList, solve: Callable[[], SolverRun]
) -> SolverRun:
    """Solve until the answer is a true equilibrium. The model admits near ties too, and each gets a cut."""
    compiled_game = game_origin(instance).compiled_game
    for rounds in range(1, _MAX_CUT_ROUNDS + 1):
        run = replace(solve(), rounds=rounds)
        if run.status is not Status.OPTIMAL or run.objective is None:
            return run
        choice = program.read_choice(instance)
        if choice is None:
            return run
        agents = deviating_agents(compiled_game, choice)
        if not agents:
            return run
        for agent in agents:
            cuts.add(deviation_cut(instance, agent, choice))
    raise SolverError(
        f"after {_MAX_CUT_ROUNDS} rounds of cuts, {proper_name(run.solver)} still returns allocations "
        f"that are equilibria only within its tolerance. {NEAR_TIES_ADVICE}, or try another solver"
    )
