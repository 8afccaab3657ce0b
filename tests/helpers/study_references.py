"""What the figures of a study are compared with."""

import numpy as np

import pyomo_poa as poa
from helpers.reference_games import brute_force


def ratio_by_brute_force(game, mechanism):
    """Return the worst equilibrium over the optimum, or NaN if there is nothing to gain."""
    definition = game.to_dict()
    result = poa.evaluate(game.welfare, mechanism, n=len(game.agents), solver="native")
    optimum, equilibria = brute_force(
        definition["resources"], definition["agents"], result.welfare, result.mechanism
    )
    if optimum == 0:
        return np.nan
    return min(equilibria.values()) / optimum


def have_same_measures(study, other_study):
    return np.array_equal(study.variants[0].measures, other_study.variants[0].measures)
