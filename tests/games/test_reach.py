"""The number of agents who could use each resource."""

import numpy as np
import pytest

import pyomo_poa as poa
from pyomo_poa.games.reach import reach_of_resources


@pytest.mark.parametrize("seed", range(20))
def test_each_agent_counts_once_for_each_resource_in_its_options(seed):
    rng = np.random.default_rng(seed)
    expected = np.zeros(300, int)
    agents = {}
    for name in range(rng.integers(1, 8)):
        count = int(rng.integers(1, 4))
        size = rng.choice([0, 3, 150])  # two actions of 150 make a long span
        actions = [rng.choice(300, size, replace=False).tolist() for _ in range(2)]
        if rng.random() < 0.3:
            picks = int(rng.integers(0, 3))
            agents[f"a{name}"] = {"count": count, "choose": picks, "from": actions[0]}
            expected[actions[0]] += count * (picks > 0)
        else:
            agents[f"a{name}"] = {"count": count, "actions": actions}
            expected[list({*actions[0], *actions[1]})] += count
    game = poa.Game(dict.fromkeys(range(300), 1), agents, "coverage")
    assert reach_of_resources(game.arrays).tolist() == expected.tolist()
