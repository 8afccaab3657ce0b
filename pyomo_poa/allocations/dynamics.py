"""The kinds of dynamics, by name."""

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import best_response
from pyomo_poa.games.search.local_search import total
from pyomo_poa.games.search.log_linear import TEMPERATURE, LogLinearLearning
from pyomo_poa.support.messages import unknown
from pyomo_poa.theory.behaviour import ONE_ROUND
from pyomo_poa.theory.numbers import Array

DYNAMICS = ("best-response", "log-linear", ONE_ROUND)
ORDERS = ("round-robin", "random")
LEARNING_ROUNDS = 200


def play(
    rules: CompiledGame, start: Array | None, dynamics: str, order: str, rng: np.random.Generator,
    temperature: float = TEMPERATURE, learning_rounds: int = LEARNING_ROUNDS,
) -> tuple[Array, list[float]]:  # fmt: skip
    """Where the agents end, and the welfare after each round. Learning ends in best response."""
    if dynamics not in DYNAMICS:
        raise unknown("`dynamics`", dynamics, DYNAMICS)
    if order not in ORDERS:
        raise unknown("`order`", order, ORDERS)
    if dynamics == ONE_ROUND:
        if start is not None:
            raise InputError("one round starts from the empty allocation, so it takes no `start`")
        agents = len(rules.game.agents)
        choice = best_response.one_round(
            rules, rng.permutation(agents) if order == "random" else np.arange(agents)
        ).choice
        return choice, [total(rules, choice)]
    history: list[float] = []
    if start is None:
        start = best_response.random_state(rules.game.arrays, rng, rules.floor).choice
    if dynamics == "log-linear":
        for totals, now, _ in LogLinearLearning(rules).run(rules.f, start, learning_rounds, temperature, rng):
            history, start = history + totals.tolist(), now
    state = rules.state(start)
    history += best_response.rounds(rules, state, rng if order == "random" else None)
    ended = total(rules, state.choice)  # rounded once
    return state.choice, [ended if welfare == history[-1] else welfare for welfare in history]
