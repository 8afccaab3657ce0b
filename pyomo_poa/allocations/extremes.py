"""The three ways in which `check` finds the optimum and the worst equilibrium of a game."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pyomo_poa.allocations import sources
from pyomo_poa.allocations.optimum_search import find_optimum
from pyomo_poa.allocations.ratio_interval import bound_source
from pyomo_poa.allocations.result_fields import to_user_sign
from pyomo_poa.allocations.timed_mips import MipAnswer, solve_mip
from pyomo_poa.allocations.worst_equilibrium import find_worst_equilibrium
from pyomo_poa.formulations.program_table import CORRELATED, OPTIMUM, WORST_EQUILIBRIUM
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.merging import Merging
from pyomo_poa.games.search.enumeration import enumerate_game
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.precision import first_best
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.solving.status import Status
from pyomo_poa.support import limits, status_line
from pyomo_poa.support.clock import Deadline
from pyomo_poa.theory.number_types import Array


@dataclass(frozen=True, kw_only=True)
class Extremes:
    """The optimum and the worst equilibrium, as one method found them."""

    method: str
    optimum_choice: Array
    worst_choice: Array  # of a distribution, the likeliest
    worst_welfare: float
    optimum_bound_source: str
    worst_bound_source: str

    # If a MIP left a gap. The bounds are welfares or costs, as a user sees them.
    status: Status = Status.OPTIMAL
    optimum_bound: float | None = None
    worst_bound: float | None = None
    notes: tuple[str, ...] = ()

    # What only some methods give, as in a Check.
    equilibrium_count: int | None = None
    best_equilibrium: float | None = None
    distribution: list[dict[str, Any]] | None = None
    mip_solver: str | None = None


def find_by_enumeration(merging: Merging, time_limit: float | None = None) -> Extremes:
    """Try every profile, in one order of identical agents. Raise EnumerationStopped if time runs out."""
    compiled_game = merging.original
    enumeration = enumerate_game(merging.merged, should_stop=Deadline.after(time_limit).has_passed)
    return Extremes(
        method="enumeration",
        optimum_choice=enumeration.optimum,
        worst_choice=enumeration.worst_equilibrium,
        worst_welfare=total_welfare(compiled_game, enumeration.worst_equilibrium),
        optimum_bound_source=sources.ENUMERATION,
        worst_bound_source=sources.ENUMERATION,
        equilibrium_count=enumeration.equilibrium_count,
        best_equilibrium=to_user_sign(compiled_game, enumeration.best_equilibrium_welfare),
    )


def find_by_linear_program(compiled_game: CompiledGame, settings: SolverSettings) -> Extremes:
    """Find the worst coarse correlated equilibrium by its linear program, and the optimum by enumeration."""
    from pyomo_poa.allocations.coarse_correlated import worst_distribution  # which loads Pyomo

    size = CORRELATED.size(compiled_game)
    what = "the number of profiles times the number of actions"
    limits.require(size, CORRELATED.max_model_size, what, CORRELATED.advice_past_limit)
    enumeration = enumerate_game(compiled_game)
    worst = worst_distribution(
        compiled_game, settings, worst_pure_welfare=enumeration.worst_equilibrium_welfare
    )
    return Extremes(
        method="lp",
        optimum_choice=enumeration.optimum,
        worst_choice=worst.support[0].choice,
        worst_welfare=worst.welfare,
        optimum_bound_source=sources.ENUMERATION,
        worst_bound_source=sources.LINEAR_PROGRAM,
        distribution=[
            {"probability": probability, "allocation": compiled_game.game.allocation(choice)}
            for probability, choice in worst.support
        ],
    )


def find_by_mips(merging: Merging, settings: SolverSettings) -> Extremes:
    """Solve one MIP for the worst equilibrium, and one for the optimum. Each gets the whole time limit."""
    compiled_game = merging.merged
    with status_line.doing("finding the worst equilibrium by a MIP"):
        worst = find_worst_equilibrium(compiled_game, settings, Deadline.after(settings.time_limit))
    best = _solve_for_optimum(compiled_game, settings)

    status = best.status
    if status is Status.OPTIMAL or worst.status is Status.TIME_LIMIT:
        status = worst.status
    solvers = [answer.solver for answer in (worst, best) if answer.solver != "native"]

    return Extremes(
        method="mip",
        # A search that was stopped may have found less than even the worst equilibrium has.
        optimum_choice=first_best(compiled_game, [best.choice, worst.choice]),
        worst_choice=worst.choice,
        worst_welfare=total_welfare(merging.original, worst.choice),
        status=status,
        optimum_bound=_open_bound(compiled_game, best),
        worst_bound=_open_bound(compiled_game, worst),
        optimum_bound_source=bound_source(OPTIMUM, compiled_game, best),
        worst_bound_source=bound_source(WORST_EQUILIBRIUM, compiled_game, worst),
        notes=tuple(dict.fromkeys([*best.notes, *worst.notes])),
        mip_solver=next(iter(solvers), None),
    )


def _solve_for_optimum(compiled_game: CompiledGame, settings: SolverSettings) -> MipAnswer:
    """Solve the MIP for the optimum. Only under a time limit does a search run beside it."""
    if settings.time_limit is None:
        with status_line.doing("finding the optimum by a MIP"):
            return solve_mip(OPTIMUM, compiled_game, settings)
    result = find_optimum(compiled_game, settings, Deadline.after(settings.time_limit))
    return MipAnswer.of(compiled_game, result)


def _open_bound(compiled_game: CompiledGame, answer: MipAnswer) -> float | None:
    """Return the bound of a MIP that left a gap, as a user sees it."""
    if answer.status is Status.OPTIMAL:
        return None
    return to_user_sign(compiled_game, answer.bound)
