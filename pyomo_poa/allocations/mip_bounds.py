"""What a solver's answer to one of a game's MIPs shows, once its tolerances are allowed for.

A solver calls an allocation optimal if none is better by more than its tolerance. So its bound is widened
by that much. The gap is closed only if no better welfare fits into it, or if enumeration closes it.

Here a "score" is a welfare of the loops times the program's sense, so that more is better in both MIPs.
"""

import math
from dataclasses import replace

import numpy as np

from pyomo_poa.allocations.result_fields import optimum_result
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.formulations.origin import GameOrigin
from pyomo_poa.formulations.programs import AllocationProgram
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.games.search.enumeration import enumerate_game
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.precision import exceeds, first_best, is_exact, welfare_step
from pyomo_poa.solving.settings import SolverRun, Status
from pyomo_poa.theory.numbers import Array

# What a solver may overlook. Each figure has a margin over the most that we saw on games with near ties.
_ABSOLUTE_TOLERANCE = 2e-6  # in the units of the model's objective
_RELATIVE_TOLERANCES = {"highs": 2e-13, "cbc": 2e-13, "scip": 5e-10, "gurobi": 5e-10}
_OTHER_TOLERANCE = 2e-7  # relative, for GLPK and any solver that we do not know
_STOPPED_TOLERANCE = 1e-6  # relative, for a bound with a gap, which may come from a log with few digits

_FINE_SCALE = 1024  # the factor on an objective that brings the absolute tolerance below a tie
_USUAL_TOLERANCE = 1e-9  # relative, without that factor
_OPTIMAL_WITHIN = 1e-11  # relative: what the manual allows for `optimal`, unless all numbers are whole
_MOST_DECIMALS = 9  # a finer step than this would close no further gap
_DECIMAL_NOISE = 1e-15  # relative: how far a float may lie from the decimal that it stands for
_LONG_ENUMERATION = 100_000_000  # steps of work


def objective_factor(compiled_game: CompiledGame, solver: str, size: float) -> int:
    """Return the factor on the objective that lets this solver see all that it can of the game."""
    if _RELATIVE_TOLERANCES.get(solver, _OTHER_TOLERANCE) * _FINE_SCALE > _USUAL_TOLERANCE:
        return 1  # its tolerance grows with the objective
    if is_exact(compiled_game, size) and _USUAL_TOLERANCE * size < welfare_step(compiled_game):
        return 1
    return _FINE_SCALE


