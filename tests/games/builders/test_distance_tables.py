"""A covering game from a table with a row for each site and point."""

import random
import re

import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.placements import NO_OTHER_WARNINGS, reach_of, values_of, write
from helpers.small_games import CLINICS, best_two_clinics

pytestmark = NO_OTHER_WARNINGS

HEADER = "site,village,people,km\n"
KEYWORDS = {"site": "site", "point": "village", "distance": "km", "radius": 10, "agents": 2}
FLAGS = "--site site --point village --value people --distance km --radius 10 --agents 2"


@pytest.mark.parametrize(("basis", "p"), [("coverage", 1), ("detection:0.3", 0.3)])
def test_two_commands_find_the_best_sites_in_a_file(cli, cli_json, basis, p):
    welfare, sites = best_two_clinics(p)
    assert cli(f"game cover data/clinics.csv {FLAGS} -o g.json").status == 0
    best = cli_json(f"game optimum g.json --welfare {basis}")
    assert best["welfare"] == pytest.approx(welfare)
    assert sorted(best["actions"].values()) == sites


def test_the_other_columns_of_a_data_frame_are_left_alone():
    welfare, sites = best_two_clinics(p=1)
    best = poa.optimum(poa.coverage_game(CLINICS.assign(extra="x"), "people", **KEYWORDS))
    assert best.welfare == welfare
    assert sorted(best.actions.values()) == sites


@pytest.mark.parametrize(
    ("table", "values", "message"),
    [
        (CLINICS, "persons", "column 'persons' is missing"),
        (CLINICS.assign(people=range(24)), "people", "row 6: the point 'Alder' has the values 0 and 6"),
        (CLINICS.assign(site="mill"), None, "row 6.*have the distances"),
    ],
)
def test_a_table_that_lacks_a_column_or_contradicts_itself_is_refused(table, values, message):
    with pytest.raises(poa.InputError, match=message):
        poa.coverage_game(table, values, **KEYWORDS)


@pytest.mark.parametrize(("row", "heading"), [("mill,Alder,far", "km"), ("mill,,3", "village")])
def test_a_bad_cell_is_named_by_the_users_own_heading(tmp_path, row, heading):
    (tmp_path / "t.csv").write_text(f"place,village,km\nmill,Birch,2\n{row}\n")
    with pytest.raises(poa.InputError, match=f"line 3.*column {heading}"):
        poa.coverage_game(tmp_path / "t.csv", site="place", point="village", distance="km", radius=5)


@pytest.mark.parametrize("read", [str, pd.read_csv])
@pytest.mark.parametrize("cell", ["", "NA", "NaN", "inf", "Inf", "n/a", "#N/A", "NULL"])
def test_a_pair_with_no_route_is_not_covered(tmp_path, cell, read):
    path = write(tmp_path, f"{HEADER}A,X,5,1\nA,Y,7,{cell}\nB,Y,7,2\nB,Z,3,{cell}\n")
    with pytest.warns(poa.InputWarning, match="2 pairs have no route.*point 'Y', site 'A'"):
        game = poa.coverage_game(read(path), "people", **KEYWORDS)
    assert reach_of(game) == {"A": {"X"}, "B": {"Y"}}
    assert values_of(game) == {"X": 5, "Y": 7, "Z": 3}


def test_a_float32_that_prints_as_the_radius_is_covered():
    table = pd.DataFrame({"site": "A", "village": ["X", "Y"], "km": [9.1, 9.2]}).astype({"km": "float32"})
    assert reach_of(poa.coverage_game(table, **KEYWORDS | {"radius": 9.1})) == {"A": {"X"}}


def test_time_spans_are_refused():
    with pytest.raises(poa.InputError, match="plain numbers in one unit"):
        poa.coverage_game(CLINICS.assign(km=pd.to_timedelta(CLINICS.km, "min")), **KEYWORDS)


