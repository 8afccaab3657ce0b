"""Completing an allocation that leaves some agents out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.choices import LEFT_OUT, PartialChoice
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import empty_state, place_agent
from pyomo_poa.games.search.best_response import one_round
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array


class Completion(NamedTuple):
    choice: Array
    notes: tuple[str, ...]  # which agents were added, if any


def complete(compiled_game: CompiledGame, partial: PartialChoice, *, noun: str) -> Completion:
    """Let each agent that is left out, in the game's order, best-respond to those that are there so far.

    The noun, such as "start", is for the note.
    """
    if not partial.left_out:
        return Completion(partial.choice, notes=())

    # One round counts loads from the table offsets. So to the newcomers, the others are part of the game.
    occupied_game = replace(compiled_game, table_offsets=_loads_of_placed_agents(compiled_game, partial))
    entered = one_round(occupied_game, order=np.array(partial.left_out))
    choice = np.where(partial.choice == LEFT_OUT, entered.choice, partial.choice)

    left_out = describe_left_out(compiled_game.game, partial)
    note = f"the {noun} leaves out {left_out}, so it was completed by best responses, in the game's order."
    return Completion(choice, notes=(note,))


def describe_left_out(game: Game, partial: PartialChoice) -> str:
    """Name the first agent that is left out, and count the others."""
    first, *others = partial.left_out
    text = f"the agent {quoted(game.agents[first])}"
    if others:
        return f"{text} and {len(others)} more"
    return text


def _loads_of_placed_agents(compiled_game: CompiledGame, partial: PartialChoice) -> Array:
    """Return each resource's load plus its table offset, as a state holds it."""
    arrays = compiled_game.arrays
    state = empty_state(arrays, compiled_game.table_offsets)
    state.loads[:] = state.table_offsets
    state.choice[:] = partial.choice
    for agent in np.setdiff1d(np.arange(len(arrays.first)), partial.left_out):
        place_agent(arrays, state, agent)
    return state.loads
