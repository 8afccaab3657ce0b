"""The verbs for concrete games. `welfare` and `mechanism` override the game's own."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.analysis.bounding import Clock, Found, best_allocation, solve_mip, worst_equilibrium
from pyomo_poa.analysis.driver import solve_problem
from pyomo_poa.analysis.dynamics import LEARNING_ROUNDS, play
from pyomo_poa.analysis.game_reports import figure, guarantee, outcome, proof, remarks
from pyomo_poa.analysis.game_results import Check, Equilibrium, Optimum
from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError, PoaError, unknown
from pyomo_poa.formulations.programs import CORRELATED, OPTIMUM, PRIMAL
from pyomo_poa.games import best_response
from pyomo_poa.games.anytime import PRICE_STEPS, Search
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.enumeration import enumerate_game
from pyomo_poa.games.game import Allocation, Game
from pyomo_poa.games.learning import TEMPERATURE
from pyomo_poa.games.rules import Rules
from pyomo_poa.games.search import total
from pyomo_poa.games.worst_case import one_round_game, tight_game
from pyomo_poa.inputs.problems import kind_of, make_problem
from pyomo_poa.inputs.stated import Stated, read
from pyomo_poa.solving.settings import Options, Settings, Status
from pyomo_poa.theory.behaviour import COARSE_CORRELATED, EQUILIBRIUM, ONE_ROUND, ORDINARY, Behaviour
from pyomo_poa.theory.numbers import Array, at_least_zero, whole
from pyomo_poa.theory.problem import Problem

METHODS = ("auto", "enumeration", "mip")
_ENUMERATE_UP_TO = 2**22  # profiles


def optimum(
    game: Game,
    *,
    welfare: Any = None,
    toll: Any = None,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Optimum:
    """The allocation with the greatest welfare. At a time limit, the best so far and a bound."""
    settings = Settings(solver, solver_options, time_limit)
    clock, rules = Clock(time_limit), Rules.of(game, welfare, None, toll, strategic=toll is not None)
    return best_allocation(rules, settings, clock, whole(seed, "`seed`", least=0), progress)


def equilibrium(
    game: Game,
    mechanism: Any = None,
    *,
    welfare: Any = None,
    toll: Any = None,
    start: Mapping[Any, Any] | None = None,
    order: str = "round-robin",
    seed: int = 0,
    dynamics: str = "best-response",
    temperature: float = TEMPERATURE,
    learning_rounds: int = LEARNING_ROUNDS,
    bound: bool = False,
) -> Equilibrium:
    """Best-response dynamics (Algorithm 1), from the allocation `start` or a random one.

    An agent moves only for a gain of more than a tie, and takes the first of its best moves.
    """
    seed, learning_rounds = whole(seed, "`seed`", least=0), whole(learning_rounds, "`learning_rounds`")
    limits.require(learning_rounds, limits.VALUES, "`learning_rounds`")
    if not (temperature := at_least_zero(temperature, "`temperature`")):
        raise InputError("`temperature` must be positive; at 0, learning is best response")
    if dynamics != "log-linear" and (temperature, learning_rounds) != (TEMPERATURE, LEARNING_ROUNDS):
        raise InputError('`temperature` and `learning_rounds` go with `dynamics="log-linear"`')
    rules, rng = Rules.of(game, welfare, mechanism, toll), np.random.default_rng(seed)
    first = None if start is None else game.choice(getattr(start, "allocation", start))
    choice, history = play(rules, first, dynamics, order, rng, temperature, learning_rounds)
    promised, why = guarantee(rules, dynamics)
    return Equilibrium(
        **outcome(rules, choice),
        **(_proved_share(rules, choice, seed) if bound else {}),
        rounds=len(history),
        dynamics=dynamics,
        concept=ONE_ROUND if dynamics == ONE_ROUND else EQUILIBRIUM,
        guarantee=promised,
        history=tuple(figure(rules, reached) for reached in history),
        round_bound=best_response.round_bound(game) if dynamics == "best-response" else None,
        notes=(*why, *remarks(rules)),
    )


def _proved_share(rules: Rules, choice: Array, seed: int) -> dict[str, Any]:
    search = Search(rules, seed, start=choice)
    for _ in search.price(PRICE_STEPS):
        if search.tired:
            break
    proved = proof(search)
    reached, bound = figure(rules, total(rules, choice)), proved["price_bound"]
    return proved | {"bound": bound, "share": reached / bound if bound else None}


def equilibria(
    game: Game, mechanism: Any = None, *, welfare: Any = None, toll: Any = None, epsilon: Any = 0
) -> list[Allocation]:
    """All pure equilibria of a small game."""
    rules = Rules.of(game, welfare, mechanism, toll, behaviour=Behaviour.of(epsilon=epsilon))
    count = int(enumerate_game(rules).equilibria[0])
    limits.require(count, limits.EQUILIBRIA, "the number of equilibria", "`check` finds the worst of them")
    return [game.allocation(choice) for choice in enumerate_game(rules, count).listed]


def check(
    game: Game,
    mechanism: Any = None,
    *,
    welfare: Any = None,
    toll: Any = None,
    epsilon: Any = 0,
    concept: str = EQUILIBRIUM,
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
    behaviour, settings = Behaviour.of(concept, epsilon), Settings(solver, solver_options, time_limit)
    if behaviour.concept == ONE_ROUND:
        raise InputError('`check` is not for one round; `equilibrium` plays it, with `dynamics="one-round"`')
    rules = Rules.of(game, welfare, mechanism, toll, behaviour=behaviour)
    if behaviour.concept == COARSE_CORRELATED:
        if method != "auto":
            raise InputError(
                "a coarse correlated equilibrium is found by a linear program: leave `method` out"
            )
        return _check_correlated(rules, settings)
    if method == "auto":
        small = count_profiles(game.arrays) <= _ENUMERATE_UP_TO and (settings.auto or settings.native)
        method = "enumeration" if small else "mip"
    status, count, best_equilibrium, extreme, notes = Status.OPTIMAL, None, None, None, []
    if method == "enumeration":
        found = enumerate_game(rules)
        (best, worst), count = found.choice, int(found.equilibria[0])
        best_equilibrium = figure(rules, found.best[0])
    else:
        low = worst_equilibrium(rules, settings, Clock(time_limit))
        high = _optimum_beside(rules, settings)
        worst, best = low.choice, max(high.choice, low.choice, key=lambda choice: total(rules, choice))
        status = low.status if high.status is Status.OPTIMAL else high.status
        if status is not Status.OPTIMAL:
            floor, ceiling = figure(rules, low.bound), figure(rules, high.bound)
            extreme = floor / ceiling if ceiling else 0.0 if rules.sense > 0 else math.inf
            notes.append(
                f"the solver stopped early. The optimum is no better than {ceiling:.9g} and the worst "
                f"equilibrium no worse than {floor:.9g}, so the true ratio may be worse."
            )
    return _report(
        rules, best, worst, total(rules, worst), method, status, extreme, notes, count, best_equilibrium
    )


def _check_correlated(rules: Rules, settings: Settings) -> Check:
    from pyomo_poa.analysis.correlation import worst_distribution

    limits.require(CORRELATED.size(rules), CORRELATED.most, "the number of profiles times that of actions")
    pure = enumerate_game(rules)
    found = worst_distribution(rules, settings, pure.welfare[1])
    report = _report(
        rules, pure.choice[0], found.support[0][1], found.welfare, "lp", Status.OPTIMAL, None, []
    )
    listed = [{"probability": p, "allocation": rules.game.allocation(choice)} for p, choice in found.support]
    return replace(report, distribution=listed)


def _report(
    rules: Rules, best: Array, worst: Array, least: float, method: str, status: Status, extreme: float | None,
    notes: list[str], count: int | None = None, best_equilibrium: float | None = None,
) -> Check:  # fmt: skip
    """`least` is the worst equilibrium's welfare, and `extreme` the worst ratio that the bounds allow."""
    game, behaviour = rules.game, rules.problem.behaviour
    top, bottom = figure(rules, total(rules, best)), figure(rules, least)
    ratio, (promised, why) = bottom / top if top else None, guarantee(rules)
    if ratio is None:
        notes.append("the optimum is 0, so the game has no ratio.")
    elif promised is not None and rules.sense * (promised - ratio) > 1e-6 * promised:
        raise PoaError(
            f"the ratio {ratio:.9g} breaks the guarantee {promised:.9g}: rounding decides this game"
        )
    lower, upper = _interval(ratio, extreme, promised, rules.sense)
    return Check(
        top, bottom, ratio, promised, method, status, count, game.allocation(best), game.allocation(worst),
        (*notes, *why, *remarks(rules)), best_equilibrium, game.actions(best), game.actions(worst),
        rules.problem.sense.name.lower(), lower, upper, behaviour.concept, float(behaviour.epsilon),
    )  # fmt: skip


