"""A game as the data of models/worst_equilibrium.py, its values as an allocation, and its cuts."""

from collections import defaultdict
from typing import Any

import numpy as np

from pyomo_poa.formulations.origin import Expr, Model, game_origin
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import state_at
from pyomo_poa.theory.numbers import Array

_GRID = 2.0**-14  # of an agent's utilities, as a share of its largest


def data(compiled_game: CompiledGame, unit: float, cap: float) -> dict[str, Any]:
    game, reach = compiled_game.game, compiled_game.max_loads
    players = [i for i in range(1, len(game.agents) + 1) if game.picks(i - 1)]
    members = {
        (i, o): [r + 1 for r in option if reach[r]]
        for i in players
        for o, option in enumerate(game.options(i - 1), 1)
    }
    options_with, users = defaultdict(list), defaultdict(list)
    seen: dict[int, list[int]] = {i: [] for i in players}
    for (i, o), option in members.items():
        for r in option:
            options_with[i, r].append(o)
    for i, r in options_with:
        users[r].append(i)
        seen[i].append(r)
    utilities: dict[tuple[int, int, int], float] = {}
    slack, allowance = {}, float(1 + compiled_game.problem.tilt)
    for i in players:
        own = {
            (i, r, t): compiled_game.utility_at(r - 1, t) for r in seen[i] for t in range(1, reach[r - 1] + 1)
        }
        stake = max(map(abs, own.values()), default=0) or 1
        utilities |= {key: round(utility / stake / _GRID) * _GRID for key, utility in own.items()}
        widest = max(len(members[i, o + 1]) for o in range(len(game.options(i - 1))))
        slack[i] = (game.picks(i - 1) * widest + 0.5) * _GRID * max(allowance, 1)
    loads = [(r, t) for r in users for t in range(reach[r - 1] + 1)]
    return {
        "PLAYERS": players,
        "PICKS": list(members),
        "USED": list(users),
        "LOADS": loads,
        "USES": list(options_with),
        "ON": list(utilities),
        "MEMBERS": members,
        "OPTIONS_WITH": dict(options_with),
        "USERS": dict(users),
        "WITHIN_REACH": seen,
        "player_picks": {i: game.picks(i - 1) for i in players},
        "player_options": {i: len(game.options(i - 1)) for i in players},
        "load_welfare": {
            (r, t): float(max(min(compiled_game.welfare_at(r - 1, t), cap), -cap) / unit) for r, t in loads
        },
        "load_utility": utilities,
        "tie_slack": slack,
        "allowance": allowance,
    }


def size(compiled_game: CompiledGame) -> int:
    return int(np.sum(compiled_game.max_loads**2))


def choice(m: Model) -> Array | None:
    """The option in each slot, or None if the loaded values are not an allocation."""
    first = game_origin(m).compiled_game.arrays.first
    held = [(i, o) for (i, o), pick in m.pick.items() if (pick.value or 0) > 0.5]
    if [i for i, _ in held] != [i for i in m.PLAYERS for _ in range(m.player_picks[i])]:
        return None
    return np.array([first[i - 1] + o - 1 for i, o in held], np.int64)


def load(m: Model, chosen: Array) -> None:
    """Give the variables the values of an allocation."""
    game = game_origin(m).compiled_game.arrays
    loads = state_at(game, chosen).loads.tolist()
    m.at.set_values({(r, t): int(t == loads[r - 1]) for r, t in m.LOADS})
    for i in m.PLAYERS:
        held = (chosen[game.slots[i - 1] : game.slots[i]] - game.first[i - 1] + 1).tolist()
        used = {r for o in held for r in m.MEMBERS[i, o]}
        for r in m.WITHIN_REACH[i]:
            m.worth[i, r] = m.load_utility[i, r, loads[r - 1] + (r not in used)]
            for t in range(1, len(m.USERS[r]) + 1):
                m.on[i, r, t] = int(r in used and t == loads[r - 1])
        offers = [sum(m.worth[i, r].value for r in m.MEMBERS[i, o + 1]) for o in range(m.player_options[i])]
        m.bar[i] = bar = sorted(offers)[-len(held)]
        for o, offer in enumerate(offers, 1):
            m.pick[i, o], m.surplus[i, o] = int(o in held), max(offer - bar, 0)


def deviation_cut(m: Model, agent: int, chosen: Array) -> Expr:
    """Cuts off every profile in which this agent holds and sees the same as in this one."""
    game, i = game_origin(m).compiled_game.arrays, agent + 1
    loads = state_at(game, chosen).loads
    held = chosen[game.slots[agent] : game.slots[agent + 1]] - game.first[agent] + 1
    same = [m.pick[i, o] for o in held.tolist()] + [m.at[r, int(loads[r - 1])] for r in m.WITHIN_REACH[i]]
    return sum(same) <= len(same) - 1
