"""The account of an allocation, in fractions and by trying every move. It shares nothing with the package."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

KINDS = ("one basis", "a basis for each resource", "congestion")


class Case(NamedTuple):
    """A game in plain data, and an allocation. Each table maps a resource to its values for j = 1..n."""

    values: dict
    agents: dict
    bases: dict  # the welfare, or the latency
    payoffs: dict  # the mechanism, or the toll
    allocation: dict
    is_congestion: bool
    game_arguments: dict  # for `Game`


def random_case(seed):
    """Return a seeded case. Its numbers are tenths, so that there are many ties, and no near ones."""
    rng = random.Random(seed)
    kind = KINDS[seed % 3]
    is_congestion = kind == "congestion"
    names = [f"r{r}" for r in range(rng.randint(1, 6))]
    values = dict(zip(names, _tenths(rng, len(names), least=0), strict=True))
    agents = {f"a{i}": _random_agent(rng, names) for i in range(rng.randint(1, 5))}
    n = len(agents)

    basis_key = "welfare"
    payoff_key = "mechanism"
    rule = rng.choice(["equal-share", "marginal-contribution", "listed"])
    if is_congestion:
        basis_key = "latency"
        payoff_key = "toll"
        rule = rng.choice(["none", "marginal-cost", "listed"])

    bases = {}
    payoffs = {}
    inputs = {}
    for r in names:
        if kind != "one basis" or r == names[0]:
            basis = _tenths(rng, n, least=1)
            payoff = _payoff(rule, basis, rng)
        bases[r] = basis
        payoffs[r] = payoff
        inputs[r] = {basis_key: list(map(float, basis)), payoff_key: rule}
        if rule == "listed":
            inputs[r][payoff_key] = list(map(float, payoff))

    if kind == "one basis":
        game_arguments = {"resources": {r: float(values[r]) for r in names}, **inputs[names[0]]}
    else:
        game_arguments = {"resources": {r: {"value": float(values[r]), **inputs[r]} for r in names}}
    return Case(
        values=values,
        agents=agents,
        bases=bases,
        payoffs=payoffs,
        allocation={name: rng.choice(actions_of(agent)) for name, agent in agents.items()},
        is_congestion=is_congestion,
        game_arguments={"agents": agents, **game_arguments},
    )


def _tenths(rng, count, least):
    most = rng.choice([3, 40])
    return [Fraction(rng.randint(least, most), 10) for _ in range(count)]


def _random_agent(rng, names):
    if rng.random() < 0.4:
        return {"choose": rng.randint(0, 3), "from": rng.sample(names, rng.randint(1, len(names)))}
    subsets = [tuple(sorted(rng.sample(names, rng.randint(0, len(names))))) for _ in range(rng.randint(1, 4))]
    actions = list(map(list, dict.fromkeys(subsets)))
    if rng.random() < 0.5:
        return {"actions": actions}
    return {"actions": {f"plan {number}": action for number, action in enumerate(actions)}}


def _payoff(rule, basis, rng):
    loads = range(1, len(basis) + 1)
    padded = [0, *basis]
    if rule == "equal-share":
        return [padded[j] / j for j in loads]
    if rule == "marginal-contribution":
        return [padded[j] - padded[j - 1] for j in loads]
    if rule == "marginal-cost":
        return [(j - 1) * (padded[j] - padded[j - 1]) for j in loads]
    if rule == "none":
        return [0] * len(basis)
    return _tenths(rng, len(basis), least=1)


def actions_of(agent):
    """Return each of an agent's actions as a list of resources, in the order listed."""
    if "choose" in agent:
        picks = min(agent["choose"], len(agent["from"]))
        return list(map(list, combinations(agent["from"], picks)))
    if isinstance(agent["actions"], dict):
        return list(agent["actions"].values())
    return agent["actions"]


def utility_of(case, allocation, agent):
    """Return what an agent gets in an allocation. What it pays is negative."""
    loads = _loads(allocation)
    utility = 0
    for r in allocation[agent]:
        payoff = case.payoffs[r][loads[r] - 1]
        if case.is_congestion:
            payoff = -payoff - case.bases[r][loads[r] - 1]
        utility += case.values[r] * payoff
    return utility


def best_utility_of(case, allocation, agent):
    """Return the most that an agent can get while the others stay as they are."""
    actions = actions_of(case.agents[agent])
    return max(utility_of(case, allocation | {agent: action}, agent) for action in actions)


def _loads(allocation):
    return Counter(r for action in allocation.values() for r in action)


def resource_rows(case):
    """Return the row of each resource."""
    loads = _loads(case.allocation)
    rows = []
    for r, value in case.values.items():
        load = loads[r]
        row = {"resource": r, "value": value, "load": load}
        if not case.is_congestion:
            row["welfare"] = value * [0, *case.bases[r]][load]
        elif load == 0:
            row |= {"latency": None, "toll": None, "cost": 0}
        else:
            latency = value * case.bases[r][load - 1]
            row |= {"latency": latency, "toll": value * case.payoffs[r][load - 1], "cost": load * latency}
        rows.append(row)
    return rows


def agent_rows(case):
    """Return the row of each agent."""
    rows = []
    for name, agent in case.agents.items():
        row = {"agent": name, "action": case.allocation[name]}
        if isinstance(agent.get("actions"), dict):
            position = actions_of(agent).index(case.allocation[name])
            row["action"] = list(agent["actions"])[position]
        utility = utility_of(case, case.allocation, name)
        if case.is_congestion:
            row["cost"] = -utility
        else:
            row["utility"] = utility
        row["gain"] = best_utility_of(case, case.allocation, name) - utility
        rows.append(row)
    return rows
