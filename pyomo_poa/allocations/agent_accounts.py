"""What each agent gets in an allocation, and what it could gain by moving alone."""

from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE, State, compiled_if_worthwhile, option_utility, resource_utility
from pyomo_poa.games.search.best_response import move_on_option, respond, steps_per_round
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

_ROUNDS_OF_WORK = 3  # a guess at the work, in rounds of best response


class AgentAccounts(NamedTuple):
    """Figures by agent, in the user's own units. What an agent pays is a negative utility."""

    utilities: Array
    gains: Array
    would_move: Array


class _Payoffs(NamedTuple):
    """The flat table f on two scales."""

    normalised: Array  # decides a move, exactly as in the dynamics
    in_user_units: Array  # measures it


def agent_accounts(compiled_game: CompiledGame, choice: Array) -> AgentAccounts:
    """Return each agent's utility, and its gain from the move that best response would make."""
    arrays = compiled_game.arrays
    agent_count = len(arrays.first)
    accounts = AgentAccounts(
        utilities=np.zeros(agent_count), gains=np.zeros(agent_count), would_move=np.zeros(agent_count, bool)
    )
    payoffs = _Payoffs(normalised=compiled_game.f, in_user_units=compiled_game.f_in_user_units)
    fill = compiled_if_worthwhile(_fill_accounts, _ROUNDS_OF_WORK * steps_per_round(arrays))
    fill(arrays, payoffs, compiled_game.state(choice), choice, accounts)
    return accounts


@kernel
def _fill_accounts(
    arrays: GameArrays, payoffs: _Payoffs, state: State, choice: Array, accounts: AgentAccounts
) -> None:
    """Let each agent respond to `choice`, measure that move, and take it back."""
    f = payoffs.normalised
    stated_f = payoffs.in_user_units
    for r in range(len(arrays.values)):
        state.joining_utilities[r] = resource_utility(arrays, f, state.loads, r, -TIE)

    for agent in range(len(arrays.first)):
        slots = range(arrays.slots[agent], arrays.slots[agent + 1])
        accounts.would_move[agent] = respond(arrays, f, state, agent) > 0
        for slot in slots:
            move_on_option(arrays, f, state, state.choice[slot], -1)

        # The options that it keeps are left out, since a large one would swallow a small gain.
        taken = _utility_outside(arrays, stated_f, state, agent, choice=state.choice, other_choice=choice)
        given_up = _utility_outside(arrays, stated_f, state, agent, choice=choice, other_choice=state.choice)
        accounts.gains[agent] = taken - given_up

        for slot in slots:
            accounts.utilities[agent] += option_utility(arrays, stated_f, state.loads, choice[slot], 0.0)
            state.choice[slot] = choice[slot]
            move_on_option(arrays, f, state, choice[slot], 1)


@kernel
def _utility_outside(
    arrays: GameArrays, f: Array, state: State, agent: int, choice: Array, other_choice: Array
) -> float:
    """Return what a removed agent would get from those of its options in `choice` that the other lacks."""
    slots = range(arrays.slots[agent], arrays.slots[agent + 1])
    for slot in slots:
        state.is_held[other_choice[slot]] = True
    total = 0.0
    for slot in slots:
        if not state.is_held[choice[slot]]:
            total += option_utility(arrays, f, state.loads, choice[slot], 0.0)
    for slot in slots:
        state.is_held[other_choice[slot]] = False
    return total
