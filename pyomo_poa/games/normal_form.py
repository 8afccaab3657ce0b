"""A small game as tables of the welfare and of each agent's utility, over all action profiles."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.support import limits
from pyomo_poa.theory.number_types import Array

_CELLS_AT_ONCE = 2**20  # of profiles by resources, to bound the memory of one batch
_ADVICE = 'use `check` with `concept="equilibrium"`, which needs no table of payoffs'
_INCIDENCE_CELLS_PER_PAYOFF = 100  # such a cell takes one byte, so many more of them fit

_Actions = list[tuple[int, ...]]  # of one agent, each as the options in its slots


class NormalForm(NamedTuple):
    """The arrays have one axis for each agent with a choice. A cost is a negative welfare or utility."""

    actions: list[_Actions]  # of each agent
    players: list[int]  # the agents with more than one action
    welfare: Array
    utilities: list[Array]  # of each agent

    def choice(self, profile: int) -> Array:
        """Return the option in each slot, at this position of the flattened arrays."""
        action_of_player = dict(zip(self.players, np.unravel_index(profile, self.welfare.shape), strict=True))
        options: list[int] = []
        for agent, actions in enumerate(self.actions):
            options += actions[action_of_player.get(agent, 0)]
        return np.array(options, np.int64)


class _FlatTables(NamedTuple):
    """The last axis runs over the profiles."""

    welfare: Array
    utilities: Array  # a row for each agent
    magnitudes: Array  # of each utility: the sum of its terms without their signs, which scales its rounding


def normal_form(compiled_game: CompiledGame) -> NormalForm:
    """Return the normal form. Utilities that tie for an agent's best are made equal, for exact arithmetic."""
    arrays = compiled_game.arrays
    n = len(compiled_game.game.agents)
    what = "the number of profiles times the number of agents"
    limits.require(count_profiles(arrays) * n, limits.PAYOFFS, what, _ADVICE)

    actions = []
    for agent in range(n):
        options = range(arrays.first[agent], arrays.last[agent])
        actions.append(list(combinations(options, compiled_game.game.picks(agent))))
    players = [agent for agent in range(n) if len(actions[agent]) > 1]
    shape = [len(actions[player]) for player in players]

    tables = _tabulate(compiled_game, actions, players)
    utilities = [row.reshape(shape) for row in tables.utilities]
    for axis, player in enumerate(players):
        magnitudes = tables.magnitudes[player].reshape(shape)
        utilities[player] = _level_ties(utilities[player], magnitudes, axis)
    return NormalForm(actions, players, tables.welfare.reshape(shape), utilities)


def _tabulate(compiled_game: CompiledGame, actions: list[_Actions], players: list[int]) -> _FlatTables:
    """Compute the welfare and the utilities of all profiles, a batch at a time."""
    arrays = compiled_game.arrays
    resources = np.unique(arrays.members)  # the others add nothing to any profile
    cell_count = sum(map(len, actions)) * len(resources)
    most_cells = _INCIDENCE_CELLS_PER_PAYOFF * limits.PAYOFFS
    limits.require(cell_count, most_cells, "the number of actions times the number of resources", _ADVICE)
    incidences = [_incidence(arrays, agent_actions, resources) for agent_actions in actions]
    values = arrays.values[resources]
    f = compiled_game.f_in_user_units

    profile_count = count_profiles(arrays)
    welfare = np.zeros(profile_count)
    utilities = np.zeros((len(actions), profile_count))
    magnitudes = np.zeros((len(actions), profile_count))
    batch_size = max(1, _CELLS_AT_ONCE // max(len(resources), 1))
    for start in range(0, profile_count, batch_size):
        profiles = np.arange(start, min(start + batch_size, profile_count))
        holdings = _holdings(incidences, players, profiles)
        table_positions = sum(holdings, start=compiled_game.table_offsets[resources])
        welfare[profiles] = compiled_game.w[table_positions] @ values
        resource_utilities = f[table_positions] * values
        for agent, holds in enumerate(holdings):
            terms = resource_utilities * holds
            utilities[agent, profiles] = terms.sum(axis=1)
            magnitudes[agent, profiles] = np.abs(terms).sum(axis=1)
    return _FlatTables(welfare, utilities, magnitudes)


def _incidence(arrays: GameArrays, actions: _Actions, resources: Array) -> Array:
    """Return a table of actions by these resources, with 1 where the action holds the resource."""
    incidence = np.zeros((len(actions), len(resources)), np.int8)
    for row, options in zip(incidence, actions, strict=True):
        for option in options:
            members = arrays.members[arrays.starts[option] : arrays.starts[option + 1]]
            row[np.searchsorted(resources, members)] = 1
    return incidence


def _holdings(incidences: list[Array], players: list[int], profiles: Array) -> list[Array]:
    """Return for each agent a table of these profiles by resources, with 1 where it holds the resource."""
    action_taken = [np.zeros_like(profiles)] * len(incidences)
    if players:
        shape = [len(incidences[player]) for player in players]
        for player, actions in zip(players, np.unravel_index(profiles, shape), strict=True):
            action_taken[player] = actions
    return [incidence[actions] for incidence, actions in zip(incidences, action_taken, strict=True)]


def _level_ties(utilities: Array, magnitudes: Array, axis: int) -> Array:
    """Return the utilities, with all that tie for the best along the agent's own axis set to that best."""
    tolerances = TIE * magnitudes
    ties = utilities + tolerances >= (utilities - tolerances).max(axis, keepdims=True)
    return np.where(ties, utilities.max(axis, keepdims=True), utilities)
