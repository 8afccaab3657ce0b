"""The optimum and the equilibria of a concrete game."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.analysis.bounding import Clock, best_allocation
from pyomo_poa.analysis.dynamics import LEARNING_ROUNDS, play
from pyomo_poa.analysis.game_reports import figure, guarantee, outcome, proof, remarks
from pyomo_poa.analysis.game_results import Equilibrium, Optimum
from pyomo_poa.errors import InputError
from pyomo_poa.games import best_response
from pyomo_poa.games.anytime import PRICE_STEPS, Search
from pyomo_poa.games.enumeration import enumerate_game
from pyomo_poa.games.game import Allocation, Game
from pyomo_poa.games.learning import TEMPERATURE
from pyomo_poa.games.rules import Rules
from pyomo_poa.games.search import total
from pyomo_poa.solving.settings import Options, Settings
from pyomo_poa.theory.behaviour import EQUILIBRIUM, ONE_ROUND, Behaviour
from pyomo_poa.theory.numbers import Array, at_least_zero, whole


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
