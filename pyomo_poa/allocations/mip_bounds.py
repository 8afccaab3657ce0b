"""What a solver's answer to one of a game's MIPs shows, once its tolerances are allowed for.

A solver calls an allocation optimal if none is better by more than its tolerance. So its bound is widened
by that much. The gap is closed only if no better welfare fits into it, or if enumeration closes it.

Both MIPs are treated as maximisations. A `primal_bound` is the welfare of the choice times the program's
direction, and a `dual_bound` lies above it.
"""

import math

import numpy as np

from pyomo_poa.allocations.result_fields import optimum_result
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.formulations.origin import GameOrigin
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.games.search.enumeration import MAX_ENUMERATION_WORK, enumerate_game, enumeration_work
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.precision import exceeds, first_best, totals_are_exact, welfare_divisor
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.status import Status
from pyomo_poa.support.solver_names import proper_name
from pyomo_poa.theory.number_types import Array

# What a solver may overlook. Each figure has a margin over the most that we saw on games with near ties.
_ABSOLUTE_TOLERANCE = 2e-6  # in the units of the model's objective
_RELATIVE_TOLERANCES = {"highs": 2e-13, "cbc": 2e-13, "scip": 5e-10, "gurobi": 5e-10}
_OTHER_TOLERANCE = 2e-7  # relative, for GLPK and any solver that we do not know
_STOPPED_TOLERANCE = 1e-6  # relative, for a bound with a gap, which may come from a log with few digits

_FINE_SCALE = 1024  # the factor on an objective that brings the absolute tolerance below a tie
_USUAL_TOLERANCE = 1e-9  # relative, without that factor

# What closes a gap.
_OPTIMAL_WITHIN = 1e-11  # relative: what the manual allows for `optimal`, unless all numbers are whole
_MOST_DECIMALS = 9  # of a common step of the values
_DECIMAL_NOISE = 1e-15  # relative: how far a float may lie from the decimal that it stands for


def bounded_result(
    program: AllocationProgram, origin: GameOrigin, run: SolverRun, choice: Array, *, restricted: bool
) -> Optimum:
    """Return the allocation with a bound that allows for the solver's tolerances, and the status that fits.

    A `restricted` model has constraints of the user's, of which enumeration knows nothing.
    """
    compiled_game = origin.compiled_game
    primal_bound = program.direction * total_welfare(compiled_game, choice)
    dual_bound = _safe_dual_bound(program, origin, run, primal_bound)
    if not exceeds(compiled_game, dual_bound, primal_bound):
        return _optimal_result(compiled_game, choice, run.solver)

    notes: tuple[str, ...] = ()
    if _has_finished(program, origin, run):  # so only the solver's tolerance keeps the gap open
        if _is_negligible_gap(compiled_game, primal_bound, dual_bound):
            return _optimal_result(compiled_game, choice, run.solver)
        if not restricted and _can_enumerate(compiled_game):
            best_choice = _best_by_enumeration(program, compiled_game, choice)
            return _optimal_result(compiled_game, best_choice, run.solver)
        notes = (_tolerance_note(run.solver),)

    status = run.status
    if status is Status.OPTIMAL:
        status = Status.FEASIBLE
    bound = program.direction * dual_bound
    return optimum_result(compiled_game, choice, bound=bound, status=status, solver=run.solver, notes=notes)


def objective_factor(compiled_game: CompiledGame, solver: str, size: float) -> int:
    """Return the factor on an objective of this size that lets a solver see all that it can of the game."""
    if _relative_tolerance(solver) * _FINE_SCALE > _USUAL_TOLERANCE:
        return 1  # its tolerance grows with the objective
    if totals_are_exact(compiled_game, size) and _USUAL_TOLERANCE * size < welfare_divisor(compiled_game):
        return 1  # it sees every step already
    return _FINE_SCALE


def trivial_bound(program: AllocationProgram, compiled_game: CompiledGame) -> float:
    """Return the bound on a program's welfare that needs no solver: every resource at its peak, or unused."""
    seeks_large_total = program.direction == compiled_game.sense  # the best welfare, or the worst cost
    if seeks_large_total:
        return compiled_game.sense * math.fsum(compiled_game.peak_values)
    return 0.0


def widened_bound(program: AllocationProgram, origin: GameOrigin, objective_bound: float) -> float:
    """Return the dual bound that an unfinished solver's bound on the objective stands for."""
    reported = from_model_units(program, origin, objective_bound)
    return reported + (_STOPPED_TOLERANCE * abs(reported) + _ABSOLUTE_TOLERANCE * origin.unit)


