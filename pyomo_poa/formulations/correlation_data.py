"""A game as the data of models/coarse_correlated.py. Imports no Pyomo."""

from typing import Any

import numpy as np

from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.normal_form import NormalForm, normal_form
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.theory.number_types import Array

_TOO_MANY_TO_COUNT = 10**18  # where `count_profiles` stops


def model_data(compiled_game: CompiledGame, unit: float, cap: float) -> dict[str, Any]:
    """Return the Sets and Params of the model by name. This program caps no welfare."""
    form = normal_form(compiled_game)
    regrets_by_deviation = regrets(form)
    regret = {}
    for (agent, action), gains in regrets_by_deviation.items():
        for profile, gain in enumerate(gains.tolist(), start=1):
            regret[agent, action, profile] = gain

    profile_welfare = form.welfare.ravel() / unit
    return {
        "PROFILES": range(1, form.welfare.size + 1),
        "DEVIATIONS": list(regrets_by_deviation),
        "profile_welfare": dict(enumerate(profile_welfare.tolist(), start=1)),
        "regret": regret,
    }


def model_size(compiled_game: CompiledGame) -> int:
    """Return the number of profiles, times the number of actions of all agents."""
    arrays = compiled_game.arrays
    profiles = count_profiles(arrays)
    if profiles >= _TOO_MANY_TO_COUNT:
        return profiles

    actions = 0
    for i in range(len(arrays.first)):
        agent_alone = arrays._replace(
            first=arrays.first[i : i + 1], last=arrays.last[i : i + 1], slots=arrays.slots[i : i + 2]
        )
        actions += count_profiles(agent_alone)
    return profiles * actions


def regrets(form: NormalForm) -> dict[tuple[int, int], Array]:
    """Return what an agent would gain at each profile by playing one action instead.

    The keys are the agent and the action, counted from 1. An action that never gains is left out. The gains
    of each are divided by the largest in size, and a gain within the tie tolerance is 0.
    """
    gains_by_deviation = {}
    for axis, agent in enumerate(form.players):
        utility = form.utilities[agent]
        for action in range(len(form.actions[agent])):
            deviation_utility = np.take(utility, [action], axis=axis)
            difference = deviation_utility - utility
            tolerance = TIE * (np.abs(deviation_utility) + np.abs(utility))
            gains = np.where(np.abs(difference) > tolerance, difference, 0)
            if gains.max() > 0:
                gains_by_deviation[agent + 1, action + 1] = gains.ravel() / np.abs(gains).max()
    return gains_by_deviation
