"""The verb `check`: the worst equilibrium of a game, against its optimum and its guarantee."""

from __future__ import annotations

from dataclasses import replace

from pyomo_poa.allocations.extremes import Extremes, find_by_enumeration, find_by_linear_program, find_by_mips
from pyomo_poa.allocations.game_guarantee import guarantee_at_equilibrium
from pyomo_poa.allocations.ratio_interval import RatioInterval, exact_interval, open_interval
from pyomo_poa.allocations.result_fields import basis_notes, optimal_payoff_notes, to_user_sign
from pyomo_poa.allocations.result_text import NEAR_TIES_ADVICE
from pyomo_poa.allocations.results import Check
from pyomo_poa.errors import InputError, PoaError
from pyomo_poa.formulations.program_lookup import find_program
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.fingerprint import fingerprint
from pyomo_poa.games.game import Game
from pyomo_poa.games.merging import Merging, merge_resources
from pyomo_poa.games.search.enumeration import EnumerationStopped, enumeration_work
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.problems.input_types import Values
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.solving.status import Status
from pyomo_poa.support import status_line
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.user_numbers import Real

CHECK_METHODS = ("auto", "enumeration", "mip")

# What "auto" enumerates.
_MAX_STEPS = 10**11
_STEPS_PER_SECOND = 10**9  # usually; where most profiles tie, a step takes several times as long
_FEW_PROFILES = 2**22
_STEPS_UNDER_ANY_LIMIT = 10**10  # for so few profiles, whose result then does not depend on the clock

_GUARANTEE_TOLERANCE = 1e-6  # relative: by how much a ratio may miss its guarantee through rounding


