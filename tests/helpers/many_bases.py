"""Games with many distinct bases, and a way to treat a small game as a large one is treated."""

import numpy as np

import pyomo_poa as poa
from pyomo_poa.games import compiled_game, problem_blocks


def treat_as_large(monkeypatch):
    """Cut every row to its reach, and make every problem two rows at a time."""
    monkeypatch.setattr(compiled_game, "_SMALL_TABLE", 0)
    monkeypatch.setattr(problem_blocks, "_VALUES_IN_A_BLOCK", 1)
    monkeypatch.setattr(problem_blocks, "_VALUES_WORTH_KEEPING", 0)


def road_network(drivers, roads, *, hub=False, seed=0):
    """Return a game of pairs of drivers, with three routes of two roads. A hub is a fourth route for all."""
    rng = np.random.default_rng(seed)
    network = {
        road: {"latency": f"bpr:{rng.uniform(1, 3):.3f},{rng.uniform(2, 9):.3f}"} for road in range(roads)
    }
    trips = {}
    for trip in range(drivers // 2):
        routes = [rng.choice(roads, 2, replace=False).tolist() for _ in range(3)]
        if hub:
            routes.append([0])
        trips[f"trip{trip}"] = {"count": 2, "actions": routes}
    return poa.Game(network, trips)


def one_resource_each(key, bases, agents):
    """Return a game with a resource for each basis. All agents but one keep to the first resource."""
    resources = {position: {key: basis} for position, basis in enumerate(bases)}
    crowd = {"count": agents - 1, "actions": [[0]]}
    return poa.Game(resources, {"crowd": crowd, "free": {"actions": [[name] for name in resources]}})
