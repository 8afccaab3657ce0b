"""A game as the data of models/optimum.py, and that model's values as an allocation. Imports no Pyomo."""

from collections import Counter
from typing import Any

import numpy as np

from pyomo_poa.formulations.origin import Model, game_origin
from pyomo_poa.games.arrays import offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import state_at
from pyomo_poa.theory.numbers import Array

_ROUNDING = 2.0**-49  # relative to the welfare of a resource


def data(compiled_game: CompiledGame, unit: float, cap: float) -> dict[str, Any]:
    top = _top_levels(compiled_game)
    owner = np.repeat(np.arange(len(top)), top)
    level = np.arange(1, len(owner) + 1) - offsets(top)[owner]
    here, below = (np.clip(compiled_game.welfare_at(owner, t), -cap, cap) / unit for t in (level, level - 1))
    gain = here - below
    grows = (level > 1) & (gain > np.roll(gain, 1) + _ROUNDING * np.maximum(np.abs(here), np.abs(below)))
    tops = {r: t for r, t in enumerate(top.tolist(), 1) if t}
    groups = {g: group for g, group in enumerate(compiled_game.groups, 1) if group.picks}
    users: dict[int, list[tuple[int, int]]] = {r: [] for r in tops}
    for g, group in groups.items():
        for o, option in enumerate(group.options, 1):
            for r in option:
                if r + 1 in users:
                    users[r + 1].append((g, o))
    levels = list(zip((owner + 1).tolist(), level.tolist(), strict=True))
    return {
        "GROUPS": list(groups),
        "TAKES": [(g, o + 1) for g, group in groups.items() for o in range(len(group.options))],
        "USED": list(tops),
        "LEVELS": levels,
        "CONCAVE": np.setdiff1d(owner + 1, owner[grows] + 1).tolist(),
        "RISING": np.setdiff1d(owner + 1, owner[gain < 0] + 1).tolist(),
        "takes_with": users,
        "group_size": {g: len(group.agents) for g, group in groups.items()},
        "group_picks": {g: group.picks for g, group in groups.items()},
        "group_options": {g: len(group.options) for g, group in groups.items()},
        "top_level": tops,
        "level_gain": dict(zip(levels, gain.tolist(), strict=True)),
    }


def size(compiled_game: CompiledGame) -> int:
    return int(_top_levels(compiled_game).sum())


def _top_levels(compiled_game: CompiledGame) -> Array:
    """By resource, its reach, or the load from which a welfare that never falls stays the same."""
    slopes = np.diff(
        compiled_game.sense * compiled_game.problem.w[:, : max(compiled_game.max_loads.max(initial=0), 1)],
        prepend=0,
    )
    last = np.max((slopes != 0) * np.arange(1, slopes.shape[1] + 1), axis=1)
    last = np.where(slopes.min(1) >= 0, last, compiled_game.problem.n)
    return np.minimum(compiled_game.max_loads, last[compiled_game.basis_of])


def choice(m: Model) -> Array | None:
    """The option in each slot, or None if the loaded values are not an allocation."""
    compiled_game = game_origin(m).compiled_game
    game = compiled_game.game
    chosen = np.zeros(game.arrays.slots[-1], np.int64)
    for g in m.GROUPS:
        agents, picks, options = compiled_game.groups[g - 1]
        counts = np.array([m.take[g, o + 1].value or 0 for o in range(len(options))])
        whole = np.rint(counts).astype(int)
        valid = whole.min() >= 0 and whole.max() <= len(agents) and whole.sum() == len(agents) * picks
        if not valid or np.abs(counts - whole).max() > 1e-4:
            return None
        taken = np.repeat(np.arange(len(options)), whole)
        for turn, agent in enumerate(agents):  # dealt like cards, so that nobody gets an option twice
            first, hand = game.arrays.first[agent], taken[turn :: len(agents)]
            if first != game.arrays.first[agents[0]]:
                own = {frozenset(option): o for o, option in enumerate(game.options(agent))}
                hand = np.array([own[frozenset(options[o])] for o in hand])
            chosen[game.arrays.slots[agent] : game.arrays.slots[agent + 1]] = first + hand
    return chosen


def load(m: Model, chosen: Array) -> None:
    """Give the variables the values of an allocation."""
    compiled_game = game_origin(m).compiled_game
    _, _, _, slots, starts, members = game = compiled_game.arrays
    for g in m.GROUPS:
        agents, _, options = compiled_game.groups[g - 1]
        held = (option for i in agents for option in chosen[slots[i] : slots[i + 1]].tolist())
        counts = Counter(frozenset(members[starts[o] : starts[o + 1]].tolist()) for o in held)
        for o, option in enumerate(options, 1):
            m.take[g, o].set_value(counts.pop(frozenset(option), 0), skip_validation=True)
    loads = state_at(game, chosen).loads
    for (r, t), level in m.level.items():
        level.set_value(int(t <= loads[r - 1]), skip_validation=True)
