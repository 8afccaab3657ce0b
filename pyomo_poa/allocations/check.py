"""The worst equilibrium of a game, against its optimum and its guarantee."""

from __future__ import annotations

import math
from dataclasses import replace

from pyomo_poa.allocations.bounding import (
    Clock,
    MipAnswer,
    best_allocation,
    bound_text,
    solve_mip,
    worst_equilibrium,
)
from pyomo_poa.allocations.result_fields import basis_notes, guarantee_with_notes, to_user_sign
from pyomo_poa.allocations.results import Check
from pyomo_poa.errors import InputError, PoaError
from pyomo_poa.formulations.programs import CORRELATED, OPTIMUM, AllocationProgram, find_program
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.fingerprint import fingerprint
from pyomo_poa.games.game import Game
from pyomo_poa.games.search.enumeration import enumerate_game
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.precision import first_best
from pyomo_poa.problems.input_types import Values
from pyomo_poa.solving.settings import SolverOptions, SolverSettings, Status
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.numbers import Array, Real

METHODS = ("auto", "enumeration", "mip")
_ENUMERATE_UP_TO = 2**22  # profiles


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
) -> Check:
    """The worst equilibrium of a game, against its optimum and against the guarantee.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    concept
        "equilibrium", or "coarse-correlated" for the worst such distribution, by a linear program.
    method
        "enumeration" or "mip". "auto" enumerates a small game, unless a solver is named.
    time_limit
        In seconds, for each of the two MIPs. The ratio then lies in an interval.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> found = poa.check(game, "equal-share")
    >>> round(found.ratio, 3), round(found.guarantee, 3)
    (0.714, 0.667)
    """
    if method not in METHODS:
        raise unknown_name_error("method", method, METHODS)
    behaviour, settings = Behaviour.of(concept, epsilon), SolverSettings(solver, solver_options, time_limit)
    if behaviour.concept.game_program is None:
        raise InputError(behaviour.concept.without_game_program)
    compiled_game = CompiledGame.of(game, welfare, mechanism, toll, behaviour=behaviour)
    if not isinstance(find_program(behaviour.concept.game_program), AllocationProgram):
        if method != "auto":
            raise InputError(
                "a coarse correlated equilibrium is found by a linear program: leave `method` out"
            )
        return _check_correlated(compiled_game, settings)
    if method == "auto":
        small = count_profiles(game.arrays) <= _ENUMERATE_UP_TO and (settings.auto or settings.native)
        method = "enumeration" if small else "mip"
    status = Status.OPTIMAL
    count = best_equilibrium = extreme = None
    notes: list[str] = []
    if method == "enumeration":
        found = enumerate_game(compiled_game)
        (best, worst), count = found.choice, int(found.equilibria[0])
        best_equilibrium = to_user_sign(compiled_game, found.best[0])
    else:
        low = worst_equilibrium(compiled_game, settings, Clock(time_limit))
        high = _optimum_beside(compiled_game, settings)
        worst = low.choice
        best = first_best(compiled_game, [high.choice, low.choice])
        status = high.status
        if status is Status.OPTIMAL:
            status = low.status
        if status is not Status.OPTIMAL:
            floor, ceiling = to_user_sign(compiled_game, low.bound), to_user_sign(compiled_game, high.bound)
            extreme = floor / ceiling if ceiling else 0.0 if compiled_game.sense > 0 else math.inf
            notes.extend(dict.fromkeys([*high.notes, *low.notes]))
            notes.append(
                f"the optimum is no better than {bound_text(ceiling, compiled_game.sense)} and the worst equilibrium "
                f"no worse than {bound_text(floor, -compiled_game.sense)}, so the true ratio may be worse."
            )
    return _report(
        compiled_game,
        best,
        worst,
        total_welfare(compiled_game, worst),
        method,
        status,
        extreme,
        notes,
        count,
        best_equilibrium,
    )


def _check_correlated(compiled_game: CompiledGame, settings: SolverSettings) -> Check:
    from pyomo_poa.allocations.coarse_correlated import worst_distribution

    limits.require(
        CORRELATED.size(compiled_game), CORRELATED.most, "the number of profiles times that of actions"
    )
    pure = enumerate_game(compiled_game)
    found = worst_distribution(compiled_game, settings, pure.welfare[1])
    report = _report(
        compiled_game, pure.choice[0], found.support[0][1], found.welfare, "lp", Status.OPTIMAL, None, []
    )
    listed = [
        {"probability": p, "allocation": compiled_game.game.allocation(choice)} for p, choice in found.support
    ]
    return replace(report, distribution=listed)


def _report(
    compiled_game: CompiledGame, best: Array, worst: Array, least: float, method: str, status: Status, extreme: float | None,
    notes: list[str], count: int | None = None, best_equilibrium: float | None = None,
) -> Check:  # fmt: skip
    """`least` is the worst equilibrium's welfare, and `extreme` the worst ratio that the bounds allow."""
    game, behaviour = compiled_game.game, compiled_game.problem.behaviour
    top, bottom = (
        to_user_sign(compiled_game, total_welfare(compiled_game, best)),
        to_user_sign(compiled_game, least),
    )
    ratio, (promised, why) = bottom / top if top else None, guarantee_with_notes(compiled_game)
    if ratio is None:
        notes.append("the optimum is 0, so the game has no ratio.")
    elif promised is not None and compiled_game.sense * (promised - ratio) > 1e-6 * promised:
        raise PoaError(
            f"the ratio {ratio:.9g} breaks the guarantee {promised:.9g}: rounding decides this game"
        )
    lower, upper = _interval(ratio, extreme, promised, compiled_game.sense)
    return Check(
        top, bottom, ratio, promised, method, status, count, game.allocation(best), game.allocation(worst),
        (*notes, *why, *basis_notes(compiled_game)), best_equilibrium, game.actions(best), game.actions(worst),
        compiled_game.problem.sense.name.lower(), lower, upper, behaviour.concept.name, float(behaviour.epsilon),
        game_fingerprint=fingerprint(compiled_game),
    )  # fmt: skip


def _optimum_beside(compiled_game: CompiledGame, settings: SolverSettings) -> MipAnswer:
    if settings.time_limit is None:
        return solve_mip(OPTIMUM.name, compiled_game, settings)
    return MipAnswer.of(compiled_game, best_allocation(compiled_game, settings, Clock(settings.time_limit)))


def _interval(
    ratio: float | None, extreme: float | None, promised: float | None, sense: int
) -> list[float | None]:
    """From the ratio that was found, to the better of the guarantee and what the bounds allow."""
    if ratio is None or extreme is None:
        return [ratio, ratio]
    end = sense * min(sense * ratio, max(sense * limit for limit in (extreme, promised) if limit is not None))
    return [value if value < math.inf else None for value in sorted((ratio, end))]
