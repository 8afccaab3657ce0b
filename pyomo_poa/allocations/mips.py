"""Solving the two MIPs of a concrete game."""

from collections.abc import Callable
from dataclasses import replace

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from pyomo_poa.allocations.judging import judge_allocation
from pyomo_poa.allocations.mip_bounds import objective_factor
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.building import build_game_instance
from pyomo_poa.formulations.equilibrium_data import deviation_cut
from pyomo_poa.formulations.origin import Model, game_origin
from pyomo_poa.formulations.programs import AllocationProgram, allocation_program
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.local_search import deviating_agents, local_search, total_welfare
from pyomo_poa.solving.inspection import Changes
from pyomo_poa.solving.session import Session
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.theory.numbers import Array

_NEAR_TIES = 1000  # rounds of cutting them off
_RANGE = 64  # the factor by which an answer may differ from the one that the model was scaled for


def solve_game(
    program: AllocationProgram,
    compiled_game: CompiledGame,
    session: Session,
    known: Array | None = None,
    offer: Callable[[Array], object] | None = None,
) -> Optimum:
    """A solver's tolerances are partly absolute. So the objective is scaled for the best answer that we know.

    Terms far beyond that are capped. If the solver's answer is of another size, we scale for it and repeat.
    On Ctrl-C, the solver's allocation so far goes to `offer`.
    """
    if known is None:
        known = local_search(compiled_game, None, strategic=program.equilibria)
    while True:
        size = abs(total_welfare(compiled_game, known))
        cap = _RANGE * size or float("inf")
        factor = objective_factor(compiled_game, session.solver.name, size)
        instance = build_game_instance(program, compiled_game, scaled=True, size=size / factor, cap=cap)
        start = not program.equilibria  # with one, a solver that lost every equilibrium would not show it
        if start:
            program.load(instance, known)
        try:
            run = solve_instance(session, instance, start=start)
            found = judge_allocation(instance, run, Changes(), known)
        except KeyboardInterrupt:
            if offer is not None and (choice := program.choice(instance)) is not None:
                offer(choice)
            raise
        assert isinstance(found, Optimum)
        size, reached = size or compiled_game.peak_values.max(initial=0), found.welfare or found.cost or 0
        in_range = size / _RANGE <= reached < cap / 2 or reached in (
            0,
            abs(total_welfare(compiled_game, known)),
        )
        if in_range or run.status is not Status.OPTIMAL:
            return found
        known = compiled_game.game.choice(found.allocation)


def solve_instance(session: Session, instance: Model, *, start: bool = False) -> SolverRun:
    """Solve an instance. Near ties pass as equilibria there, so each is cut off, and the MIP solved again."""
    origin = game_origin(instance)
    program, compiled_game = allocation_program(origin.program_key), origin.compiled_game
    assert program is not None
    if not instance.USED:  # nothing of value is within reach, and some solvers refuse an empty model
        return SolverRun(session.solver.name, Status.OPTIMAL, "optimal", None)
    cuts = pyo.ConstraintList()
    instance.add_component(unique_component_name(instance, "near_ties"), cuts)
    try:
        for rounds in range(1, _NEAR_TIES + 1):
            run = replace(session.solve(instance, start=start, careful=program.equilibria), rounds=rounds)
            finished = run.status is Status.OPTIMAL and run.objective is not None
            choice = program.choice(instance) if program.equilibria and finished else None
            if choice is None or not (deviating := deviating_agents(compiled_game, choice)):
                return run
            for agent in deviating:
                cuts.add(deviation_cut(instance, agent, choice))
    finally:
        instance.del_component(cuts)
    raise SolverError(f"{run.solver} cannot tell: near ties still pass as equilibria after {_NEAR_TIES} cuts")
