"""The welfare of an allocation, whether it is an equilibrium, and where best response leads from it."""

import math

import numpy as np

from pyomo_poa.games.best_response import random_state, rounds
from pyomo_poa.games.payoffs import is_best_response
from pyomo_poa.games.rules import Rules
from pyomo_poa.theory.numbers import Array


def total(rules: Rules, choice: Array) -> float:
    game = rules.game.arrays
    return math.fsum(game.values * rules.w[rules.state(choice).loads])


def deviating_agents(rules: Rules, choice: Array) -> list[int]:
    game, state = rules.game.arrays, rules.state(choice)
    return [i for i in range(len(game.first)) if not is_best_response(game, rules.f, state, i)]


def local_search(rules: Rules, start: Array | None, *, strategic: bool) -> Array:
    """Where best response ends, from this allocation or from a fixed random one.

    Unless they are `strategic`, agents seek their marginal contribution, so each move raises the welfare.
    """
    game = rules.game.arrays
    state = random_state(game, np.random.default_rng(0), rules.floor) if start is None else rules.state(start)
    for _ in rounds(rules if strategic else rules.cooperative, state):
        pass
    return state.choice
