from itertools import islice

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.example_games import detection_game
from helpers.seeded_games import map_game
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.anytime import AnytimeSearch, bad_equilibria
from pyomo_poa.games.search.local_search import deviating_agents, total_welfare


def search_in(game, start=None):
    return AnytimeSearch(CompiledGame.of(game, with_payoffs=False), start=start)


def test_the_search_keeps_its_incumbent_against_one_that_is_a_bit_better():
    game = poa.Game({"a": 0.3, "b": np.nextafter(0.3, 1)}, {"x": {"actions": [["a"], ["b"]]}}, "coverage")
    search = search_in(game, start=game.choice({"x": ["a"]}))
    search.update_incumbent(game.choice({"x": ["b"]}))
    assert game.allocation(search.incumbent) == {"x": ["a"]}


def test_a_search_has_steps_to_take_until_its_gap_is_closed():
    search = search_in(poa.Game({"a": 2, "b": 1}, {"x": {"actions": [["a"], ["b"]]}}, "coverage"))
    assert search.step()
    for _ in range(1000):
        if not search.step():
            break
    assert search.gap_is_closed
    assert not search.step()


def test_improving_the_prices_ends_after_the_step_at_which_it_is_told_to():
    told_to_stop = search_in(detection_game())
    answers = iter([False, False, True])
    told_to_stop.improve_prices(max_steps=10, should_stop=lambda: next(answers))

    three_steps = search_in(detection_game())
    three_steps.improve_prices(max_steps=3)
    assert told_to_stop.lagrangian.bound == three_steps.lagrangian.bound


def bad_equilibria_of_detection():
    compiled_game = CompiledGame.of(detection_game(agents=8), mechanism="mc")
    return compiled_game, list(islice(bad_equilibria(compiled_game, seed=0), 40))


def test_the_search_for_bad_equilibria_yields_only_equilibria():
    compiled_game, choices = bad_equilibria_of_detection()
    for choice in choices:
        assert deviating_agents(compiled_game, choice) == []


def test_the_search_for_bad_equilibria_beats_one_start():
    compiled_game, choices = bad_equilibria_of_detection()
    welfares = [total_welfare(compiled_game, choice) for choice in choices]
    assert min(welfares) < welfares[0]


@pytest.mark.parametrize("factor", [1, 1e-12, 1e12])
def test_on_a_map_the_search_leaves_its_start_and_reaches_the_optimum_of_the_mip(factor):
    game, covers, people = map_game(1, points=20_000, sites=80, agents=12, radius=0.15)
    search = search_in(poa.coverage_game(covers, factor * people, agents=12))
    first_welfare = search.welfare
    while not search.has_stalled and search.step():
        pass
    assert first_welfare < search.welfare
    assert search.welfare == pytest.approx(factor * poa.optimum(game, solver="highs").welfare)
