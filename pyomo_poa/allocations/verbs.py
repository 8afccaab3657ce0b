"""The optimum and the equilibria of a concrete game."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pyomo_poa.allocations.bounding import Clock, best_allocation
from pyomo_poa.allocations.dynamics import LEARNING_ROUNDS, play
from pyomo_poa.allocations.result_fields import (
    allocation_fields,
    basis_notes,
    guarantee_with_notes,
    price_fields,
    to_user_sign,
)
from pyomo_poa.allocations.results import Equilibrium, Optimum
from pyomo_poa.errors import InputError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.definition import Name
from pyomo_poa.games.game import Allocation, Game
from pyomo_poa.games.search import best_response
from pyomo_poa.games.search.anytime import PRICE_STEPS, AnytimeSearch
from pyomo_poa.games.search.enumeration import enumerate_game
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.log_linear import TEMPERATURE
from pyomo_poa.problems.input_types import Values
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM, ONE_ROUND
from pyomo_poa.theory.numbers import Array, Real, as_non_negative, as_whole_number


@documented
def optimum(
    game: Game,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Optimum:
    """The allocation with the greatest welfare, or the least cost, and a bound on any other.

    Log-linear learning and resource prices come first. Unless they meet, a MIP starts from there. The prices
    prove `price_bound`, which `verify` rechecks. On Ctrl-C, the KeyboardInterrupt has the best so far as
    its `result`.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    toll
        Checked, and otherwise of no effect: tolls are no part of the cost.
    solver
        "auto", a solver for the MIP, or "native" for no MIP.
    time_limit
        In seconds, for all of it. The result is then the best so far.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> poa.optimum(game)
    <Optimum: welfare=1.4, bound=1.4, status=optimal>
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    clock, compiled_game = (
        Clock(time_limit),
        CompiledGame.of(game, welfare, None, toll, strategic=toll is not None),
    )
    return best_allocation(compiled_game, settings, clock, as_whole_number(seed, "`seed`", least=0), progress)


@documented
def equilibrium(
    game: Game,
    mechanism: Values | None = None,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    start: Mapping[Name, Name | Sequence[Name]] | None = None,
    order: str = "round-robin",
    seed: int = 0,
    dynamics: str = "best-response",
    temperature: float = TEMPERATURE,
    learning_rounds: int = LEARNING_ROUNDS,
    bound: bool = False,
) -> Equilibrium:
    """Where the agents end: by best response (Part II, Algorithm 1), after learning, or after one round.

    An agent moves only for a gain of more than a tie, and takes the first of its best moves.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    start
        A mapping from each agent to its resources or its action's name. By default, a random one.
    order
        Of the turns in a round of best response: "round-robin" or "random".
    dynamics
        "best-response"; "log-linear", which ends in best response; or "one-round", from nothing.
    temperature
        Of learning at its start, as a share of the typical utility of one resource.
    learning_rounds
        Over which the temperature falls to a fifth.
    bound
        Also prove, by prices, what `share` of the optimum this is.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> found = poa.equilibrium(game, "equal-share", bound=True)
    >>> found.actions, round(found.share, 3)
    ({'boat 1': 'north', 'boat 2': 'north'}, 0.714)
    """
    seed, learning_rounds = (
        as_whole_number(seed, "`seed`", least=0),
        as_whole_number(learning_rounds, "`learning_rounds`"),
    )
    limits.require(learning_rounds, limits.VALUES, "`learning_rounds`")
    if not (temperature := as_non_negative(temperature, "`temperature`")):
        raise InputError("`temperature` must be positive; at 0, learning is best response")
    if dynamics != "log-linear" and (temperature, learning_rounds) != (TEMPERATURE, LEARNING_ROUNDS):
        raise InputError('`temperature` and `learning_rounds` go with `dynamics="log-linear"`')
    compiled_game, rng = CompiledGame.of(game, welfare, mechanism, toll), np.random.default_rng(seed)
    first = None if start is None else game.choice(getattr(start, "allocation", start))
    choice, history = play(compiled_game, first, dynamics, order, rng, temperature, learning_rounds)
    promised, why = guarantee_with_notes(compiled_game, dynamics)
    return Equilibrium(
        **allocation_fields(compiled_game, choice),
        **(_proved_share(compiled_game, choice, seed) if bound else {}),
        rounds=len(history),
        dynamics=dynamics,
        concept=ONE_ROUND.name if dynamics == ONE_ROUND.name else EQUILIBRIUM.name,
        guarantee=promised,
        history=tuple(to_user_sign(compiled_game, reached) for reached in history),
        round_bound=best_response.round_bound(game) if dynamics == "best-response" else None,
        notes=(*why, *basis_notes(compiled_game)),
    )


def _proved_share(compiled_game: CompiledGame, choice: Array, seed: int) -> dict[str, Any]:
    search = AnytimeSearch(compiled_game, seed, start=choice)
    for _ in search.price(PRICE_STEPS):
        if search.tired:
            break
    proved = price_fields(search)
    reached, bound = to_user_sign(compiled_game, total_welfare(compiled_game, choice)), proved["price_bound"]
    return proved | {"bound": bound, "share": reached / bound if bound else None}


@documented
def equilibria(
    game: Game,
    mechanism: Values | None = None,
    *,
    welfare: Values | None = None,
    toll: Values | None = None,
    epsilon: Real = 0,
) -> list[Allocation]:
    """All pure equilibria of a small game, each as a mapping from the agents to their resources.

    Parameters
    ----------
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> poa.equilibria(game, "equal-share")
    [{'boat 1': ['bay'], 'boat 2': ['bay']}]
    """
    compiled_game = CompiledGame.of(game, welfare, mechanism, toll, behaviour=Behaviour.of(epsilon=epsilon))
    count = int(enumerate_game(compiled_game).equilibria[0])
    limits.require(count, limits.EQUILIBRIA, "the number of equilibria", "`check` finds the worst of them")
    return [game.allocation(choice) for choice in enumerate_game(compiled_game, count).listed]
