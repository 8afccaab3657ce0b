"""The kinds of dynamics that agents can follow. Each is one record, and no other code tests its name.

The agents play on the merged resources, which give them the same utilities for less work.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.merging import Merging
from pyomo_poa.games.search import best_response
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.log_linear import TEMPERATURE, LogLinearLearning, typical_utility
from pyomo_poa.support import limits
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.concepts import EQUILIBRIUM, ONE_ROUND, Concept
from pyomo_poa.theory.number_types import Array

ROUND_ROBIN = "round-robin"
RANDOM_ORDER = "random"
ORDERS = (ROUND_ROBIN, RANDOM_ORDER)
LEARNING_ROUNDS = 200


@dataclass(frozen=True, kw_only=True)
class PlayOptions:
    """What one run of any dynamics depends on, besides the game."""

    rng: np.random.Generator
    order: str  # of the turns in a round
    start: Array | None = None  # by default, a random choice
    temperature: float = TEMPERATURE
    learning_rounds: int = LEARNING_ROUNDS

    def __post_init__(self) -> None:
        if self.order not in ORDERS:
            raise unknown_name_error("`order`", self.order, ORDERS)


class Trajectory(NamedTuple):
    choice: Array  # where the agents end
    history: list[float]  # the welfare after each round


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    """One way in which the agents move, and what can be said of where they end."""

    name: str  # as in `dynamics=`
    noun: str  # as in a sentence
    play: Callable[[Merging, PlayOptions], Trajectory]
    concept: Concept = EQUILIBRIUM  # whose guarantee holds for the end
    comparison_order: str = ROUND_ROBIN  # of the turns in `compare_game`
    learns: bool = False  # whether it takes a temperature and learning rounds
    has_round_bound: bool = False  # whether Proposition 1 bounds its rounds
    guarantee_up_to: int = limits.VALUES  # agents, if it need not end in an equilibrium


def _play_best_response(merging: Merging, options: PlayOptions) -> Trajectory:
    start = _starting_choice(merging.merged, options)
    return _finish_by_best_response(merging, options, Trajectory(start, history=[]))


def _play_log_linear(merging: Merging, options: PlayOptions) -> Trajectory:
    """Learn for the stated number of rounds, and then let best response settle in an equilibrium."""
    choice = _starting_choice(merging.merged, options)
    f = merging.original.f
    history: list[float] = []
    learning_run = LogLinearLearning(merging.merged).run(
        f=f,
        start=choice,
        rounds=options.learning_rounds,
        temperature=options.temperature * typical_utility(merging.original, f, choice),
        rng=options.rng,
    )
    for progress in learning_run:
        history.extend(progress.welfares.tolist())
        choice = progress.choice
    return _finish_by_best_response(merging, options, Trajectory(choice, history))


def _play_one_round(merging: Merging, options: PlayOptions) -> Trajectory:
    """Let each agent in turn take its best action, once, from the empty allocation."""
    if options.start is not None:
        raise InputError("one round starts from the empty allocation, so it takes no `start`")
    agent_count = len(merging.original.game.agents)
    if options.order == RANDOM_ORDER:
        turns = options.rng.permutation(agent_count)
    else:
        turns = np.arange(agent_count)
    choice = best_response.one_round(merging.merged, turns).choice
    return Trajectory(choice, history=[total_welfare(merging.original, choice)])


def _starting_choice(compiled_game: CompiledGame, options: PlayOptions) -> Array:
    if options.start is not None:
        return options.start
    return best_response.random_state(compiled_game.arrays, options.rng, compiled_game.table_offsets).choice


def _finish_by_best_response(merging: Merging, options: PlayOptions, so_far: Trajectory) -> Trajectory:
    """Extend a trajectory by rounds of best response, until nobody moves."""
    order_rng = None
    if options.order == RANDOM_ORDER:
        order_rng = options.rng
    state = merging.merged.state(so_far.choice)
    history = [*so_far.history, *best_response.play_to_equilibrium(merging.merged, state, order_rng)]

    # A round's total carries the rounding of each addition. The result's welfare is rounded once, and the
    # history should end in that very number.
    last_total = history[-1]
    final_welfare = total_welfare(merging.original, state.choice)
    for index, total in enumerate(history):
        if total == last_total:
            history[index] = final_welfare
    return Trajectory(state.choice, history)


BEST_RESPONSE = Dynamics(
    name="best-response",
    noun="best response",
    play=_play_best_response,
    has_round_bound=True,
)
_LOG_LINEAR = Dynamics(
    name="log-linear",
    noun="log-linear learning",
    play=_play_log_linear,
    learns=True,
)
_ONE_ROUND = Dynamics(
    name="one-round",
    noun="one round",
    play=_play_one_round,
    concept=ONE_ROUND,
    comparison_order=RANDOM_ORDER,  # it has only one start, so its runs differ by their orders
    guarantee_up_to=limits.ONE_ROUND_IN_A_GAME,
)

DYNAMICS = {dynamics.name: dynamics for dynamics in (BEST_RESPONSE, _LOG_LINEAR, _ONE_ROUND)}


def find_dynamics(name: object) -> Dynamics:
    """Return the dynamics that a user named."""
    if not isinstance(name, str) or name not in DYNAMICS:
        raise unknown_name_error("`dynamics`", name, DYNAMICS)
    return DYNAMICS[name]
