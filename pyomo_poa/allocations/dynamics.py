"""The kinds of dynamics, by name."""

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import best_response
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.log_linear import TEMPERATURE, LogLinearLearning
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.concepts import ONE_ROUND
from pyomo_poa.theory.numbers import Array

DYNAMICS = ("best-response", "log-linear", ONE_ROUND.name)
ORDERS = ("round-robin", "random")
LEARNING_ROUNDS = 200


def play(
    compiled_game: CompiledGame, start: Array | None, dynamics: str, order: str, rng: np.random.Generator,
    temperature: float = TEMPERATURE, learning_rounds: int = LEARNING_ROUNDS,
) -> tuple[Array, list[float]]:  # fmt: skip
    """Where the agents end, and the welfare after each round. Learning ends in best response."""
    if dynamics not in DYNAMICS:
        raise unknown_name_error("`dynamics`", dynamics, DYNAMICS)
    if order not in ORDERS:
        raise unknown_name_error("`order`", order, ORDERS)
    if dynamics == ONE_ROUND.name:
        if start is not None:
            raise InputError("one round starts from the empty allocation, so it takes no `start`")
        agents = len(compiled_game.game.agents)
        choice = best_response.one_round(
            compiled_game, rng.permutation(agents) if order == "random" else np.arange(agents)
        ).choice
        return choice, [total_welfare(compiled_game, choice)]
    history: list[float] = []
    if start is None:
        start = best_response.random_state(compiled_game.arrays, rng, compiled_game.table_offsets).choice
    if dynamics == "log-linear":
        for totals, now, _ in LogLinearLearning(compiled_game).run(
            compiled_game.f, start, learning_rounds, temperature, rng
        ):
            history, start = history + totals.tolist(), now
    state = compiled_game.state(start)
    history += best_response.rounds(compiled_game, state, rng if order == "random" else None)
    ended = total_welfare(compiled_game, state.choice)  # rounded once
    return state.choice, [ended if welfare == history[-1] else welfare for welfare in history]
