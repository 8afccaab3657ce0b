"""A game with identical agents, and with a basis on one resource, in each verb."""

import pytest

import pyomo_poa as poa
from helpers.small_games import BOATS

BEST_WELFARE = 1 + 0.4 * (1 - 0.7**4)  # all four boats go to the cape


def test_the_optimum_uses_each_resources_basis():
    assert poa.optimum(poa.Game(**BOATS)).welfare == pytest.approx(BEST_WELFARE)


def test_a_count_makes_numbered_agents_with_named_actions():
    assert poa.optimum(poa.Game(**BOATS)).actions == {f"boat {i}": "cape" for i in (1, 2, 3, 4)}


def test_the_guarantee_covers_all_the_games_bases():
    design = poa.design(["coverage", "detection:0.3"], n=4)
    assert poa.check(poa.Game(**BOATS), "optimal").guarantee == pytest.approx(design.poa)


def test_a_study_uses_each_resources_basis():
    game = poa.Game(**BOATS)
    study = poa.study(lambda rng: game, 1, mechanisms="es")
    assert study.to_frame()["optimum"][0] == pytest.approx(BEST_WELFARE)
