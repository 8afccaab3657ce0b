"""A game as the data of models/optimum.py, and that model's values as a choice. Imports no Pyomo.

The model counts groups g, options o and resources r from 1, and the game counts them from 0.
"""

from collections import Counter
from typing import Any

import numpy as np

from pyomo_poa.formulations.origin import Model, game_origin
from pyomo_poa.games.arrays import offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.games.groups import Group
from pyomo_poa.games.payoffs import state_at
from pyomo_poa.theory.number_types import Array

_ROUNDING = 2.0**-49  # relative to the welfare of a resource; a gain that grows by less is still concave
_INTEGRALITY_TOLERANCE = 1e-4  # wider than any solver's own


def model_data(compiled_game: CompiledGame, unit: float, cap: float) -> dict[str, Any]:
    """Return the Sets and Params of the model by name."""
    top_levels = _top_levels(compiled_game)
    top_level = {r: top for r, top in enumerate(top_levels.tolist(), start=1) if top > 0}
    used_resources = list(top_level)
    return {
        "USED": used_resources,
        "top_level": top_level,
        **_data_of_levels(compiled_game, top_levels, unit=unit, cap=cap),
        **_data_of_groups(compiled_game, used_resources),
    }


def model_size(compiled_game: CompiledGame) -> int:
    """Return the number of variables `level`."""
    return int(_top_levels(compiled_game).sum())


def _top_levels(compiled_game: CompiledGame) -> Array:
    """Return, by resource, the greatest load that the model must tell from lower ones.

    That is the greatest that it can have. If its welfare never falls, the last load that adds any will do.
    """
    tops = []
    for bases in compiled_game.bases_within_reach():
        gains = np.diff(bases, prepend=0)  # by basis and load
        loads = np.arange(1, gains.shape[1] + 1)
        last_load_with_gain = np.where(gains != 0, loads, 0).max(axis=1)
        never_falls = gains.min(axis=1) >= 0
        tops.append(np.where(never_falls, last_load_with_gain, loads[-1]))
    top_by_basis = np.concatenate(tops)
    return np.minimum(compiled_game.max_loads, top_by_basis[compiled_game.basis_of])


def _data_of_levels(
    compiled_game: CompiledGame, top_levels: Array, *, unit: float, cap: float
) -> dict[str, Any]:
    """Return what each level of each resource gains, and the resources whose gains have a simple shape."""
    # Each array has an entry for every level: those of the first resource, then of the second, and so on.
    resource = np.repeat(np.arange(len(top_levels)), top_levels)
    level = np.arange(1, len(resource) + 1) - offsets(top_levels)[resource]
    welfare = np.clip(compiled_game.welfare_at(resource, level), -cap, cap) / unit
    welfare_below = np.clip(compiled_game.welfare_at(resource, level - 1), -cap, cap) / unit
    gain = welfare - welfare_below

    gain_below = np.roll(gain, 1)
    tolerance = _ROUNDING * np.maximum(np.abs(welfare), np.abs(welfare_below))
    gain_grows = (level > 1) & (gain > gain_below + tolerance)

    r = resource + 1
    level_indices = list(zip(r.tolist(), level.tolist(), strict=True))
    return {
        "LEVELS": level_indices,
        "CONCAVE": np.setdiff1d(r, r[gain_grows]).tolist(),
        "RISING": np.setdiff1d(r, r[gain < 0]).tolist(),
        "level_gain": dict(zip(level_indices, gain.tolist(), strict=True)),
    }


def _data_of_groups(compiled_game: CompiledGame, used_resources: list[int]) -> dict[str, Any]:
    """Return the groups of identical agents that pick anything, and the options that hold each resource."""
    groups = {g: group for g, group in enumerate(compiled_game.groups, start=1) if group.picks > 0}
    takes = []
    takes_with: dict[int, list[tuple[int, int]]] = {r: [] for r in used_resources}
    for g, group in groups.items():
        for o, option in enumerate(group.options, start=1):
            takes.append((g, o))
            for resource in option:
                if resource + 1 in takes_with:
                    takes_with[resource + 1].append((g, o))
    return {
        "GROUPS": list(groups),
        "TAKES": takes,
        "takes_with": takes_with,
        "group_size": {g: len(group.agents) for g, group in groups.items()},
        "group_picks": {g: group.picks for g, group in groups.items()},
        "group_options": {g: len(group.options) for g, group in groups.items()},
    }


def read_choice(m: Model) -> Array | None:
    """Return the option in each slot, or None if the loaded values are not an allocation."""
    compiled_game = game_origin(m).compiled_game
    choice = np.zeros(compiled_game.arrays.slots[-1], np.int64)
    for g in m.GROUPS:
        group = compiled_game.groups[g - 1]
        counts = _read_counts(m, g, group)
        if counts is None:
            return None
        _deal_options(compiled_game.game, group, counts, choice)
    return choice


def _read_counts(m: Model, g: int, group: Group) -> Array | None:
    """Return how many agents of a group take each option, or None if those cannot fill its slots."""
    values = np.zeros(len(group.options))
    for position in range(len(group.options)):
        value = m.take[g, position + 1].value
        if value is not None:
            values[position] = value

    counts = np.rint(values).astype(int)
    if counts.min() < 0 or counts.max() > len(group.agents):
        return None
    if counts.sum() != len(group.agents) * group.picks:
        return None
    if np.abs(values - counts).max() > _INTEGRALITY_TOLERANCE:
        return None
    return counts


def _deal_options(game: Game, group: Group, counts: Array, choice: Array) -> None:
    """Fill the slots of a group in `choice`. Options are dealt like cards, so that nobody gets one twice."""
    arrays = game.arrays
    deck = np.repeat(np.arange(len(group.options)), counts)
    for turn, agent in enumerate(group.agents):
        hand = deck[turn :: len(group.agents)]  # as positions in the group's list of options
        shares_the_list = arrays.first[agent] == arrays.first[group.agents[0]]
        if not shares_the_list:  # then its own list may be in another order
            position_of = {frozenset(option): position for position, option in enumerate(game.options(agent))}
            hand = np.array([position_of[frozenset(group.options[position])] for position in hand])
        choice[arrays.slots[agent] : arrays.slots[agent + 1]] = arrays.first[agent] + hand


def load_choice(m: Model, choice: Array) -> None:
    """Give the variables the values that stand for a choice."""
    compiled_game = game_origin(m).compiled_game
    for g in m.GROUPS:
        group = compiled_game.groups[g - 1]
        counts = _count_held_options(compiled_game.game, group, choice)
        for o, option in enumerate(group.options, start=1):
            count = counts.pop(frozenset(option), 0)  # so that an option that is listed twice counts once
            m.take[g, o].set_value(count, skip_validation=True)

    loads = state_at(compiled_game.arrays, choice).loads
    for (r, t), level in m.level.items():
        level.set_value(int(t <= loads[r - 1]), skip_validation=True)


def _count_held_options(game: Game, group: Group, choice: Array) -> Counter[frozenset[int]]:
    """Return how many agents of a group hold each option, which is known by its resources."""
    arrays = game.arrays
    counts: Counter[frozenset[int]] = Counter()
    for agent in group.agents:
        for option in choice[arrays.slots[agent] : arrays.slots[agent + 1]].tolist():
            resources = arrays.members[arrays.starts[option] : arrays.starts[option + 1]]
            counts[frozenset(resources.tolist())] += 1
    return counts
