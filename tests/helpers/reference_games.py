"""A game's optimum and equilibria by trying every profile. It shares nothing with the package."""

import math
from collections import Counter
from itertools import combinations, product


def brute_force(resources, agents, w, f):
    """Return the optimum, and the welfare of each equilibrium by its profile. w and f may go by resource."""
    w = _by_resource_and_load(w, resources)
    f = _by_resource_and_load(f, resources)
    action_sets = [_action_set(agent) for agent in agents.values()]

    def gains(agent, held, other, load):
        """A tie is judged on whole actions, or in a matroid on the resources that are swapped."""
        kept = frozenset()
        if "choose" in agent:
            kept = held & other
        terms = [resources[r] * f[r][load[r] + (r not in held)] for r in other - kept]
        terms += [-resources[r] * f[r][load[r]] for r in held - kept]
        return sum(terms) > 1e-12 * sum(map(abs, terms))

    def is_equilibrium(profile, load):
        for agent, held, actions in zip(agents.values(), profile, action_sets, strict=True):
            if any(gains(agent, held, other, load) for other in actions):
                return False
        return True

    optimum = -math.inf
    equilibria = {}
    for profile in product(*action_sets):
        load = Counter(r for action in profile for r in action)
        welfare = sum(resources[r] * w[r][count] for r, count in load.items())
        optimum = max(optimum, welfare)
        if is_equilibrium(profile, load):
            equilibria[profile] = welfare
    return optimum, equilibria


def _by_resource_and_load(table, resources):
    if not isinstance(table, dict):
        table = dict.fromkeys(resources, table)
    return {r: [0, *table[r]] for r in resources}


def _action_set(agent):
    if "actions" in agent:
        return set(map(frozenset, agent["actions"]))
    picks = min(agent["choose"], len(agent["from"]))
    return set(map(frozenset, combinations(agent["from"], picks)))


def profile_of(allocation):
    """Return an allocation in the form of `brute_force`'s profiles."""
    return tuple(map(frozenset, allocation.values()))
