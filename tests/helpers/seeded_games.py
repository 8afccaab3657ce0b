"""Seeded games that are small enough for brute force, and one that is too hard for a MIP."""

from functools import cache

import numpy as np

import pyomo_poa as poa
from helpers.seeded_bases import SHAPES


def random_game(seed):
    """Return the arguments of a Game. Half of the seeds give round values, and so many ties."""
    rng = np.random.default_rng(seed)
    names = [f"r{r}" for r in range(rng.integers(1, 6))]
    n = int(rng.integers(1, 5))

    def some_resources(least):
        return rng.permutation(names)[: rng.integers(least, len(names) + 1)].tolist()

    agents = {}
    for i in range(n):
        if i > 0 and rng.random() < 0.25:
            agents[f"a{i}"] = _with_reversed_lists(agents[f"a{i - 1}"])
        elif rng.random() < 0.5:
            agents[f"a{i}"] = {"choose": int(rng.integers(1, 4)), "from": some_resources(1)}
        else:
            agents[f"a{i}"] = {"actions": [some_resources(0) for _ in range(rng.integers(1, 4))]}

    if seed % 2 == 1:
        values = rng.integers(0, 5, len(names)) / 10
    else:
        values = rng.random(len(names))
    w = list(SHAPES.values())[seed % 3](rng, np.arange(1.0, n + 1))
    if seed % 4 == 1:
        w = np.ceil(4 * w) / 4
    return dict(zip(names, values.tolist(), strict=True)), agents, w


def _with_reversed_lists(agent):
    """Return a twin of an agent, which lists the same actions in another order."""
    if "choose" in agent:
        return {"choose": agent["choose"], "from": agent["from"][::-1]}
    return {"actions": agent["actions"][::-1]}


def mixed_game(seed):
    """Return a game with a basis for each resource, and the arguments of `brute_force` for it."""
    values, agents, _ = random_game(seed)
    rng = np.random.default_rng([seed, 2])
    j = np.arange(1.0, len(agents) + 1)
    listed = rng.integers(1, 5, len(j)).astype(float)
    bases = {"coverage": 0 * j + 1, "detection:0.3": 1 - 0.7**j, "power:2": j**2, tuple(listed): listed}
    mechanism = ("es", "mc", "optimal")[seed % 3]

    resources = {}
    w = {}
    f = {}
    for r, value in values.items():
        welfare = list(bases)[rng.integers(4)]
        resources[r] = {"value": value, "welfare": welfare}
        w[r] = bases[welfare]
        if mechanism == "es":
            f[r] = w[r] / j
        elif mechanism == "mc":
            f[r] = np.diff(w[r], prepend=0)
        else:  # at lambda = 1, which a design for several bases keeps
            f[r] = poa.design([w[r], w[r]], solver="native").mechanism[0]
    return poa.Game(resources, agents, mechanism=mechanism), (values, agents, w, f)


def congestion_game(seed):
    """Return a congestion game, and the arguments of `brute_force` for it: costs are negative welfare."""
    values, agents, _ = random_game(seed)
    rng = np.random.default_rng([seed, 3])
    j = np.arange(1.0, len(agents) + 1)
    shapes = [0 * j + 2, 1 + j, j**2, rng.integers(1, 9, len(j)).astype(float)]
    latencies = {r: shapes[rng.integers(4)] for r in values}
    toll_name = ("none", "marginal-cost", "optimal", None)[seed // 2 % 4]

    resources = {}
    w = {}
    f = {}
    for r, t in latencies.items():
        resources[r] = {"value": values[r], "latency": t, "toll": None}
        if toll_name == "none":
            toll = 0 * t
        elif toll_name == "marginal-cost":
            toll = (j - 1) * np.diff(t, prepend=0)
        elif toll_name == "optimal":
            toll = poa.design_tolls(t, solver="native").tolls
        else:
            toll = rng.integers(0, 3, len(j))
            resources[r]["toll"] = toll
        w[r] = -j * t
        f[r] = -t - toll
    return poa.Game(resources, agents, toll=toll_name), (values, agents, w, f)


def near_tie_game(seed):
    """Return a game with values that lie up to 1e9 apart, or differ in their fifth to tenth digit."""
    resources, agents, _ = random_game(seed)
    rng = np.random.default_rng([seed, 1])
    sizes = 10.0 ** rng.choice([0, 0, 3, 6, 7, 9], 2)
    for name in resources:
        nearly_one = 1 + rng.choice([0, 0, 1, -1]) * 10.0 ** -rng.integers(5, 11)
        resources[name] = float(rng.choice([1, *sizes, *sizes]) * rng.choice([1, 1, 2, 3]) * nearly_one)
    for i in range(rng.integers(3)):
        agents[f"b{i}"] = {"choose": 1, "from": rng.permutation(list(resources))[:3].tolist()}

    n = len(agents)
    bases = [poa.power(2, n), poa.coverage(n), poa.power(0.5, n), rng.integers(1, 5, n)]
    mechanisms = ["es", "mc", "optimal", rng.integers(-1, 4, n)]
    return poa.Game(resources, agents, bases[seed % 4], mechanisms[seed // 4 % 4])


def map_game(seed, points=400, sites=12, agents=3, radius=0.3, welfare="coverage"):
    """Return a covering game on a random map, on which the same sites cover many points, and its data."""
    rng = np.random.default_rng(seed)
    distances = np.linalg.norm(rng.random((points, 1, 2)) - rng.random((sites, 2)), axis=2)
    covers = distances <= radius
    people = rng.integers(0, 100, points).astype(float)
    return poa.coverage_game(covers, people, agents, welfare), covers, people


def with_split_resources(game, seed):
    """Return the game with each resource cut into up to three parts that the same actions hold.

    An agent who chooses resources keeps them whole, since it could take one part without the others.
    """
    rng = np.random.default_rng([seed, 4])
    arguments = game.to_dict()
    del arguments["format_version"]
    chosen = {name for agent in arguments["agents"].values() for name in agent.get("from", ())}

    parts_of = {}
    resources = {}
    for name, resource in arguments["resources"].items():
        if not isinstance(resource, dict):
            resource = {"value": resource}
        shares = [[1], [0.5, 0.5], [0.25, 0, 0.75]][rng.integers(3) * (name not in chosen)]
        parts_of[name] = [name, f"{name}b", f"{name}c"][: len(shares)]
        for part, share in zip(parts_of[name], shares, strict=True):
            resources[part] = resource | {"value": share * resource["value"]}
    for agent in arguments["agents"].values():
        if "actions" in agent:
            agent["actions"] = [[part for r in action for part in parts_of[r]] for action in agent["actions"]]
    return poa.Game(**arguments | {"resources": resources})


@cache
def hard_covering(agents):
    """Return a covering game in which each agent has the same 1,500 actions of 12 resources."""
    rng = np.random.default_rng(0)
    names = [f"r{r}" for r in range(400)]
    actions = [rng.choice(names, 12, replace=False).tolist() for _ in range(1500)]
    players = {f"a{i}": {"actions": actions} for i in range(agents)}
    return poa.Game(dict.fromkeys(names, 1), players, "coverage")
