"""The values of a covering game's points: in order, or joined by the point."""

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.placements import NO_OTHER_WARNINGS, reach_of, values_of, write
from helpers.small_games import CLINIC_KM, CLINICS, VILLAGE_PEOPLE, best_two_clinics

pytestmark = NO_OTHER_WARNINGS

LONG = {"site": "site", "point": "village", "distance": "km", "radius": 10}
each_layout = pytest.mark.parametrize(
    ("table", "keywords"), [(CLINICS, LONG), (CLINIC_KM, {"radius": 10})], ids=["long", "wide"]
)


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


@each_layout
@pytest.mark.parametrize(
    "values",
    [
        VILLAGE_PEOPLE[::-1].to_dict(),
        VILLAGE_PEOPLE[::-1].rename(None),
        VILLAGE_PEOPLE[::-1].to_frame(),
        VILLAGE_PEOPLE[::-1].reset_index(),
        CLINICS.set_index("village").people,
        "data/villages.csv",
    ],
    ids=["dict", "Series", "indexed frame", "frame", "repeated points", "file"],
)
def test_values_are_joined_by_the_point(folder, table, keywords, values):
    assert values_of(poa.coverage_game(table, values, **keywords)) == VILLAGE_PEOPLE.to_dict()


@each_layout
def test_a_point_with_no_value_is_refused(table, keywords):
    with pytest.raises(poa.InputError, match="'Birch' must be both .* lack 1 of the 6 points"):
        poa.coverage_game(table, VILLAGE_PEOPLE.drop("Birch"), **keywords)


@each_layout
def test_a_point_with_no_distance_is_kept_and_never_covered(table, keywords):
    with pytest.warns(poa.InputWarning, match="lack 1 of the points .* no site covers 'Gorse'"):
        game = poa.coverage_game(table, {"Gorse": 90, **VILLAGE_PEOPLE}, **keywords)
    assert values_of(game) == {"Gorse": 90, **VILLAGE_PEOPLE}
    assert "Gorse" not in set.union(*reach_of(game).values())


def test_two_encodings_of_an_accent_are_joined():
    matrix = pd.DataFrame({"A": [3]}, ["Orl\u00e9ans"])
    assert values_of(poa.coverage_game(matrix, {"Orle\u0301ans": 5}, radius=10)) == {"Orl\u00e9ans": 5}


def test_an_id_that_lost_its_zeros_is_pointed_out(tmp_path):
    path = write(tmp_path, "tract,A\n06075.10,3\n")
    with pytest.raises(poa.InputError, match="they have '6075.1', so spell both alike"):
        poa.coverage_game(path, pd.Series({6075.1: 5}), radius=10)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (list(VILLAGE_PEOPLE), "a list of values is ambiguous"),
        (CLINICS.people, "must be both"),
        (pd.concat([VILLAGE_PEOPLE, pd.Series({"Elm": 1})]), "'Elm' has the values 450.0 and 1.0"),
        (VILLAGE_PEOPLE.where(VILLAGE_PEOPLE < 450), "point 'Elm': nan is not a finite number"),
        (VILLAGE_PEOPLE.to_frame().assign(area=1), "any of the columns 'people', 'area'"),
    ],
)
def test_values_that_do_not_fit_a_long_table_are_refused(values, message):
    with pytest.raises(poa.InputError, match=message):
        poa.coverage_game(CLINICS, values, **LONG)


def test_the_row_numbers_of_a_long_table_are_not_taken_for_its_points():
    table = pd.DataFrame({"site": ["A", "A", "B", "B"], "village": [1, 2] * 2, "people": [5, 7] * 2, "km": 3})
    with pytest.raises(poa.InputError, match="index or keys must name the points"):
        poa.coverage_game(table, table.people, **LONG)


def test_a_sorted_series_beside_an_array_is_ambiguous():
    table = pd.DataFrame({"A": [1, 9], "B": [9, 1], "people": [700, 30]}).sort_values("people")
    with pytest.raises(poa.InputError, match="ambiguous: row 0 of the matrix has 30 .* and 700 by its index"):
        poa.coverage_game(table[["A", "B"]].to_numpy(), table.people, radius=5)


@pytest.mark.parametrize("index", [[0, 1], [7, 2], ["X", "Y"]])
def test_any_other_series_beside_an_array_is_in_order(index):
    assert values_of(poa.coverage_game(np.eye(2), pd.Series([700, 30], index))) == {"0": 700, "1": 30}


def test_a_mapping_beside_an_array_has_no_other_keys_than_its_rows():
    with pytest.raises(poa.InputError, match="the point 2 must be both"):
        poa.coverage_game(np.eye(2), {0: 1, 1: 1, 2: 1})


