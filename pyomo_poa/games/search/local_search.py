"""The welfare of an allocation, whether it is an equilibrium, and where best response leads from it."""

import math
from collections.abc import Callable

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import STEPS_PER_CALL, compiled_if_worthwhile, is_best_response
from pyomo_poa.games.search.best_response import play_round, random_state, steps_per_round
from pyomo_poa.theory.numbers import Array


def total_welfare(compiled_game: CompiledGame, choice: Array) -> float:
    return math.fsum(compiled_game.arrays.values * compiled_game.w[compiled_game.state(choice).loads])


def deviating_agents(compiled_game: CompiledGame, choice: Array) -> list[int]:
    game, state = compiled_game.arrays, compiled_game.state(choice)
    return [i for i in range(len(game.first)) if not is_best_response(game, compiled_game.f, state, i)]


def local_search(
    compiled_game: CompiledGame, start: Array | None, *, strategic: bool, stop: Callable[[], bool] = bool
) -> Array:
    """Where best response ends, from this allocation or from a fixed random one, unless told to `stop`.

    Unless they are `strategic`, agents seek their marginal contribution, so each move raises the welfare.
    """
    game, f = (
        compiled_game.arrays,
        compiled_game.f if strategic else compiled_game.under_marginal_contribution.f,
    )
    state = (
        random_state(game, np.random.default_rng(0), compiled_game.table_offsets)
        if start is None
        else compiled_game.state(start)
    )
    play, moves = compiled_if_worthwhile(play_round, 20 * steps_per_round(game)), 1
    turns = np.array_split(
        np.arange(len(game.first)), min(1 + steps_per_round(game) // STEPS_PER_CALL, len(game.first))
    )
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
