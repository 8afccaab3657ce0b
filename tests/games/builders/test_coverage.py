"""The agents of a covering game, the values of its points, and its basis."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.small_games import CLINIC_KM, VILLAGE_PEOPLE, best_two_clinics


@pytest.mark.parametrize(
    ("matrix", "values", "radius"),
    [
        pytest.param(CLINIC_KM <= 10, VILLAGE_PEOPLE[::-1], None, id="a Series in another order"),
        pytest.param(CLINIC_KM, VILLAGE_PEOPLE.to_dict(), 10, id="a dict"),
    ],
)
def test_values_are_matched_to_the_points_by_name(matrix, values, radius):
    welfare, sites = best_two_clinics(p=1)
    best = poa.optimum(poa.coverage_game(matrix, values, agents=2, radius=radius))
    assert best.welfare == welfare
    assert sorted(best.actions.values()) == sites


@pytest.mark.parametrize(
    ("matrix", "values", "message"),
    [
        (CLINIC_KM <= 10, VILLAGE_PEOPLE[1:], "'Alder' must be both"),
        (np.eye(3), [1, 2], "each of the 3 points"),
        (np.eye(2), [1, -2], "point 1: -2 is negative"),
    ],
)
def test_values_that_do_not_fit_the_points_are_refused(matrix, values, message):
    with pytest.raises(poa.InputError, match=message):
        poa.coverage_game(matrix, values, agents=2)


def test_an_unknown_basis_is_refused():
    with pytest.raises(poa.InputError, match="unknown basis"):
        poa.coverage_game(np.eye(2), agents=2, welfare="detect:0.3")


def welfare_of_clinics(sites, p):
    clinics_in_reach = (CLINIC_KM[list(sites)] <= 10).sum(axis=1)
    return (VILLAGE_PEOPLE * (1 - (1 - p) ** clinics_in_reach)).sum()


@pytest.mark.parametrize(("basis", "p"), [("coverage", 1), ("detection:0.3", 0.3)])
@pytest.mark.parametrize("fixed", [["market"], ["mill", "quarry"], ["mill", "mill"]])
@pytest.mark.parametrize("agents", [0, 1, 2])
def test_the_optimum_beside_fixed_sites_equals_brute_force(agents, fixed, basis, p):
    placements = combinations_with_replacement(CLINIC_KM.columns, agents)
    best_welfare = max(welfare_of_clinics([*chosen, *fixed], p) for chosen in placements)
    game = poa.coverage_game(CLINIC_KM, VILLAGE_PEOPLE, agents, basis, radius=10, fixed=fixed)
    assert poa.optimum(game).welfare == pytest.approx(best_welfare)


def test_a_fixed_site_keeps_its_name_beside_one_that_covers_the_same_points():
    game = poa.coverage_game([[1, 1, 0], [0, 0, 1]], fixed=[1])
    assert poa.optimum(game).actions == {"agent 1": 2, "fixed 1": 1}


def test_one_name_alone_is_one_fixed_site():
    assert poa.coverage_game(CLINIC_KM, radius=10, fixed="mill").agents == ("agent 1", "fixed 1")


def test_the_command_takes_several_fixed_sites_and_no_other_agent(cli, cli_json):
    columns = "--site site --point village --value people --distance km"
    cli(f"game cover data/clinics.csv {columns} --radius 10 --agents 0 --fixed mill --fixed market -o g.json")
    assert cli_json("game optimum g.json")["actions"] == {"fixed 1": "mill", "fixed 2": "market"}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"fixed": ["mil"]}, "unknown site 'mil'; the sites are .*'mill'"),
        ({"fixed": {"mill": 2}}, "list it twice"),
        ({"agents": 0}, "`agents`"),
        ({"agents": -1, "fixed": ["mill"]}, "`agents`"),
    ],
)
def test_agents_that_cannot_be_placed_are_refused(keywords, message):
    with pytest.raises(poa.InputError, match=message):
        poa.coverage_game(CLINIC_KM, radius=10, **keywords)
