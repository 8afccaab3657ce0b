from itertools import combinations, product

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.seeded_games import congestion_game, map_game, mixed_game, near_tie_game
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.anytime import AnytimeSearch
from pyomo_poa.games.search.core import promising_core, safe_core
from pyomo_poa.games.search.local_search import total_welfare


def all_choices(game):
    actions = []
    for agent in range(len(game.agents)):
        options = range(game.arrays.first[agent], game.arrays.last[agent])
        actions.append(combinations(options, game.picks(agent)))
    return [np.array(sum(profile, ()), np.int64) for profile in product(*actions)]


def seeded_game(seed):
    if seed % 4 == 0:
        return near_tie_game(seed // 4)
    if seed % 4 == 1:
        return map_game(seed, points=40, sites=6)[0]
    return (mixed_game, congestion_game)[seed % 2](seed // 4)[0]


@seed_blocks(800, 80)
def test_a_safe_core_keeps_every_allocation_that_beats_the_incumbent(seeds):
    dropped = 0
    for seed in seeds:
        search = AnytimeSearch(CompiledGame.of(seeded_game(seed), with_payoffs=False))
        search.improve_prices(max_steps=seed % 7)
        game = search.merging.merged
        choices = sorted(all_choices(game.game), key=lambda choice: -total_welfare(game, choice))
        incumbent = choices[len(choices) // 10]
        welfare = total_welfare(game, incumbent)

        core = safe_core(game, search.lagrangian.prices, incumbent, gap=search.lagrangian.bound - welfare)
        dropped += len(all_choices(core.compiled_game.game)) < len(choices)
        for choice in [incumbent, *(choice for choice in choices if total_welfare(game, choice) > welfare)]:
            assert core.to_whole(core.to_core(choice)).tolist() == choice.tolist(), seed
            welfare_in_core = total_welfare(core.compiled_game, core.to_core(choice))
            assert welfare_in_core == pytest.approx(total_welfare(game, choice), rel=1e-14), seed
    assert dropped > len(seeds) / 10  # or the test would show nothing


def test_a_promising_core_has_the_dearest_options_and_those_of_the_incumbent():
    names = list("abcdefghij")
    agent = {"choose": 1, "from": names}
    game = poa.Game(dict.fromkeys(names, 1), {"x": agent, "y": agent}, "coverage")
    compiled_game = CompiledGame.of(game, with_payoffs=False)
    incumbent = game.choice({"x": ["j"], "y": ["b"]})

    core = promising_core(compiled_game, np.arange(10.0), incumbent, options_per_slot=2)
    assert [names[option] for option in core.options] == list("bghij")
    assert core.to_whole(core.to_core(incumbent)).tolist() == incumbent.tolist()
    assert promising_core(compiled_game, np.arange(10.0), incumbent, 3).compiled_game is compiled_game


def test_a_shared_list_keeps_enough_options_for_the_agent_who_picks_the_most():
    names = list("abcde")
    agents = {"x": {"choose": 3, "from": names}, "y": {"choose": 1, "from": names}}
    game = poa.Game(dict.fromkeys(names, 1), agents, "coverage")
    incumbent = game.choice({"x": ["a", "b", "e"], "y": ["e"]})
    core = safe_core(CompiledGame.of(game, with_payoffs=False), np.arange(5.0), incumbent, gap=0.5)
    assert core.options.tolist() == [0, 1, 2, 3, 4]
