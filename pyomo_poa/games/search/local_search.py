"""The welfare of an allocation, whether it is an equilibrium, and where best response leads from it."""

import math
from collections.abc import Callable

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import STEPS_PER_CALL, compiled_if_worthwhile, is_best_response
from pyomo_poa.games.search.best_response import play_round, random_state, steps_per_round, steps_to_converge
from pyomo_poa.theory.number_types import Array


def never() -> bool:
    """Return False: the `should_stop` of a search that runs to its end."""
    return False


def total_welfare(compiled_game: CompiledGame, choice: Array) -> float:
    """Return the welfare of a choice. The sum is rounded once, so the order of its terms does not matter."""
    loads = compiled_game.state(choice).loads
    return math.fsum(compiled_game.arrays.values * compiled_game.w[loads])


def deviating_agents(compiled_game: CompiledGame, choice: Array) -> list[int]:
    """Return the agents who would gain by moving. There are none in an equilibrium."""
    arrays = compiled_game.arrays
    state = compiled_game.state(choice)
    agents = range(len(arrays.first))
    return [agent for agent in agents if not is_best_response(arrays, compiled_game.f, state, agent)]


def local_search(
    compiled_game: CompiledGame,
    start: Array | None,
    *,
    under_mechanism: bool,
    should_stop: Callable[[], bool] = never,
) -> Array:
    """Return the choice at which best response ends, or at which it was told to stop.

    With no `start`, it starts from a random choice that is always the same. Unless they play
    `under_mechanism`, agents seek their marginal contribution, so each move raises the welfare.
    """
    arrays = compiled_game.arrays
    if under_mechanism:
        f = compiled_game.f
    else:
        f = compiled_game.under_marginal_contribution.f
    if start is None:
        state = random_state(arrays, np.random.default_rng(0), compiled_game.table_offsets)
    else:
        state = compiled_game.state(start)

    play = compiled_if_worthwhile(play_round, steps_to_converge(arrays))
    parts_of_round = _split_round(arrays)
    while True:
        moves = 0
        for agents in parts_of_round:
            moves += play(arrays, f, state, agents)
            if should_stop():
                return _in_listed_order(arrays, state.choice)
        if moves == 0:
            return _in_listed_order(arrays, state.choice)


def _split_round(arrays: GameArrays) -> list[Array]:
    """Split the agents into parts whose turns are short enough for one call of a kernel."""
    agent_count = len(arrays.first)
    part_count = 1 + steps_per_round(arrays) // STEPS_PER_CALL
    return np.array_split(np.arange(agent_count), min(part_count, agent_count))


def _in_listed_order(arrays: GameArrays, choice: Array) -> Array:
    """Sort each agent's slots. Learning visits them in order, and best response leaves ties in any order."""
    agent_of_slot = np.repeat(np.arange(len(arrays.first)), np.diff(arrays.slots))
    return choice[np.lexsort((choice, agent_of_slot))]
