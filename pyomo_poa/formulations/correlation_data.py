"""A game as the data of models/coarse_correlated.py. Imports no Pyomo."""

from typing import Any

import numpy as np

from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.normal_form import NormalForm, normal_form
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.theory.numbers import Array


def size(compiled_game: CompiledGame) -> int:
    """The profiles, times the actions of all agents."""
    game = compiled_game.arrays
    own = (
        game._replace(first=game.first[i : i + 1], last=game.last[i : i + 1], slots=game.slots[i : i + 2])
        for i in range(len(game.first))
    )
    profiles = count_profiles(game)
    return profiles * sum(map(count_profiles, own)) if profiles < 10**18 else profiles


def regrets(form: NormalForm) -> dict[tuple[int, int], Array]:
    """For each agent and action, from 1: what always playing it would gain at each profile, scaled to 1."""
    found = {}
    for axis, agent in enumerate(form.players):
        utility = form.utilities[agent]
        for action in range(len(form.actions[agent])):
            other = np.take(utility, [action], axis)
            gain = np.where(
                np.abs(other - utility) > TIE * (np.abs(other) + np.abs(utility)), other - utility, 0
            )
            if gain.max() > 0:
                found[agent + 1, action + 1] = gain.ravel() / np.abs(gain).max()
    return found


def data(compiled_game: CompiledGame, unit: float, cap: float) -> dict[str, Any]:
    form = normal_form(compiled_game)
    table = regrets(form)
    return {
        "PROFILES": range(1, form.welfare.size + 1),
        "DEVIATIONS": list(table),
        "profile_welfare": dict(enumerate((form.welfare.ravel() / unit).tolist(), 1)),
        "regret": {(*key, p): gain for key, row in table.items() for p, gain in enumerate(row.tolist(), 1)},
    }
