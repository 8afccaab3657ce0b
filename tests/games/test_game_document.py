"""A saved game holds all that its inputs meant, in the oldest format that can."""

import json

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.seeded_games import random_game
from helpers.small_games import BOATS, CARS, ROADS, reread, tables_by_resource

AGENTS_OF_FORMAT_1 = {"x": {"actions": [["road"]]}, "y": {"actions": [["lane"]]}}


def test_counts_named_actions_and_a_resources_basis_are_saved_as_they_were_given():
    assert poa.Game(**BOATS).to_dict() == {"format_version": 2, **BOATS}


def test_a_plain_game_is_saved_in_format_1():
    assert poa.read_game(ROOT / "data/game.json").to_dict()["format_version"] == 1


def test_names_and_specs_stay_names_in_the_file():
    saved = poa.Game(ROADS, AGENTS_OF_FORMAT_1, "power:0.5", "optimal").to_dict()
    assert saved["format_version"] == 1
    assert saved["welfare"] == "power:0.5"
    assert saved["mechanism"] == "optimal"


def test_a_design_for_the_one_basis_is_saved_in_format_1():
    design = poa.design("coverage", n=2)
    saved = poa.Game(ROADS, AGENTS_OF_FORMAT_1, "coverage", design).to_dict()
    assert saved["format_version"] == 1
    assert saved["mechanism"] == design.mechanism.tolist()


def test_a_basis_that_brings_its_mechanism_is_saved_in_format_2():
    saved = poa.Game(ROADS, AGENTS_OF_FORMAT_1, poa.design("coverage", n=2)).to_dict()
    assert saved["format_version"] == 2


def test_tolls_by_resource_are_saved(tmp_path):
    game = poa.Game(ROADS, CARS, latency=[10, 20, 30], toll={"road": [0, 20, 20]})
    _, f = tables_by_resource(reread(game, tmp_path))
    assert f.tolist() == [[10, 40, 50], [10, 20, 30]]


def test_tolls_by_resource_outlive_their_file(tmp_path):
    path = tmp_path / "tolls.json"
    path.write_text(json.dumps({"road": [0, 20, 20]}))
    game = poa.Game(ROADS, CARS, latency=[10, 20, 30], toll=path)
    path.unlink()
    _, f = tables_by_resource(reread(game, tmp_path))
    assert f.tolist() == [[10, 40, 50], [10, 20, 30]]


def test_tolls_designed_for_polynomials_are_saved_with_the_braess_network(tmp_path):
    game = poa.read_game(ROOT / "data/braess.json")
    game.toll = poa.design_tolls("polynomial:1", n=8)
    assert poa.check(reread(game, tmp_path)).worst_equilibrium == 498


def test_a_design_is_saved_with_resources_that_are_named_like_its_keys(tmp_path):
    cars = {"car": {"count": 3, "actions": [["tolls"], ["latency"]]}}
    game = poa.Game({"tolls": 1, "latency": 1}, cars, latency=[10, 20, 30], toll=poa.design_tolls([1, 2, 3]))
    assert poa.check(reread(game, tmp_path)).guarantee == pytest.approx(21 / 11)


@pytest.mark.parametrize("welfare", [None, [1, 1, 1]])
def test_a_saved_design_follows_a_welfare_override(welfare, tmp_path):
    design = poa.design([[1.0, 1.0, 1.0], [1.0, 2.0, 2.0]], solver="native")
    saved_game = reread(poa.Game(ROADS, CARS, welfare, design), tmp_path)
    _, f = tables_by_resource(saved_game, welfare=[5, 8, 8])
    assert f[0] == pytest.approx([2, 3] @ design.mechanism)


def test_a_welfare_override_replaces_the_mechanism_that_came_with_the_saved_basis(tmp_path):
    saved_game = reread(poa.Game(ROADS, CARS, poa.design("coverage", n=3)), tmp_path)
    assert poa.check(saved_game, welfare=poa.design([1, 2, 2])).guarantee == pytest.approx(9 / 11)


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_game_reads_back(tmp_path, seed):
    game = poa.Game(*random_game(seed), "es")
    assert reread(game, tmp_path).to_dict() == game.to_dict()