@pytest.mark.parametrize(("heading", "value"), [("pop", 500), ("pop %", 12)])
def test_headings_that_differ_by_a_sign_are_two_columns(cli_json, folder, heading, value):
    write(folder, "site,village,pop,pop %,km\nA,X,500,12,1\n")
    flags = FLAGS.replace("--value people", "")
    assert cli_json(f"game cover table.csv {flags}", "--value", heading)["resources"] == {"X": value}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site;village;people;km\nA;X;1,200;3\n", "line 2: the comma in '1,200'"),
        (f"{HEADER}A,X,5,3\n#B,Y,900,4\n", "line 3: the row that starts with '#B'"),
        (f"{HEADER}A,06075,5,3\nA,6075,5,4\n", "line 3: village '6075' and '06075'"),
        (f"{HEADER}A,X,5,3000\nA,Y,5,4000\n", "nothing is covered within the radius 10: .* is 3000"),
        (f"{HEADER}A,Total,5,3\nA,X,5,3\n", "line 2: 'Total' was read as a point"),
        (f"{HEADER}A,X,5,3\nA,Y,4,2\nA,Sum,7,3\n", "line 4: 'Sum' was read as a point"),
        (f"{HEADER}A,479.10,5,3\nA,479.1,5,4\n", "line 3: village '479.1' and '479.10'"),
        (f"{HEADER}A,X,5,3\nTotal,X,5,3\n", "line 3: 'Total' was read as a site"),
    ],
)
def test_a_reading_in_doubt_gives_a_warning(cli, folder, text, message):
    write(folder, text)
    done = cli(f"game cover table.csv {FLAGS}")
    assert done.status == 0
    assert re.search(message, done.err)


@pytest.mark.parametrize(
    ("last_row", "message"),
    [
        ("Total,Total,730,7", "line 4: 'Total' is a row of totals"),
        ("Total,Total,1,1", "line 4: 'Total' is a row of totals"),
        ("A,All,1,7", "line 4: 'All' is a row of totals"),
        ("A,TOTAL,730,", "line 4: 'TOTAL' is a row of totals"),
        ("A,Z,15", "line 4: the row ends before the column 'km'"),
        ("A,Z,,2", "line 4, column people: the cell is empty"),
        ("A,Z,NA,2", "line 4, column people: 'NA' is not a finite number"),
        ("A,Z,1,-inf", "line 4: the distance is negative"),
        ("A,X,420,NA", "line 4: .* have the distances 3 and inf"),
    ],
)
def test_a_row_that_is_no_pair_of_a_site_and_a_point_is_refused(cli, folder, last_row, message):
    write(folder, f"{HEADER}A,X,420,3\nA,Y,310,4\n{last_row}\n")
    done = cli(f"game cover table.csv {FLAGS}")
    assert done.status == 2
    assert re.search(message, done.err)


@pytest.mark.parametrize("seed", range(5))
def test_each_site_lists_its_points_once_in_the_order_of_the_rows(tmp_path, seed):
    rng = random.Random(seed)
    distances = {(site, point): rng.uniform(0, 20) for site in "ABC" for point in map(str, range(30))}
    pairs = rng.choices(list(distances), k=120)
    radius = sorted(distances[pair] for pair in pairs)[80]
    rows = [f"{site},{point},1,{distances[site, point]}\n" for site, point in pairs]
    game = poa.coverage_game(write(tmp_path, HEADER + "".join(rows)), **KEYWORDS | {"radius": radius})

    actions = {site: [] for site, _ in pairs}
    for site, point in dict.fromkeys(pairs):
        if distances[site, point] <= radius:
            actions[site].append(point)
    assert list(game.to_dict()["agents"]["agent"]["actions"].items()) == list(actions.items())
    assert game.resources == tuple(dict.fromkeys(point for _, point in pairs))


def test_a_repeated_pair_with_no_route_counts_once(tmp_path):
    with pytest.warns(poa.InputWarning, match="1 pair has no route.*line 3"):
        poa.coverage_game(write(tmp_path, f"{HEADER}A,X,5,1\nA,Y,7,NA\nA,Y,7,\n"), **KEYWORDS)


def test_the_first_faulty_row_is_named(tmp_path):
    path = write(tmp_path, f"{HEADER}A,X,5,1\n\nA,X,5,2\nA,Y,-7,3\n")
    with pytest.raises(poa.InputError, match="line 4: .* have the distances 1 and 2"):
        poa.coverage_game(path, "people", **KEYWORDS)
