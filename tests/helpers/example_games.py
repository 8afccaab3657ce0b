"""Games and studies that the tests of several modules use."""

import numpy as np

import pyomo_poa as poa


def detection_game(seed=1, points=60, sites=150, agents=6):
    """Return a covering game in which each site reaches a tenth of the points, and detection may fail."""
    reaches = np.random.default_rng(seed).random((points, sites)) < 0.1
    return poa.coverage_game(reaches, None, agents, "detection:0.7")


def with_scaled_values(game, factor):
    """Return the game with every resource's value multiplied by a factor."""
    arguments = game.to_dict()
    del arguments["format_version"]
    resources = arguments["resources"]
    for name, resource in resources.items():
        if isinstance(resource, dict):
            resources[name] = resource | {"value": resource["value"] * factor}
        else:
            resources[name] = resource * factor
    return poa.Game(**arguments)


def study_of_ratios(ratios):
    """Run a study whose games have these ratios: the one agent must take a resource of that value."""

    def generator(rng):
        instance = rng.bit_generator.seed_seq.spawn_key[0]
        ratio = ratios[instance]
        return poa.Game({"a": ratio, "b": 1 - ratio}, {"x": {"actions": [["a"]]}}, "coverage")

    return poa.study(generator, len(ratios), method="best-response", mechanisms="equal-share")


def patrol_game(agents, actions, width, seed=0):
    """Return a game whose worst equilibrium is a hard MIP: each agent has its own random sets of targets."""
    rng = np.random.default_rng(seed)
    targets = agents * width
    players = {}
    for i in range(agents):
        players[i] = {"actions": [rng.choice(targets, width, replace=False).tolist() for _ in range(actions)]}
    values = dict(enumerate(rng.uniform(1, 10, targets).tolist()))
    return poa.Game(values, players, "detection:0.5", "es")
