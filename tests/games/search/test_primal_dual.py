"""The prices against the LP relaxation, which SciPy solves in a formulation of its own."""

import numpy as np
import pytest
from scipy.optimize import linprog

import pyomo_poa as poa
from helpers.example_games import with_scaled_values
from helpers.marks import seed_blocks
from helpers.seeded_games import congestion_game, map_game, mixed_game
from pyomo_poa.games import payoffs
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.anytime import AnytimeSearch


def relaxation(compiled_game):
    """Return the best welfare if agents mix their options, and each resource mixes its loads to match."""
    game = compiled_game.game
    agent_count = len(game.agents)
    resource_count = len(game.resources)
    rows = np.eye(agent_count + 2 * resource_count)
    load_rows = rows[agent_count : agent_count + resource_count]
    mixing_rows = rows[agent_count + resource_count :]

    columns = []
    gains = []
    reach = np.zeros(resource_count, int)
    for agent in range(agent_count):
        reach[list(set().union(*game.options(agent)))] += 1
        for option in game.options(agent):
            columns.append(rows[agent] + load_rows[list(option)].sum(axis=0))
            gains.append(0)
    for r in range(resource_count):
        for load in range(reach[r] + 1):
            columns.append(mixing_rows[r] - load * load_rows[r])
            gains.append(compiled_game.welfare_at(r, load))
    totals = [*map(game.picks, range(agent_count)), *[0] * resource_count, *[1] * resource_count]
    return -linprog(-np.array(gains), A_eq=np.transpose(columns), b_eq=totals, bounds=(0, 1)).fun


def lagrangian_after(game, steps):
    lagrangian = AnytimeSearch(CompiledGame.of(game, with_payoffs=False)).lagrangian
    for _ in range(steps):
        lagrangian.step(expected_work=payoffs.MIN_STEPS_TO_COMPILE)
    return lagrangian


@seed_blocks(600, 60)
def test_the_bound_falls_to_the_relaxation_for_any_basis(seeds):
    for seed in seeds:
        game, _ = (mixed_game, congestion_game)[seed % 2](seed)
        game = with_scaled_values(game, np.pi)  # so that no bound is rounded down
        expected = relaxation(CompiledGame.of(game, with_payoffs=False))
        assert lagrangian_after(game, steps=100).bound == pytest.approx(expected, rel=1e-6, abs=1e-9), seed


@pytest.mark.parametrize("welfare", ["coverage", "detection:0.5", [0.2, 1, 1.1, 1.1, 1.1]])
def test_on_a_map_the_prices_stop_within_a_fiftieth_of_the_gap(welfare):
    game, _, _ = map_game(3, points=300, sites=60, agents=5, radius=0.25, welfare=welfare)
    compiled_game = CompiledGame.of(game, with_payoffs=False)
    search = AnytimeSearch(compiled_game)
    search.improve_prices(max_steps=300)
    assert not search.prices_can_improve
    bound = search.lagrangian.bound
    assert bound - relaxation(compiled_game) <= 0.02 * (bound - search.welfare) + 1e-6


@pytest.mark.parametrize("exponent", [-900, 900])
def test_the_prices_scale_with_the_values(exponent):
    game = with_scaled_values(map_game(0, welfare="detection:0.5")[0], np.pi)
    scaled_prices = lagrangian_after(with_scaled_values(game, 2.0**exponent), steps=10).prices
    assert scaled_prices.tolist() == (2.0**exponent * lagrangian_after(game, steps=10).prices).tolist()


def test_plain_python_gives_the_prices_of_the_compiled_loops():
    game, _, _ = map_game(1, welfare=[0.2, 1, 1.1])
    plain = AnytimeSearch(CompiledGame.of(game, with_payoffs=False)).lagrangian
    for _ in range(5):
        plain.step(expected_work=0)
    assert plain.prices.tolist() == lagrangian_after(game, steps=5).prices.tolist()


def test_an_empty_action_and_values_far_apart_do_not_stall_the_prices():
    pairs = [["a", "b"], ["b", "c"], ["c", "a"], []]
    agents = {"x": {"count": 2, "actions": pairs}, "y": {"actions": [["huge"], ["a"], []]}}
    game = poa.Game({"a": 1.5, "b": 1.25, "c": 1.125, "huge": 1e6}, agents, "detection:0.5")
    expected = relaxation(CompiledGame.of(game, with_payoffs=False))
    assert lagrangian_after(game, steps=100).bound == pytest.approx(expected, abs=1e-4)
