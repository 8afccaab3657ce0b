"""A covering game from a table with a row for each point and a column for each site."""

import io

import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.placements import NO_OTHER_WARNINGS, reach_of, values_of, write
from helpers.small_games import CLINICS, best_two_clinics

pytestmark = NO_OTHER_WARNINGS

TEXT = "village,mill,ford\nX,1.5,9\nY,9,2.5\n"
REACH = {"mill": {"X"}, "ford": {"Y"}}
file_or_frame = pytest.mark.parametrize("read", [str, pd.read_csv], ids=["file", "DataFrame"])


def test_two_commands_find_the_best_sites_in_a_wide_file(cli, cli_json):
    welfare, sites = best_two_clinics(p=1)
    cli("game cover data/clinics_wide.csv --values data/villages.csv --radius 10 --agents 2 -o g.json")
    best = cli_json("game optimum g.json")
    assert best["welfare"] == welfare
    assert sorted(best["actions"].values()) == sites


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("village", ""),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace(",", "\t"),
        TEXT.replace(",", "  "),
        "# " + TEXT.replace(",", " "),
        "Distances in 2024\n\n" + TEXT,
        "Distances,,\n" + TEXT,
        "Distances, by road\n" + TEXT,
        "# by road, in km, one way\n" + TEXT,
        TEXT.replace("\n", ",\n"),
        "village,mill,ford,notes\nX,1.5,9,new\nY,9,2.5,\n",
        ",village,mill,ford\n0,X,1.5,9\n1,Y,9,2.5\n",
    ],
)
def test_a_file_is_read_however_it_was_saved(tmp_path, text):
    assert reach_of(poa.coverage_game(write(tmp_path, text), radius=5)) == REACH


def test_a_decimal_comma_is_not_taken_for_the_delimiter(tmp_path):
    path = write(tmp_path, "village;mill\nX;1,5\nY;9,5\n")
    assert reach_of(poa.coverage_game(path, radius=5)) == {"mill": {"X"}}


@pytest.mark.parametrize("index", [["X", "Y"], [0, 1], [479.01, 479.02], [102, 101]])
@pytest.mark.parametrize("round_trips", [0, 1, 2])
def test_the_index_names_the_points_also_after_to_csv_and_read_csv(index, round_trips):
    frame = pd.DataFrame({"A": [1.5, 9], "B": [9, 2.5]}, index)
    for _ in range(round_trips):
        frame = pd.read_csv(io.StringIO(frame.to_csv()))
    first, second = map(str, index)
    assert reach_of(poa.coverage_game(frame, radius=5)) == {"A": {first}, "B": {second}}


def test_float_ids_are_joined_with_values_and_fixed_sites():
    frame = pd.DataFrame([[1, 9], [9, 2]], index=[479.01, 480.0], columns=[1.0, 2.5])
    game = poa.coverage_game(frame, {480: 7, "479.01": 5}, radius=5, fixed=[1.0])
    assert values_of(game) == {"479.01": 5, "480": 7}
    assert reach_of(game, agent=1) == {"1": {"479.01"}}


def test_the_rows_and_columns_that_a_spreadsheet_left_empty_are_dropped():
    frame = pd.read_csv(io.StringIO(TEXT.replace("\n", ",\n") + ",,,\n"))
    assert reach_of(poa.coverage_game(frame, radius=5)) == REACH


@file_or_frame
@pytest.mark.parametrize("cell", ["", "NA", "NaN", "inf"])
def test_a_pair_with_no_route_is_not_covered(tmp_path, cell, read):
    path = write(tmp_path, TEXT.replace("9", cell))
    with pytest.warns(poa.InputWarning, match="2 pairs have no route.*point 'Y', site 'mill'"):
        assert reach_of(poa.coverage_game(read(path), radius=5)) == REACH


@file_or_frame
@pytest.mark.parametrize(("no", "yes"), [("0", "1"), ("False", "True")])
def test_a_table_of_0_and_1_needs_no_radius(tmp_path, read, no, yes):
    path = write(tmp_path, f"village,mill,ford\nX,{yes},{no}\nY,{no},{yes}\n")
    assert reach_of(poa.coverage_game(read(path))) == REACH


@file_or_frame
def test_the_columns_of_the_values_and_the_points_are_no_sites(tmp_path, read):
    path = write(tmp_path, "people,mill,village,ford\n4,1.5,X,9\n3,9,Y,2.5\n")
    game = poa.coverage_game(read(path), "people", point="village", radius=5)
    assert reach_of(game) == REACH
    assert values_of(game) == {"X": 4, "Y": 3}


def test_a_column_with_the_heading_of_other_values_is_no_site():
    frame = pd.DataFrame({"mill": [1, 9], "ford": [9, 2], "pupils": [4, 3]}, ["X", "Y"])
    with pytest.warns(poa.InputWarning, match="'pupils' has the heading of the values"):
        assert reach_of(poa.coverage_game(frame, frame.pupils, radius=5)) == REACH


