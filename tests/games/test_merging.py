"""Merged resources: which are merged, and that results still speak of the user's own."""

from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.reference_games import brute_force
from helpers.seeded_games import congestion_game, map_game, mixed_game, with_split_resources
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.merging import merge_resources


def merging_of(game):
    return merge_resources(CompiledGame.of(game, with_payoffs=False))


@pytest.mark.parametrize("points", [50, 100_000])  # in plain Python, and compiled
def test_the_points_that_the_same_sites_cover_become_one(points):
    game, covers, people = map_game(0, points)
    merging = merging_of(game)

    people_by_sites = {}
    for row, count in zip(covers.tolist(), people, strict=True):
        sites = tuple(np.flatnonzero(row))
        people_by_sites[sites] = people_by_sites.get(sites, 0) + count
    assert merging.merged.arrays.values.tolist() == list(people_by_sites.values())
    for site, members in zip(game.option_labels(0), merging.merged.game.options(0), strict=True):
        assert set(members) == {r for r, sites in enumerate(people_by_sites) if site in sites}


def test_resources_with_other_bases_or_mechanisms_stay_apart():
    resources = {
        "a": 1,
        "b": 2,
        "c": {"value": 4, "welfare": "power:2"},
        "d": {"value": 8, "mechanism": "mc"},
    }
    game = poa.Game(resources, {"x": {"count": 2, "actions": [list("abcd"), []]}}, "coverage", "es")
    assert merge_resources(CompiledGame.of(game)).merged.arrays.values.tolist() == [3, 4, 8]


def test_a_game_with_nothing_to_merge_is_left_as_it_is():
    merging = merging_of(poa.Game({"a": 1, "b": 2}, {"x": {"choose": 1, "from": ["a", "b"]}}, "coverage"))
    assert merging.merged is merging.original


def test_a_merged_value_is_rounded_once():
    count = 100_000
    merging = merging_of(poa.coverage_game(np.ones((count, 1)), np.full(count, 0.1)))
    assert merging.merged.arrays.values.tolist() == [float(count * Fraction(0.1))]


def test_a_price_is_shared_out_by_value():
    game = poa.Game({"a": 1, "b": 0, "c": 3, "d": 0}, {"x": {"actions": [list("abc"), ["d"]]}}, "coverage")
    assert merging_of(game).share_out(np.array([2.0, 0.0])).tolist() == [0.5, 0, 1.5, 0]


def test_a_bound_is_not_rounded_down_because_the_merged_values_are_whole():
    """The ten values add up to a little more than 1, and their rounded sum is 1."""
    game = poa.coverage_game(np.ones((10, 1)), np.full(10, 0.1))
    best = poa.optimum(game)
    assert best.status == "optimal"
    assert best.price_bound > 1
    poa.verify(best, game)


@seed_blocks(600, 30)
def test_cutting_resources_into_parts_changes_no_answer(seeds):
    for seed in seeds:
        whole_game, brute_force_arguments = (mixed_game, congestion_game)[seed % 2](seed)
        optimum, equilibria = brute_force(*brute_force_arguments)
        game = with_split_resources(whole_game, seed)
        sense = game.game_class.sense

        best = poa.optimum(game, solver=("auto", "native", "highs")[seed % 3])
        assert best.status == "optimal", seed
        assert sense * best.bound == pytest.approx(optimum, rel=1e-11), seed
        assert list(best.prices) == list(game.resources), seed
        poa.verify(best, game)

        report = poa.check(game, method=("enumeration", "mip")[seed // 2 % 2])
        assert sense * report.optimum == pytest.approx(optimum, rel=1e-11), seed
        assert sense * report.worst_equilibrium == pytest.approx(min(equilibria.values()), rel=1e-11), seed
        assert poa.score(game, report.equilibrium_allocation).is_equilibrium, seed


@seed_blocks(120, 6)
def test_the_optimum_on_a_map_is_that_of_brute_force(seeds):
    for seed in seeds:
        w = np.array([[1, 1, 1, 1], [0.5, 0.75, 0.875, 0.9], [1, 5, 6, 4]][seed % 3])
        game, covers, people = map_game(seed, points=3000, sites=14, agents=4, welfare=w)
        welfares = [
            people @ np.r_[0, w][covers[:, sites].sum(axis=1)]
            for sites in combinations_with_replacement(range(14), 4)
        ]
        best = poa.optimum(game)
        assert best.status == "optimal", seed
        assert best.welfare == best.bound == pytest.approx(max(welfares), rel=1e-12), seed
        poa.verify(best, game)


@pytest.mark.parametrize("method", ["enumeration", "mip"])
def test_an_equilibrium_that_is_optimal_has_the_ratio_1_to_the_last_bit(method):
    for seed in range(20):
        values = np.random.default_rng(seed).random(50)
        game = poa.coverage_game(np.ones((50, 1)), values, welfare="detection:0.3")
        assert poa.check(game, "es", method=method).ratio == 1, seed


def test_the_prices_prove_their_bound_where_products_underflow():
    for seed in range(5):
        _, covers, people = map_game(seed)
        game = poa.coverage_game(covers, people * 1e-317, agents=3)
        report = poa.verify(poa.optimum(game, solver="native"), game, report=True)
        assert "price_bound" in report, seed