def _optimum_beside(rules: Rules, settings: Settings) -> Found:
    if settings.time_limit is None:
        return solve_mip(OPTIMUM.name, rules, settings)
    found = best_allocation(rules, settings, Clock(settings.time_limit))
    return Found(rules.game.choice(found.allocation), rules.sense * found.bound, found.status, found.solver)


def _interval(
    ratio: float | None, extreme: float | None, promised: float | None, sense: int
) -> list[float | None]:
    """From the ratio that was found, to the better of the guarantee and what the bounds allow."""
    if ratio is None or extreme is None:
        return [ratio, ratio]
    end = sense * min(sense * ratio, max(sense * limit for limit in (extreme, promised) if limit is not None))
    return [value if value < math.inf else None for value in sorted((ratio, end))]


def worst_case(
    welfare: Any = None,
    mechanism: Any = None,
    *,
    latency: Any = None,
    toll: Any = None,
    n: int | None = None,
    epsilon: Any = 0,
    concept: str = EQUILIBRIUM,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Game:
    """A game that attains the PoA, from a basic solution of the primal (Part I, Lemma 3)."""
    if (welfare is None) == (latency is None) or (
        mechanism is not None and (latency is not None or toll is not None)
    ):
        raise InputError("give either `welfare` and `mechanism`, or `latency` and `toll`")
    stated = read(welfare, "w") if latency is None else read(latency, "t")
    if toll is not None and kind_of(stated.parts[0]) != "t":
        raise InputError("`toll` goes with latencies")
    settings, behaviour = Settings(solver, solver_options, time_limit), Behaviour.of(concept, epsilon)
    return attaining(stated, mechanism if toll is None else toll, n, settings, behaviour)[0]


def attaining(
    stated: Stated, payoff: Any, n: int | None, settings: Settings, behaviour: Behaviour = ORDINARY
) -> tuple[Game, Result]:
    if kind_of(stated.parts[0]) == "c":
        raise InputError("a concrete game has welfare or latencies, not a cost basis: state t(j) = c(j) / j")
    problem = make_problem(
        stated, payoff, n, kind=None, admit=_admit_worst_case, behaviour=behaviour
    ).in_floats()
    if problem.f is None:
        raise InputError("the worst case needs a `mechanism`, such as equal-share")
    form = "primal" if behaviour.ordinary and problem.n * problem.bases <= PRIMAL.auto_up_to else "full"

    def stored(exact: bool, admit: Any = None, **_: Any) -> Problem:
        """The game holds floats, so those are what must be tight."""
        if admit is not None:
            admit(problem.n, problem.bases)
        return problem.in_fractions() if exact else problem

    result = solve_problem("evaluate", stored, form, settings, exact=False, behaviour=behaviour)
    by_type = behaviour.concept == ONE_ROUND and not result.certificate.degenerate
    return (one_round_game if by_type else tight_game)(problem, result.certificate.theta), result


def _admit_worst_case(n: int, bases: int) -> None:
    limits.require(n, limits.WORST_CASE, "n for a worst-case game", "`evaluate` gives its weights theta")
