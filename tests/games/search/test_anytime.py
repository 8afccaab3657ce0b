from itertools import islice

import numpy as np

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import anytime
from pyomo_poa.games.search.local_search import deviating_agents, total_welfare


def covering(seed=1, points=60, sites=150, agents=6):
    return poa.coverage_game(
        np.random.default_rng(seed).random((points, sites)) < 0.1, None, agents, "detection:0.7"
    )


def test_the_search_for_bad_equilibria_beats_one_start():
    compiled_game = CompiledGame.of(covering(agents=8), None, "mc")
    ends = list(islice(anytime.bad_equilibria(compiled_game, 0, bool), 40))
    assert not any(deviating_agents(compiled_game, end) for end in ends)
    assert min(total_welfare(compiled_game, end) for end in ends) < total_welfare(compiled_game, ends[0])


def test_the_search_keeps_its_allocation_against_one_that_is_a_bit_better():
    game = poa.Game({"a": 0.3, "b": np.nextafter(0.3, 1)}, {"x": {"actions": [["a"], ["b"]]}}, "coverage")
    search = anytime.AnytimeSearch(CompiledGame.of(game, strategic=False), start=game.choice({"x": ["a"]}))
    search.offer(game.choice({"x": ["b"]}))
    assert game.allocation(search.choice) == {"x": ["a"]}
