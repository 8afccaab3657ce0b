"""A plain model of a game, in sets and counters, to test against."""

from collections import Counter
from itertools import combinations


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
