"""The welfare of an allocation, whether it is an equilibrium, and where best response leads from it."""

import math
from collections.abc import Callable

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import BURST, for_work, is_best_response
from pyomo_poa.games.search.best_response import play_round, random_state, work_of
from pyomo_poa.theory.numbers import Array


def total(rules: CompiledGame, choice: Array) -> float:
    return math.fsum(rules.game.arrays.values * rules.w[rules.state(choice).loads])


def deviating_agents(rules: CompiledGame, choice: Array) -> list[int]:
    game, state = rules.game.arrays, rules.state(choice)
    return [i for i in range(len(game.first)) if not is_best_response(game, rules.f, state, i)]


def local_search(
    rules: CompiledGame, start: Array | None, *, strategic: bool, stop: Callable[[], bool] = bool
) -> Array:
    """Where best response ends, from this allocation or from a fixed random one, unless told to `stop`.

    Unless they are `strategic`, agents seek their marginal contribution, so each move raises the welfare.
    """
    game, f = rules.game.arrays, rules.f if strategic else rules.cooperative.f
    state = random_state(game, np.random.default_rng(0), rules.floor) if start is None else rules.state(start)
    play, moves = for_work(play_round, 20 * work_of(game)), 1
    turns = np.array_split(np.arange(len(game.first)), min(1 + work_of(game) // BURST, len(game.first)))
    while moves:
        moves = 0
        for some in turns:
            moves += play(game, f, state, some)
            if stop():
                return _in_listed_order(game, state.choice)
    return _in_listed_order(game, state.choice)


def _in_listed_order(game: GameArrays, choice: Array) -> Array:
    """Sort each agent's slots. Learning visits them in order, and best response leaves ties in any order."""
    owners = np.repeat(np.arange(len(game.first)), np.diff(game.slots))
    return choice[np.lexsort((choice, owners))]
