"""The ranges of the unbounded variables cut off no equilibrium."""

import pyomo_poa as poa
from helpers.seeded_games import congestion_game, mixed_game
from pyomo_poa.formulations.equilibrium_data import load_choice
from pyomo_poa.formulations.equilibrium_ranges import variable_ranges


def test_the_values_of_every_equilibrium_lie_in_the_ranges():
    for seed in range(30):
        for game, _ in (mixed_game(seed), congestion_game(seed)):
            instance = poa.build_model("worst-equilibrium", game)
            ranges = variable_ranges(instance)
            assert len(ranges) == len(instance.worth) + len(instance.bar) + len(instance.surplus)
            for allocation in poa.equilibria(game):
                load_choice(instance, game.choice(allocation))
                for variable, (least, greatest) in ranges.items():
                    assert least <= variable.value <= greatest, seed