def rounded_to_step(compiled_game: CompiledGame, dual_bound: float) -> float:
    """Return a dual bound, rounded down if every welfare is a multiple of a whole step."""
    if not totals_are_exact(compiled_game, dual_bound):
        return dual_bound
    step = welfare_divisor(compiled_game)
    return float(math.floor(dual_bound) // step * step)


def _tolerance_note(solver: str) -> str:
    return (
        f"{proper_name(solver)} finished, but allocations in this game can differ by less than its "
        "tolerance. The bound is widened by that tolerance, so a small gap remains."
    )


def _optimal_result(compiled_game: CompiledGame, choice: Array, solver: str) -> Optimum:
    welfare = total_welfare(compiled_game, choice)
    return optimum_result(compiled_game, choice, bound=welfare, status=Status.OPTIMAL, solver=solver)


def _safe_dual_bound(
    program: AllocationProgram, origin: GameOrigin, run: SolverRun, primal_bound: float
) -> float:
    """Return the solver's bound, widened by its tolerance, or the trivial bound where that is tighter."""
    compiled_game = origin.compiled_game
    dual_bound = program.direction * trivial_bound(program, compiled_game)
    if _has_finished(program, origin, run):
        dual_bound = min(dual_bound, primal_bound + _overlooked_gain(program, origin, run, primal_bound))
    elif run.bound is not None and abs(run.bound * origin.unit) < origin.cap:
        widened = widened_bound(program, origin, run.bound)
        if widened >= primal_bound:  # or our allocation has shown it wrong
            dual_bound = min(dual_bound, widened)
    return rounded_to_step(compiled_game, dual_bound)


def from_model_units(program: AllocationProgram, origin: GameOrigin, objective: float) -> float:
    """Return a value of the model's objective as a welfare times the program's direction."""
    welfare_or_cost = objective * origin.unit
    welfare = origin.compiled_game.sense * welfare_or_cost
    return program.direction * welfare


def _relative_tolerance(solver: str) -> float:
    return _RELATIVE_TOLERANCES.get(solver, _OTHER_TOLERANCE)


def _tolerance(origin: GameOrigin, solver: str, welfare: float) -> float:
    """Return the gain that a solver may overlook beside a welfare of this size."""
    return _relative_tolerance(solver) * abs(welfare) + _ABSOLUTE_TOLERANCE * origin.unit


def _has_finished(program: AllocationProgram, origin: GameOrigin, run: SolverRun) -> bool:
    """Return whether the solver left no gap beyond its tolerance. It also says "optimal" at a gap option."""
    if run.status is not Status.OPTIMAL:
        return False
    if run.objective is None or run.bound is None:
        return True
    claimed = from_model_units(program, origin, run.objective)
    gap = from_model_units(program, origin, run.bound) - claimed
    return gap <= max(_tolerance(origin, run.solver, claimed), _USUAL_TOLERANCE * abs(claimed))


def _overlooked_gain(
    program: AllocationProgram, origin: GameOrigin, run: SolverRun, primal_bound: float
) -> float:
    """Return the most by which an allocation could beat ours, unseen by a solver that finished.

    A solver prunes against its own objective, which differs from ours if its variables are not quite whole.
    """
    if run.objective is None:  # the model was empty
        return 0.0
    error = abs(from_model_units(program, origin, run.objective) - primal_bound)
    if run.bound is not None:
        error = max(error, from_model_units(program, origin, run.bound) - primal_bound)
    return error + _tolerance(origin, run.solver, primal_bound)


def _is_negligible_gap(compiled_game: CompiledGame, primal_bound: float, dual_bound: float) -> bool:
    """Return whether no welfare within the gap can beat ours by more than `optimal` allows."""
    if totals_are_exact(compiled_game, primal_bound):
        return False  # every difference counts, and the dual bound is a multiple of the step already
    gap = dual_bound - primal_bound
    if gap <= _OPTIMAL_WITHIN * abs(primal_bound):
        return True
    step = _decimal_step(compiled_game.arrays.values) * _decimal_step(compiled_game.w)
    return gap + TIE * abs(primal_bound) < step  # a tie covers the rounding of the decimals, and of their sum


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


def _can_enumerate(compiled_game: CompiledGame) -> bool:
    return enumeration_work(compiled_game.arrays) <= MAX_ENUMERATION_WORK


def _best_by_enumeration(program: AllocationProgram, compiled_game: CompiledGame, choice: Array) -> Array:
    """Return this choice, unless enumeration finds a better answer to the program."""
    enumeration = enumerate_game(compiled_game)
    if program.needs_mechanism:
        return first_best(compiled_game, [choice, enumeration.worst_equilibrium], direction=-1)
    return first_best(compiled_game, [choice, enumeration.optimum])
