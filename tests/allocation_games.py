"""Games that several tests of allocations share, and a plain model of a game to test against."""

from collections import Counter
from itertools import combinations

import numpy as np
from support import ROOT

import pyomo_poa as poa

BRAESS = poa.read_game(ROOT / "data/braess.json")


def detection_game(points=60, sites=150, agents=6):
    """Return a seeded covering game in which the prices leave a gap, so that a MIP has to run."""
    covers = np.random.default_rng(1).random((points, sites)) < 0.1
    return poa.coverage_game(covers, None, agents, "detection:0.7")


def action_sets(agents):
    """Return each agent's distinct actions, as sets of resources."""
    sets = []
    for agent in agents.values():
        if agent.get("actions"):
            actions = agent["actions"]
        else:
            actions = combinations(agent["from"], min(agent["choose"], len(agent["from"])))
        sets.append(sorted(set(map(frozenset, actions)), key=sorted))
    return sets


def loads_of(profile):
    return Counter(resource for action in profile for resource in action)


def utility(values, f, profile, agent, action):
    """Return what an agent would get from this action, if the others kept theirs."""
    changed_profile = list(profile)
    changed_profile[agent] = action
    loads = loads_of(changed_profile)
    return sum(values[r] * f[r][loads[r] - 1] for r in action)


def welfare(values, w, profile):
    return sum(values[r] * w[r][load - 1] for r, load in loads_of(profile).items())