def bounded_result(
    program: AllocationProgram, origin: GameOrigin, run: SolverRun, choice: Array, *, restricted: bool
) -> Optimum:
    """Return the allocation with a bound that allows for the solver's tolerances, and the status that fits.

    A `restricted` model has constraints of the user's, of which enumeration knows nothing.
    """
    compiled_game = origin.compiled_game
    score = program.sense * total_welfare(compiled_game, choice)
    finished = _has_finished(program, origin, run)
    bound = _trivial_bound(program, compiled_game)
    if finished:
        bound = min(bound, score + _blind_spot(program, origin, run, score))
    elif run.bound is not None and abs(run.bound * origin.unit) < origin.cap:
        stated = _score_of(program, origin, run.bound)
        stated += _STOPPED_TOLERANCE * abs(stated) + _ABSOLUTE_TOLERANCE * origin.unit
        if stated >= score:  # or our allocation has shown it wrong
            bound = min(bound, stated)
    if is_exact(compiled_game, bound):
        step = welfare_step(compiled_game)
        bound = float(math.floor(bound) // step * step)

    closed = not exceeds(compiled_game, bound, score)
    if finished and not closed:
        closed = _leaves_no_room(compiled_game, score=score, bound=bound)
    if finished and not closed and not restricted and _enumeration_work(compiled_game) <= _LONG_ENUMERATION:
        choice = _best_by_enumeration(program, compiled_game, choice)
        closed = True
    if closed:
        return optimum_result(
            compiled_game, choice, total_welfare(compiled_game, choice), Status.OPTIMAL, run.solver
        )

    status = run.status
    if status is Status.OPTIMAL:
        status = Status.FEASIBLE
    result = optimum_result(compiled_game, choice, program.sense * bound, status, run.solver)
    if finished:
        return replace(result, notes=(tolerance_note(run.solver), *result.notes))
    return result


def tolerance_note(solver: str) -> str:
    """Return the note for a MIP that ran to its end, and still left a gap."""
    return f"this game has differences that are too small for {solver} to see, so a gap is left."


def _leaves_no_room(compiled_game: CompiledGame, *, score: float, bound: float) -> bool:
    """Return whether no score up to the bound can beat this one by more than `optimal` allows."""
    if is_exact(compiled_game, score):
        return False  # every difference counts, and the bound is a multiple of the step already
    gap = bound - score
    if gap <= _OPTIMAL_WITHIN * abs(score):
        return True
    step = _decimal_step(compiled_game.arrays.values) * _decimal_step(compiled_game.problem.w)
    return gap + TIE * abs(score) < step  # a tie covers the rounding of the decimals, and of their sum


def _decimal_step(numbers: Array) -> float:
    """Return the greatest short decimal, such as 0.05, that divides all these numbers, or else 0."""
    sizes = np.unique(np.abs(numbers))
    if sizes[-1] > 2.0**53:  # such floats have no decimals to speak of, and scaling could overflow
        return 0.0
    for decimals in range(_MOST_DECIMALS + 1):
        scaled = sizes * 10**decimals
        whole = np.rint(scaled)
        if np.all(np.abs(scaled - whole) <= _DECIMAL_NOISE * scaled):
            return math.gcd(*map(int, whole)) / 10**decimals
    return 0.0


def _score_of(program: AllocationProgram, origin: GameOrigin, objective: float) -> float:
    return program.sense * origin.compiled_game.sense * objective * origin.unit


def _trivial_bound(program: AllocationProgram, compiled_game: CompiledGame) -> float:
    """Return the score with every resource at its best."""
    if program.sense == compiled_game.sense:
        return math.fsum(compiled_game.peak_values)
    return 0.0


def _tolerance(origin: GameOrigin, solver: str, score: float) -> float:
    relative = _RELATIVE_TOLERANCES.get(solver, _OTHER_TOLERANCE)
    return relative * abs(score) + _ABSOLUTE_TOLERANCE * origin.unit


def _has_finished(program: AllocationProgram, origin: GameOrigin, run: SolverRun) -> bool:
    """Return whether the solver left no gap beyond its tolerance. It also says "optimal" at a gap option."""
    if run.status is not Status.OPTIMAL:
        return False
    if run.objective is None or run.bound is None:
        return True
    claimed = _score_of(program, origin, run.objective)
    gap = _score_of(program, origin, run.bound) - claimed
    return gap <= max(_tolerance(origin, run.solver, claimed), _USUAL_TOLERANCE * abs(claimed))


def _blind_spot(program: AllocationProgram, origin: GameOrigin, run: SolverRun, score: float) -> float:
    """Return the most by which an allocation could beat this score, unseen by a solver that finished.

    A solver prunes against its own objective, which differs from the score if its values are not quite whole.
    """
    if run.objective is None:  # the model was empty
        return 0.0
    claimed = _score_of(program, origin, run.objective)
    error = abs(claimed - score)
    if run.bound is not None:
        error = max(error, _score_of(program, origin, run.bound) - score)
    return error + _tolerance(origin, run.solver, score)


def _enumeration_work(compiled_game: CompiledGame) -> int:
    game = compiled_game.arrays
    return count_profiles(game) * (len(game.members) + len(game.values))


def _best_by_enumeration(program: AllocationProgram, compiled_game: CompiledGame, choice: Array) -> Array:
    """Return this allocation, unless enumeration finds a better answer to the program."""
    best, worst_equilibrium = enumerate_game(compiled_game).choice
    if program.equilibria:
        return first_best(compiled_game, [choice, worst_equilibrium], direction=-1)
    return first_best(compiled_game, [choice, best])
