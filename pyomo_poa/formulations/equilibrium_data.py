"""A game as the data of models/worst_equilibrium.py, that model's values as a choice, and its cuts.

The model counts agents i, options o and resources r from 1, and the game counts them from 0.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.formulations.origin import Expr, Model, game_origin
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import state_at
from pyomo_poa.theory.number_types import Array

# An agent's utilities are rounded to multiples of this share of its largest, far above solvers' tolerances.
_GRID = 2.0**-14


class _Incidence(NamedTuple):
    """Who can use what. A resource with no value is left out, and so is an agent who picks nothing."""

    members: dict[tuple[int, int], list[int]]  # by (i, o), the resources of that option
    options_with: dict[tuple[int, int], list[int]]  # by (i, r), the options of i that hold r
    users: dict[int, list[int]]  # by r, the agents who can reach it
    within_reach: dict[int, list[int]]  # by i, the resources that it can reach


def model_data(compiled_game: CompiledGame, unit: float, cap: float) -> dict[str, Any]:
    """Return the Sets and Params of the model by name."""
    game = compiled_game.game
    players = [i for i in range(1, len(game.agents) + 1) if game.picks(i - 1) > 0]
    player_picks = {i: game.picks(i - 1) for i in players}
    player_options = {i: len(game.options(i - 1)) for i in players}
    incidence = _find_incidence(compiled_game, players)
    load_welfare = _welfare_by_load(compiled_game, list(incidence.users), unit=unit, cap=cap)
    allowance = float(1 + compiled_game.problem.tilt)

    load_utility = {}
    tie_slack = {}
    for i in players:
        load_utility.update(_rounded_utilities(compiled_game, i, incidence.within_reach[i]))
        largest_option = max(len(incidence.members[i, o]) for o in range(1, player_options[i] + 1))
        # Rounding moves each utility of two actions by up to half a step. Another half is room to spare.
        steps = player_picks[i] * largest_option + 0.5
        tie_slack[i] = steps * _GRID * max(allowance, 1)

    return {
        "PLAYERS": players,
        "PICKS": list(incidence.members),
        "USED": list(incidence.users),
        "LOADS": list(load_welfare),
        "USES": list(incidence.options_with),
        "ON": list(load_utility),
        "MEMBERS": incidence.members,
        "OPTIONS_WITH": incidence.options_with,
        "USERS": incidence.users,
        "WITHIN_REACH": incidence.within_reach,
        "player_picks": player_picks,
        "player_options": player_options,
        "load_welfare": load_welfare,
        "load_utility": load_utility,
        "tie_slack": tie_slack,
        "allowance": allowance,
    }


def model_size(compiled_game: CompiledGame) -> int:
    """Return the number of variables `on`."""
    return int(np.sum(compiled_game.max_loads**2))


def _find_incidence(compiled_game: CompiledGame, players: list[int]) -> _Incidence:
    max_loads = compiled_game.max_loads
    members = {}
    options_with = defaultdict(list)
    for i in players:
        for o, option in enumerate(compiled_game.game.options(i - 1), start=1):
            members[i, o] = [resource + 1 for resource in option if max_loads[resource] > 0]
            for r in members[i, o]:
                options_with[i, r].append(o)

    users = defaultdict(list)
    within_reach: dict[int, list[int]] = {i: [] for i in players}
    for i, r in options_with:
        users[r].append(i)
        within_reach[i].append(r)
    return _Incidence(members, dict(options_with), dict(users), within_reach)


def _welfare_by_load(
    compiled_game: CompiledGame, resources: list[int], *, unit: float, cap: float
) -> dict[tuple[int, int], float]:
    """Return the welfare of each resource r at each load t that it can have, by (r, t)."""
    welfare_by_load = {}
    for r in resources:
        for t in range(compiled_game.max_loads[r - 1] + 1):
            welfare = compiled_game.welfare_at(r - 1, t)
            capped_welfare = max(min(welfare, cap), -cap)
            welfare_by_load[r, t] = float(capped_welfare / unit)
    return welfare_by_load


def _rounded_utilities(
    compiled_game: CompiledGame, i: int, resources: list[int]
) -> dict[tuple[int, int, int], float]:
    """Return what each resource r pays agent i at each load t, by (i, r, t), as a share of the largest."""
    utilities = {}
    for r in resources:
        for t in range(1, compiled_game.max_loads[r - 1] + 1):
            utilities[i, r, t] = compiled_game.utility_at(r - 1, t)

    largest = max(map(abs, utilities.values()), default=0)
    if largest == 0:
        largest = 1
    return {index: round(utility / largest / _GRID) * _GRID for index, utility in utilities.items()}


def read_choice(m: Model) -> Array | None:
    """Return the option in each slot, or None if the loaded values are not an allocation."""
    first_option = game_origin(m).compiled_game.arrays.first
    choice = []
    picks = dict.fromkeys(m.PLAYERS, 0)
    for (i, o), pick in m.pick.items():
        if pick.value is not None and pick.value > 0.5:
            choice.append(first_option[i - 1] + o - 1)
            picks[i] += 1
    if any(picks[i] != m.player_picks[i] for i in m.PLAYERS):
        return None
    return np.array(choice, np.int64)


def load_choice(m: Model, choice: Array) -> None:
    """Give the variables the values that stand for a choice."""
    loads = state_at(game_origin(m).compiled_game.arrays, choice).loads.tolist()
    m.at.set_values({(r, t): int(t == loads[r - 1]) for r, t in m.LOADS})
    for i in m.PLAYERS:
        held_options = _held_options(m, i, choice)
        _load_resources_of_agent(m, i, held_options, loads)
        _load_options_of_agent(m, i, held_options)


def _held_options(m: Model, i: int, choice: Array) -> list[int]:
    """Return the options o that agent i holds in a choice."""
    arrays = game_origin(m).compiled_game.arrays
    options = choice[arrays.slots[i - 1] : arrays.slots[i]]
    return (options - arrays.first[i - 1] + 1).tolist()


def _load_resources_of_agent(m: Model, i: int, held_options: list[int], loads: list[int]) -> None:
    """Set `on` and `worth` for agent i."""
    held_resources: set[int] = set()
    for o in held_options:
        held_resources.update(m.MEMBERS[i, o])

    for r in m.WITHIN_REACH[i]:
        is_held = r in held_resources
        load_with_agent = loads[r - 1]
        if not is_held:
            load_with_agent += 1
        m.worth[i, r] = m.load_utility[i, r, load_with_agent]
        for t in range(1, len(m.USERS[r]) + 1):
            m.on[i, r, t] = int(is_held and t == load_with_agent)


def _load_options_of_agent(m: Model, i: int, held_options: list[int]) -> None:
    """Set `pick`, `bar` and `surplus` for agent i. With k slots, the bar is its k-th best offer."""
    offers = {}
    for o in range(1, m.player_options[i] + 1):
        offers[o] = sum(m.worth[i, r].value for r in m.MEMBERS[i, o])

    bar = sorted(offers.values())[-len(held_options)]
    m.bar[i] = bar
    for o, offer in offers.items():
        m.pick[i, o] = int(o in held_options)
        m.surplus[i, o] = max(offer - bar, 0)


def deviation_cut(m: Model, agent: int, choice: Array) -> Expr:
    """Return a cut against every profile in which an agent has the options and the loads of this choice.

    `agent` counts from 0. If it would deviate in this choice, then it would in all of those.
    """
    i = agent + 1
    loads = state_at(game_origin(m).compiled_game.arrays, choice).loads
    same_options = [m.pick[i, o] for o in _held_options(m, i, choice)]
    same_loads = [m.at[r, int(loads[r - 1])] for r in m.WITHIN_REACH[i]]
    indicators = same_options + same_loads
    return sum(indicators) <= len(indicators) - 1
