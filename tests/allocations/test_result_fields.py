"""What every result for a game says: its welfare or cost, its actions by name, and the notes on its basis."""

import re
from fractions import Fraction

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.small_games import BRAESS

SEARCH = poa.read_game(ROOT / "data/search.json")  # its basis is vehicle-target:0.8
BEST_ROUTES = ["game optimum data/braess.json", "game equilibrium data/braess.json --toll optimal"]


@pytest.mark.parametrize("line", BEST_ROUTES)
def test_a_congestion_game_has_a_cost_and_no_welfare(line, cli_json):
    printed = cli_json(line)
    assert printed["cost"] == 498
    assert "welfare" not in printed


@pytest.mark.parametrize("line", BEST_ROUTES)
def test_actions_go_by_their_names(line, cli, cli_json):
    assert sorted(cli_json(line)["actions"].values()) == ["north"] * 3 + ["south"] * 3
    assert re.search("driver 6 +(north|south)", cli(line, "-o", "best.csv").out)


def test_a_saved_table_of_named_actions_is_a_start(cli_json):
    cli_json("game equilibrium data/braess.json --toll optimal -o best.csv")
    assert cli_json("game equilibrium data/braess.json --start best.csv --toll optimal")["rounds"] == 1


def test_a_start_may_name_its_actions():
    assert poa.equilibrium(BRAESS, start=dict.fromkeys(BRAESS.agents, "bridge")).cost == 552


def test_the_exported_optimum_of_a_congestion_game_is_its_cost(cli):
    assert "the cost" in cli("export optimum data/braess.json -o b.lp").out


def test_detection_is_an_expected_value_and_needs_no_note():
    assert poa.detection("0.3", 2, exact=True).tolist() == [Fraction(3, 10), Fraction(51, 100)]
    best = poa.optimum(SEARCH, welfare="detection:0.8")
    assert best.welfare == pytest.approx(0.8 * poa.optimum(SEARCH).welfare)
    assert best.notes == ()


def test_every_result_says_that_vehicle_target_is_no_expected_value():
    assert "divided by P" in str(poa.optimum(SEARCH))
    assert "divided by P" in str(poa.equilibrium(SEARCH, "es"))
    assert "divided by P" in str(poa.check(SEARCH, "es"))
    assert "divided by P" in str(poa.vehicle_target_study(1))
