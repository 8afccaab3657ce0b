"""A covering game from a matrix of points by sites."""

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.placements import NO_OTHER_WARNINGS, reach_of
from helpers.small_games import CLINIC_KM, VILLAGE_PEOPLE, best_two_clinics

pytestmark = NO_OTHER_WARNINGS

IS_NEAR = CLINIC_KM <= 10


def assert_gives_the_best_clinics(matrix):
    welfare, sites = best_two_clinics(p=1)
    best = poa.optimum(poa.coverage_game(matrix, VILLAGE_PEOPLE, agents=2))
    chosen_columns = list(best.actions.values())
    assert best.welfare == welfare
    assert sorted(CLINIC_KM.columns[chosen_columns]) == sites


@pytest.mark.parametrize("matrix", [IS_NEAR.to_numpy(), IS_NEAR.to_numpy().tolist()], ids=["array", "lists"])
def test_the_sites_of_a_dense_matrix_go_by_position(matrix):
    assert_gives_the_best_clinics(matrix)


@pytest.mark.parametrize("sparse_class", ["csr_matrix", "coo_array"])
def test_the_sites_of_a_sparse_matrix_go_by_position(sparse_class):
    sparse = pytest.importorskip("scipy.sparse")
    assert_gives_the_best_clinics(getattr(sparse, sparse_class)(IS_NEAR))


def test_distances_with_no_radius_are_refused():
    with pytest.raises(poa.InputError, match="point 'Alder', site 'market'.*not 0 or 1"):
        poa.coverage_game(CLINIC_KM, VILLAGE_PEOPLE, agents=2)


@pytest.mark.parametrize(
    "matrix",
    [
        [[1, np.nan], [np.inf, 2]],
        [[1, None], [pd.NA, 2]],
        [["1", ""], ["NA", "2"]],
        np.ma.array([[1, 0], [0, 2]], mask=[[0, 1], [1, 0]]),
        np.ma.array([[1, 0], [0, 2]], mask=[[0, 1], [1, 0]], dtype="float32"),
        np.ma.array([["1", "0"], ["0", "2"]], mask=[[0, 1], [1, 0]]),
        [np.ma.array([1, 0], mask=[0, 1]), np.ma.array([0, 2], mask=[1, 0])],
        pd.DataFrame([[1, None], [None, 2]], dtype="Int64"),
    ],
)
def test_a_pair_with_no_route_is_not_covered(matrix):
    with pytest.warns(poa.InputWarning, match="2 pairs have no route.*point 1, site 0"):
        game = poa.coverage_game(matrix, radius=5)
    assert reach_of(game) == {"0": {"0"}, "1": {"1"}}


def test_a_hidden_cell_of_a_matrix_of_0_and_1_covers_nothing():
    with pytest.warns(poa.InputWarning, match="1 pair has no route"):
        game = poa.coverage_game(np.ma.array([[True], [True]], mask=[[1], [0]]))
    assert reach_of(game) == {"0": {"1"}}


def test_a_bad_cell_of_a_sparse_matrix_is_named():
    sparse = pytest.importorskip("scipy.sparse")
    with pytest.raises(poa.InputError, match="point 1, site 2: 3 is not 0 or 1"):
        poa.coverage_game(sparse.csr_matrix([[1, 0, 0], [1, 0, 3]]))


@pytest.mark.parametrize("distance", [-1, -np.inf])
def test_a_negative_distance_is_refused(distance):
    with pytest.raises(poa.InputError, match=r"point 1, site 0: .* is not a distance"):
        poa.coverage_game([[1], [distance]], radius=5)


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[9.1], [9.2]], "float32"),
        np.array([[9.1], [9.2]], "float16"),
        np.array([[np.float32(9.1)], [9.2]], object),
        pd.DataFrame([[9.1], [9.2]], dtype="float32"),
        pd.DataFrame([[9.1], [9.2]], dtype="Float32"),
    ],
)
@pytest.mark.parametrize("radius", [9.1, np.float32(9.1)])
def test_a_short_float_that_prints_as_the_radius_is_covered(matrix, radius):
    assert reach_of(poa.coverage_game(matrix, radius=radius)) == {"0": {"0"}}


def test_a_short_float_that_prints_beyond_the_radius_is_not_covered():
    matrix = np.array([[1], [9.2]], "float32")  # which stores 9.1999998
    assert reach_of(poa.coverage_game(matrix, radius=9.1999999)) == {"0": {"0"}}


def test_a_short_radius_is_the_decimal_that_it_prints_as():
    assert reach_of(poa.coverage_game([[9.2]], radius=np.float32(9.2))) == {"0": {"0"}}


MINUTES = np.array([[5, 20]], "timedelta64[m]")


@pytest.mark.parametrize(
    ("matrix", "radius"),
    [
        (MINUTES, 10),
        (np.ma.array(MINUTES), 10),
        (pd.DataFrame(MINUTES.astype("timedelta64[ns]")), 10),
        (np.array([list(MINUTES[0])], object), 10),
        ([[5, 20]], np.timedelta64(10, "m")),
        (MINUTES, pd.Timedelta("10min")),
    ],
)
def test_time_spans_are_refused(matrix, radius):
    with pytest.raises(poa.InputError, match="plain numbers in one unit"):
        poa.coverage_game(matrix, radius=radius)


def test_a_radius_that_covers_nothing_gives_a_warning():
    with pytest.warns(poa.InputWarning, match="nothing is covered within the radius 3: .* distance is 2000"):
        poa.coverage_game(CLINIC_KM * 1000, radius=3)


def test_a_matrix_of_0_and_1_beside_a_radius_gives_a_warning():
    with pytest.warns(poa.InputWarning, match="every cell is 0 or 1"):
        poa.coverage_game(IS_NEAR, radius=10)


@pytest.mark.parametrize("matrix", [[1, 0], [[1, 0], [1]], [[]], [[1j]], [["near"]], None, pd.DataFrame()])
def test_what_is_no_matrix_of_numbers_is_refused(matrix):
    with pytest.raises(poa.InputError):
        poa.coverage_game(matrix)