@pytest.mark.parametrize("convert", [np.array, list, pd.Series, lambda values: dict(enumerate(values))])
def test_float32_values_are_the_decimals_that_they_print_as(convert):
    values = convert(np.array([0.1, 9.1], "float32"))
    assert values_of(poa.coverage_game(np.eye(2), values)) == {"0": 0.1, "1": 9.1}


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("name,count\nY,7\nX,5\n", ""),
        (",name,count\n0,Y,7\n1,X,5\n", ""),
        ("name;count;notes\nY;7,0;new\nX;5;\n", ""),
        ("pop %,name,pop\n58,Y,7\n42,X,5\n", "--value pop --point name"),
        ("pop,name\n7,Y\n5,X\n", "--value pop"),
        ("pop,name\n7,Y\n5,X\n", ""),
    ],
)
def test_the_command_finds_the_columns_of_a_second_table(cli_json, folder, text, flags):
    write(folder, "name,A\nX,1\nY,2\n")
    write(folder, text, "values.csv")
    game = cli_json(f"game cover table.csv --values values.csv --radius 5 --agents 1 {flags}")
    assert game["resources"] == {"X": 5, "Y": 7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,count\nX,5\nY,7\nTotal,12\n", "values.csv: line 4: 'Total' is a row of totals"),
        ("name,count\nX,5\nY,\n", "values.csv: line 3, column count: the cell is empty"),
        ("name,count\nX,5\nY,-7\n", "values.csv: point 'Y': -7.0 is negative"),
    ],
)
def test_a_bad_row_of_a_second_table_is_named(tmp_path, text, message):
    with pytest.raises(poa.InputError, match=message):
        poa.coverage_game(
            write(tmp_path, "name,A\nX,1\nY,2\n"), write(tmp_path, text, "values.csv"), radius=5
        )


ZONES = pd.DataFrame(
    {"zone": [0, 1, 2], "mill": [1.5, 20, 20], "ford": [20, 4, 4], "people": [500, 100, 300]}
)
SORTED_ZONES = ZONES.sort_values("people", ignore_index=True)
ZONE_VALUES = {"0": 500, "1": 100, "2": 300}
each_place_of_the_zones = pytest.mark.parametrize(
    ("arrange", "keywords"),
    [
        (lambda zones: zones, {"point": "zone"}),
        (lambda zones: zones.set_index("zone"), {}),
        (lambda zones: zones.rename(columns={"zone": "Unnamed: 0"}), {}),
        (lambda zones: zones.assign(site="mill"), {"site": "site", "point": "zone", "distance": "mill"}),
    ],
    ids=["column", "index", "saved index", "long"],
)


@each_place_of_the_zones
@pytest.mark.parametrize("values", [SORTED_ZONES.people, SORTED_ZONES[["people"]]], ids=["Series", "frame"])
def test_row_numbers_that_disagree_with_the_points_are_ambiguous(arrange, keywords, values):
    table = arrange(SORTED_ZONES.drop(columns="people"))
    with pytest.raises(poa.InputError, match="point 1, in row [01] .* 100 by their order, and 300 by their"):
        poa.coverage_game(table, values, radius=10, **keywords)


@each_place_of_the_zones
@pytest.mark.parametrize(
    "values", [ZONES.sort_values("people").people, ZONES.set_index("zone").people], ids=["agrees", "named"]
)
def test_an_index_that_agrees_with_the_order_or_has_a_name_is_joined(arrange, keywords, values):
    table = arrange(SORTED_ZONES.drop(columns="people"))
    assert values_of(poa.coverage_game(table, values, radius=10, **keywords)) == ZONE_VALUES


def test_the_labels_of_filtered_rows_are_not_taken_for_the_points():
    table = SORTED_ZONES.set_axis([1, 2, 3]).assign(zone=[3, 1, 2])
    with pytest.raises(poa.InputError, match="ambiguous: the point 3, in row 1"):
        poa.coverage_game(table, table.people, point="zone", radius=10)


def test_two_indexes_with_no_name_are_joined_as_in_pandas():
    table = ZONES[["mill", "ford"]]
    assert values_of(poa.coverage_game(table, ZONES.people[::-1], radius=10)) == ZONE_VALUES


@pytest.mark.parametrize("read", [str, pd.read_csv], ids=["file", "DataFrame"])
@pytest.mark.parametrize(
    "text", ["tract,pop\n102,7\n101,5\n", "id,pop\n102,7\n101,5\n", "pop,tract\n7,102\n5,101\n"]
)
def test_a_second_table_may_have_numeric_ids(tmp_path, read, text):
    distances = write(tmp_path, "tract,A\n101,1\n102,2\n")
    values = read(write(tmp_path, text, "values.csv"))
    assert values_of(poa.coverage_game(distances, values, radius=5)) == {"101": 5, "102": 7}


def test_the_command_names_the_flag_that_chooses_among_several_values(cli, folder):
    write(folder, "name,A\nX,1\n")
    write(folder, "name,pop,area\nX,5,2\n", "values.csv")
    assert (
        "choose one with --value" in cli("game cover table.csv --values values.csv --radius 5 --agents 1").err
    )
