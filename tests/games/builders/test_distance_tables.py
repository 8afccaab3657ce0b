"""A covering game from a table with a row for each site and point."""

import pytest

import pyomo_poa as poa
from helpers.small_games import CLINICS, best_two_clinics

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


@pytest.mark.parametrize(("row", "heading"), [("mill,Alder,n/a", "km"), ("mill,,3", "village")])
def test_a_bad_cell_is_named_by_the_users_own_heading(tmp_path, row, heading):
    (tmp_path / "t.csv").write_text(f"place,village,km\nmill,Birch,2\n{row}\n")
    with pytest.raises(poa.InputError, match=f"line 3.*column {heading}"):
        poa.coverage_game(tmp_path / "t.csv", site="place", point="village", distance="km", radius=5)