@file_or_frame
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("village,people,mill\nX,4,1\nY,3,9\n", "the column 'people' was read as a site"),
        ("village,mill,Total\nX,4,4\nY,3,3\n", "column 3: 'Total' was read as a site"),
        (TEXT + "Mean,5.25,5.75\n", "'Mean' was read as a point"),
        (TEXT + "#Z,1,1\n", "the row that starts with '#Z'"),
        (TEXT + "x,1,1\n", "point 'x' and 'X' were read as two"),
    ],
)
def test_a_reading_in_doubt_gives_a_warning(tmp_path, read, text, message):
    with pytest.warns(poa.InputWarning, match=message):
        poa.coverage_game(read(write(tmp_path, text)), radius=5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X,1.5,9\nY,9,2.5\n", "line 1: the numbers after 'X' were read as headings"),
        ("tract,A\n06075,1\n6075,2\n", "line 3: point '6075' and '06075'"),
        ("village;A\nX;1,200\n", "line 2: the comma in '1,200'"),
    ],
)
def test_text_in_doubt_gives_a_warning(tmp_path, text, message):
    with pytest.warns(poa.InputWarning, match=message):
        poa.coverage_game(write(tmp_path, text), radius=5)


def test_a_first_column_that_may_hold_ids_or_distances_gives_a_warning():
    frame = pd.DataFrame({"tract": [4.01, 4.02], "mill": [1, 9]})
    with pytest.warns(poa.InputWarning, match="row 0: 4.01 was read as the distance to a site 'tract'"):
        poa.coverage_game(frame, radius=5)
    assert reach_of(poa.coverage_game(frame, point="tract", radius=5)) == {"mill": {"4.01"}}


@file_or_frame
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT + "Total,10.5,11.5\n", "'Total' is a row of totals"),
        (TEXT + "Z,far,1\n", "column mill: 'far' is not a finite number"),
        (TEXT + ",1,1\n", "the cell in column point is empty"),
        (
            CLINICS.to_csv(index=False),
            "'mill' appears twice .* give `site`, `point` and `distance`",
        ),
        ("village,mill,\nX,1,2\n", "the column after 'mill' has no heading"),
        ("village,mill,county\nX,1,Kent\n", "the column 'county' holds text"),
    ],
    ids=["totals", "text", "no name", "long", "no heading", "column of text"],
)
def test_a_bad_table_is_refused(tmp_path, read, text, message):
    with pytest.raises(poa.InputError, match=message):
        poa.coverage_game(read(write(tmp_path, text)), radius=5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1.5,9\n9,2.5\n", "line 1: found no header"),
        (TEXT + "Z,1\n", "line 4: the row ends before the column 'ford'"),
        (TEXT + "Z,1,5,9\n", "line 4: 4 cells, but the header has 3"),
        ("village,mill\nX,1,5\nY,9,5\n", "line 2: 3 cells, but the header has 2"),
        ("village,mill,mill\nX,1,2\n", "the site 'mill' is repeated"),
        ("village,mill,ford\n,1,9\n,9,2\n", "line 2: the cell in column point is empty"),
        ("village,mill\n", "expected a header, and below it a row"),
    ],
)
def test_bad_text_is_refused(tmp_path, text, message):
    with pytest.raises(poa.InputError, match=message):
        poa.coverage_game(write(tmp_path, text), radius=5)


@pytest.mark.parametrize("name", ["All", "Sum"])
def test_a_last_point_whose_numbers_are_no_totals_is_kept(name):
    frame = pd.DataFrame({"A": [1, 1, 0], "B": [0, 1, 1]}, ["X", "Y", name])  # B alone has a sum, by chance
    with pytest.warns(poa.InputWarning, match=f"'{name}' was read as a point"):
        assert reach_of(poa.coverage_game(frame)) == {"A": {"X", "Y"}, "B": {"Y", name}}


def test_a_last_row_with_the_total_of_the_values_alone_is_refused(tmp_path):
    path = write(tmp_path, "village,mill,people\nX,1,4\nY,9,3\nTotal,5,7\n")
    with pytest.raises(poa.InputError, match="line 4: 'Total' is a row of totals"):
        poa.coverage_game(path, "people", radius=5)


def test_the_command_lists_the_sites_that_it_read(cli, folder):
    write(folder, TEXT)
    done = cli("game cover table.csv --radius 5 --agents 1 -o g.json")
    assert done.out.endswith("; 2 sites: 'mill', 'ford'\n")


def test_no_agents_need_a_fixed_site(cli, folder):
    write(folder, TEXT)
    assert "--fixed" in cli("game cover table.csv --radius 5 --agents 0").err


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("village,mill,ford,pier\nX,1,2,9\nY,9,8,1\n", ""),
        ("from,to,km\nmill,X,1\nford,X,2\npier,Y,1\n", "--site from --point to --distance km"),
    ],
)
def test_the_command_names_the_sites_that_it_left_out(text, flags, cli, folder):
    write(folder, text)
    done = cli(f"game cover table.csv --radius 5 --agents 1 -o g.json {flags}")
    assert done.out.endswith("\nleft out 1 site covering the same points as an earlier site: 'ford'\n")
    assert list(poa.read_game("g.json").option_labels(0)) == ["mill", "pier"]


def test_a_table_of_distances_that_is_given_as_a_game_leads_to_the_builder(cli, folder):
    write(folder, TEXT)
    assert "first build a game from it with `game cover`" in cli("game optimum table.csv").err
