"""A covering game from a matrix of points by sites."""

import pytest

import pyomo_poa as poa
from helpers.small_games import CLINIC_KM, VILLAGE_PEOPLE, best_two_clinics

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


def test_a_missing_distance_is_refused():
    with pytest.raises(poa.InputError, match="nan is not a distance"):
        poa.coverage_game(CLINIC_KM.where(CLINIC_KM < 20), agents=2, radius=10)
