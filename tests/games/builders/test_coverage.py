"""The values of a covering game's points, and its basis."""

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
