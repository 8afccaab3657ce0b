"""The verbs for concrete games. `welfare` and `mechanism` override the game's own."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.analysis.driver import solve_problem
from pyomo_poa.analysis.game_results import Check, Equilibrium, Optimum
from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError, PoaError, unknown
from pyomo_poa.formulations.programs import OPTIMUM, PRIMAL, WORST_EQUILIBRIUM, GameProgram
from pyomo_poa.games import best_response
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.enumeration import enumerate_game
from pyomo_poa.games.game import Allocation, Game
from pyomo_poa.games.payoffs import state_at
from pyomo_poa.games.rules import Rules, require_one_basis
from pyomo_poa.games.worst_case import tight_game
from pyomo_poa.inputs.problems import make_problem
from pyomo_poa.solving.settings import Options, Settings, Status
from pyomo_poa.theory.native.certified import EVALUATION, solve_certified
from pyomo_poa.theory.numbers import whole
from pyomo_poa.theory.problem import Problem

ORDERS = ("round-robin", "random")
METHODS = ("auto", "enumeration", "mip")
_ENUMERATE_UP_TO = 2**22  # profiles


def guarantee(problem: Problem) -> float:
    """The PoA of the game's basis and mechanism, for its number of agents."""
    return float(solve_certified(EVALUATION, problem).certificate.poa)


def optimum(
    game: Game,
    *,
    welfare: Any = None,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Optimum:
    """The allocation with the greatest welfare, by MIP. At a time limit, the best so far and a bound."""
    return _solve_mip(
        OPTIMUM, Rules.of(game, welfare, strategic=False), Settings(solver, solver_options, time_limit)
    )


def _solve_mip(program: GameProgram, rules: Rules, settings: Settings) -> Optimum:
    from pyomo_poa.analysis.mips import solve_game
    from pyomo_poa.solving.session import Session

    return solve_game(program, rules, Session(settings))


def equilibrium(
    game: Game,
    mechanism: Any = None,
    *,
    welfare: Any = None,
    start: Mapping[str, Sequence[str]] | None = None,
    order: str = "round-robin",
    seed: int = 0,
) -> Equilibrium:
    """Best-response dynamics (Algorithm 1), from the allocation `start` or a random one.

    An agent moves only for a gain of more than a tie, and takes the first of its best moves.
    """
    if order not in ORDERS:
        raise unknown("order", order, ORDERS)
    rules, rng = Rules.of(game, welfare, mechanism), np.random.default_rng(whole(seed, "`seed`", least=0))
    now = (
        best_response.random_state(game.arrays, rng)
        if start is None
        else state_at(game.arrays, game.choice(start))
    )
    history = tuple(best_response.rounds(rules, now, rng if order == "random" else None))
    bound = best_response.round_bound(game)
    return Equilibrium(
        history[-1], game.allocation(now.choice), len(history), guarantee(rules.problem), history, bound
    )


def equilibria(game: Game, mechanism: Any = None, *, welfare: Any = None) -> list[Allocation]:
    """All pure equilibria of a small game."""
    rules = Rules.of(game, welfare, mechanism)
    count = int(enumerate_game(rules).equilibria[0])
    limits.require(count, limits.EQUILIBRIA, "the number of equilibria", "`check` finds the worst of them")
    return [game.allocation(choice) for choice in enumerate_game(rules, count).listed]


def check(
    game: Game,
    mechanism: Any = None,
    *,
    welfare: Any = None,
    method: str = "auto",
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Check:
    """The worst equilibrium against the optimum, and against the guarantee.

    "auto" enumerates a small game, unless a solver is named. The time limit holds for each of the two MIPs.
    """
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    rules, settings = Rules.of(game, welfare, mechanism), Settings(solver, solver_options, time_limit)
    if method == "auto":
        small = count_profiles(game.arrays) <= _ENUMERATE_UP_TO and (settings.auto or settings.native)
        method = "enumeration" if small else "mip"
    status, count, notes = Status.OPTIMAL, None, []
    if method == "enumeration":
        found = enumerate_game(rules)
        (best, worst), count = found.welfare.tolist(), int(found.equilibria[0])
        at_best, at_worst = map(game.allocation, found.choice)
    else:
        low, high = (_solve_mip(program, rules, settings) for program in (WORST_EQUILIBRIUM, OPTIMUM))
        top = max(high, low, key=lambda side: side.welfare)
        best, worst, at_best, at_worst = top.welfare, low.welfare, top.allocation, low.allocation
        status = low.status if high.status is Status.OPTIMAL else high.status
        if status is not Status.OPTIMAL:
            notes.append(
                f"the solver stopped early. The optimum is at most {high.bound:.9g} and the worst "
                f"equilibrium at least {low.bound:.9g}, so the true ratio may be lower."
            )
    ratio, promised = worst / best if best else None, guarantee(rules.problem)
    if ratio is None:
        notes.append("the optimum is 0, so the game has no ratio.")
    elif ratio < promised * (1 - 1e-6):
        raise PoaError(
            f"the ratio {ratio:.9g} is below the guarantee {promised:.9g}: rounding decides this game"
        )
    return Check(best, worst, ratio, promised, method, status, count, at_best, at_worst, tuple(notes))


def worst_case(
    welfare: Any,
    mechanism: Any = None,
    *,
    n: int | None = None,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Game:
    """A game that attains the PoA, from a basic solution of the primal (Part I, Lemma 3)."""
    return attaining(welfare, mechanism, n, Settings(solver, solver_options, time_limit))[0]


def attaining(welfare: Any, mechanism: Any, n: int | None, settings: Settings) -> tuple[Game, Result]:
    problem = make_problem(welfare, mechanism, n, admit=_admit_worst_case).in_floats()
    if problem.f is None:
        raise InputError("the worst case needs a `mechanism`, such as equal-share")
    form = "primal" if problem.n <= PRIMAL.auto_up_to else "full"

    def stored(exact: bool, **_: Any) -> Problem:  # the game holds floats, so those are what must be tight
        return problem.in_fractions() if exact else problem

    result = solve_problem("evaluate", stored, form, settings, exact=False)
    return tight_game(problem, result.certificate.theta), result


def _admit_worst_case(n: int, bases: int) -> None:
    limits.require(n, limits.WORST_CASE, "n for a worst-case game", "`evaluate` gives its weights theta")
    require_one_basis(n, bases)