@documented
def check(
    game: Game,
    mechanism: Values | None = None,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    epsilon: Real = 0,
    concept: str = EQUILIBRIUM.name,
    method: str = "auto",
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Check:
    """Find the worst equilibrium of a game, and compare its ratio to the optimum with the PoA.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    concept
        The kind of equilibrium: "equilibrium" for pure Nash equilibria, or "coarse-correlated" for
        distributions over allocations, of which a linear program finds the worst.
    method
        Find it by "enumeration" or by "mip". "auto" enumerates a small game, unless a solver is named.
    time_limit
        The time limit in seconds, for each of the two MIPs. If it runs out, the result gives an interval
        for the ratio, and says where each bound comes from.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> report = poa.check(game, "equal-share")
    >>> round(report.ratio, 3), round(report.guarantee, 3)
    (0.714, 0.667)
    """
    if method not in CHECK_METHODS:
        raise unknown_name_error("method", method, CHECK_METHODS)
    behaviour = Behaviour.of(concept, epsilon)
    settings = SolverSettings(solver, solver_options, time_limit)
    if behaviour.concept.game_program is None:
        raise InputError(behaviour.concept.without_game_program)
    compiled_game = CompiledGame.of(
        game, welfare=welfare, mechanism=mechanism, toll=toll, behaviour=behaviour
    )

    ends_in_one_allocation = isinstance(find_program(behaviour.concept.game_program), AllocationProgram)
    if not ends_in_one_allocation and method != "auto":
        raise InputError("a coarse correlated equilibrium is found by a linear program: leave `method` out")

    with status_line.shown(progress):
        if ends_in_one_allocation:
            extremes = _find_by_method(method, merge_resources(compiled_game), settings)
        else:
            extremes = find_by_linear_program(compiled_game, settings)
        return _report(compiled_game, extremes)


def _find_by_method(method: str, merging: Merging, settings: SolverSettings) -> Extremes:
    """Return what the method finds. "auto" enumerates, unless a solver is named or that takes too long."""
    if method == "enumeration":
        return find_by_enumeration(merging)
    names_a_mip_solver = not settings.is_auto and not settings.is_native
    if method == "mip" or names_a_mip_solver:
        return find_by_mips(merging, settings)

    steps = enumeration_work(merging.merged.arrays)
    has_few_profiles = count_profiles(merging.merged.arrays) <= _FEW_PROFILES
    if settings.time_limit is None:
        if has_few_profiles or steps <= _MAX_STEPS:
            return find_by_enumeration(merging)
        return find_by_mips(merging, settings)

    if has_few_profiles and steps <= _STEPS_UNDER_ANY_LIMIT:
        return find_by_enumeration(merging)
    if steps > min(_MAX_STEPS, _STEPS_PER_SECOND * settings.time_limit):
        return find_by_mips(merging, settings)
    try:
        return find_by_enumeration(merging, settings.time_limit)
    except EnumerationStopped:  # the two MIPs may take twice the limit, and half of that is gone
        return find_by_mips(merging, replace(settings, time_limit=settings.time_limit / 2))


def _report(compiled_game: CompiledGame, extremes: Extremes) -> Check:
    """Return the Check for what a method found, with the ratio set against the guarantee."""
    game = compiled_game.game
    sense = compiled_game.sense
    behaviour = compiled_game.problem.behaviour
    optimum = to_user_sign(compiled_game, total_welfare(compiled_game, extremes.optimum_choice))
    worst_equilibrium = to_user_sign(compiled_game, extremes.worst_welfare)
    with status_line.doing("finding the guarantee"):
        guarantee = guarantee_at_equilibrium(compiled_game)

    optimum_bound = extremes.optimum_bound
    if optimum_bound is None:
        optimum_bound = optimum
    worst_bound = extremes.worst_bound
    if worst_bound is None:
        worst_bound = worst_equilibrium

    notes = extremes.notes
    ratio = None
    interval = RatioInterval()
    if optimum == 0:
        notes = (*notes, _no_ratio_note(sense, optimum_bound))
    else:
        ratio = worst_equilibrium / optimum
        _require_guarantee_to_hold(sense, ratio, guarantee.ratio)
        interval = exact_interval(ratio)
        if extremes.status is not Status.OPTIMAL:
            interval = open_interval(
                sense,
                found_ratio=ratio,
                guarantee=guarantee.ratio,
                optimum_bound=optimum_bound,
                worst_bound=worst_bound,
                worst_bound_source=extremes.worst_bound_source,
            )

    return Check(
        optimum=optimum,
        worst_equilibrium=worst_equilibrium,
        best_equilibrium=extremes.best_equilibrium,
        ratio=ratio,
        ratio_lower=interval.lower,
        ratio_upper=interval.upper,
        guarantee=guarantee.ratio,
        method=extremes.method,
        status=extremes.status,
        equilibria=extremes.equilibrium_count,
        optimum_allocation=game.allocation(extremes.optimum_choice),
        optimum_actions=game.actions(extremes.optimum_choice),
        equilibrium_allocation=game.allocation(extremes.worst_choice),
        equilibrium_actions=game.actions(extremes.worst_choice),
        distribution=extremes.distribution,
        notes=(*notes, *guarantee.notes, *optimal_payoff_notes(compiled_game), *basis_notes(compiled_game)),
        sense=sense.objective,
        concept=behaviour.concept.name,
        epsilon=float(behaviour.epsilon),
        game_fingerprint=fingerprint(compiled_game),
        ratio_lower_source=interval.lower_source,
        ratio_upper_source=interval.upper_source,
        optimum_bound=optimum_bound,
        optimum_bound_source=extremes.optimum_bound_source,
        worst_equilibrium_bound=worst_bound,
        worst_equilibrium_bound_source=extremes.worst_bound_source,
        mip_solver=extremes.mip_solver,
    )


def _no_ratio_note(sense: Sense, optimum_bound: float) -> str:
    if sense is Sense.WELFARE and optimum_bound > 0:
        return "no allocation with a welfare above 0 was found, though one may exist, so no ratio is given."
    return "the optimum is 0, so the game has no ratio."


def _require_guarantee_to_hold(sense: Sense, ratio: float, guarantee: float | None) -> None:
    """Raise if the ratio is worse than the theory allows. Then rounding made an equilibrium of a near tie."""
    if guarantee is None:
        return
    shortfall = sense * (guarantee - ratio)
    if shortfall > _GUARANTEE_TOLERANCE * guarantee:
        raise PoaError(
            f"the ratio {ratio:.9g} is worse than the guarantee {guarantee:.9g}, so it is not reported. "
            + NEAR_TIES_ADVICE
        )
