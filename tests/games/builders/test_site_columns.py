"""The columns of a wide table that may or may not be sites."""

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.placements import NO_OTHER_WARNINGS, reach_of, write

pytestmark = NO_OTHER_WARNINGS

ZONES = pd.DataFrame({"zone": [1, 2, 3, 4], "mill": [900, 9000] * 2, "quarry": [9000, 900] * 2})
KM = pd.DataFrame({"mill": [1, 9], "ford": [9, 2]}, ["X", "Y"])
COVERS = pd.DataFrame({"A": [1, 1, 0], "B": [0, 0, 1]}, ["X", "Y", "Z"])


@pytest.mark.parametrize(
    "frame",
    [
        ZONES[ZONES.zone > 2],
        ZONES.set_axis(["i", "A", "B"], axis=1),
        ZONES.set_axis(["k", "k1", "k2"], axis=1),
        ZONES.assign(zone=[1, 2, 2, 4]),
        ZONES.rename(columns={"zone": "k"}).astype(float),
    ],
    ids=["filtered", "letters", "one stem", "repeated", "floats"],
)
def test_a_first_column_of_whole_numbers_may_hold_ids(frame):
    with pytest.warns(poa.InputWarning, match=f"the distance to a site '{frame.columns[0]}'"):
        poa.coverage_game(frame, radius=5000)


def twelve_rows(first_cells, decimals):
    metres = np.random.default_rng(0).uniform(0, 9000, (12, 2)).round(decimals)
    return pd.DataFrame({"Destination": first_cells, "mill": metres[:, 0], "quarry": metres[:, 1]})


@pytest.mark.parametrize(("least_id", "decimals"), [(60750479.01, 1), (479.01, 6)])
def test_a_first_column_of_decimals_unlike_the_distances_may_hold_ids(least_id, decimals):
    frame = twelve_rows((least_id + np.arange(12)).round(2), decimals)
    with pytest.warns(poa.InputWarning, match=f"{least_id} was read as the distance to a site 'Destination'"):
        poa.coverage_game(frame, radius=5000)


@pytest.mark.parametrize(
    ("first_cells", "decimals"),
    [(np.arange(12) + 479.25, 2), (np.arange(12) + 479.125, 6), ([999999.9] * 12, 6)],
    ids=["all rounded alike", "none rounded", "a constant for no route"],
)
def test_a_first_column_like_the_other_distances_is_a_site(first_cells, decimals):
    assert "Destination" in poa.coverage_game(twelve_rows(first_cells, decimals), radius=5000).labels


def test_a_first_column_of_decimals_is_a_site():
    frame = pd.DataFrame({"mill": [6.7, 13.3, 2.1], "quarry": [20.5, 4.2, 8]})
    assert reach_of(poa.coverage_game(frame, radius=10)) == {"mill": {"0", "2"}, "quarry": {"1", "2"}}


@pytest.mark.parametrize(("rows", "radius"), [("1.5,20\n2.5,4\n", 10), ("1,0\n0,1\n", None)])
def test_a_file_that_may_lack_its_column_of_points_gives_a_warning(tmp_path, rows, radius):
    with pytest.warns(poa.InputWarning, match="line 2: .* column 'mill' was read as the name of a point"):
        poa.coverage_game(write(tmp_path, "mill,quarry\n" + rows), radius=radius)


@pytest.mark.parametrize(
    ("heading", "keywords"),
    [("", {}), ("Tract ID", {}), ("k", {"point": "k"}), ("k", {"values": {7: 50, 8: 60}})],
)
def test_a_heading_or_the_user_confirms_a_column_of_numeric_points(tmp_path, heading, keywords):
    path = write(tmp_path, f"{heading},quarry\n7,20\n8,4\n")
    assert reach_of(poa.coverage_game(path, radius=10, **keywords)) == {"quarry": {"8"}}


@pytest.mark.parametrize(
    "heading", ["total_pop", "pop_total", "Pop 2020", "x", "y", "area", "min", "tract_id"]
)
def test_a_heading_that_is_usual_for_a_fact_of_a_point_gives_a_warning(heading):
    with pytest.warns(poa.InputWarning, match=f"the column '{heading}' was read as a site"):
        poa.coverage_game(KM.assign(**{heading: [3, 4]}), radius=5)


def test_a_table_of_0_and_1_holds_no_coordinates_and_may_equal_its_values():
    game = poa.coverage_game(COVERS.set_axis(["x", "y"], axis=1), [1, 1, 0])
    assert reach_of(game) == {"x": {"X", "Y"}, "y": {"Z"}}


@pytest.mark.parametrize("values", [{"Y": 4, "X": 3}, [3, 4]])
def test_a_column_that_equals_the_values_gives_a_warning(values):
    with pytest.warns(poa.InputWarning, match="the column 'pupils' equals the values"):
        poa.coverage_game(KM.assign(pupils=[3, 4]), values, radius=5)


@pytest.mark.parametrize("index", [["X", "Y", "Z"], [0, 1, 2]])
@pytest.mark.parametrize("heading", ["notes", "Description", "index", "Index"])
def test_numbers_under_the_heading_of_remarks_or_an_index_are_a_site(heading, index):
    frame = COVERS.rename(columns={"A": heading}).set_axis(index)
    with pytest.warns(poa.InputWarning, match=f"the column '{heading}' was read as a site"):
        game = poa.coverage_game(frame)
    assert reach_of(game)[heading] == set(map(str, index[:2]))


def test_whole_numbers_after_reset_index_are_the_points_with_a_warning():
    with pytest.warns(poa.InputWarning, match="7 in the column 'index' was read as the name of a point"):
        game = poa.coverage_game((KM + 0.5).set_axis([7, 8]).reset_index(), radius=5)
    assert reach_of(game) == {"mill": {"7"}, "ford": {"8"}}


def test_a_site_with_the_name_of_the_values_but_other_numbers_is_kept():
    with pytest.warns(poa.InputWarning, match="'A' has the heading of the values but other numbers"):
        game = poa.coverage_game(COVERS, pd.Series(1, COVERS.index, name="A"))
    assert reach_of(game) == {"A": {"X", "Y"}, "B": {"Z"}}
