"""The agents of a covering game, its basis, and the tables of other libraries."""

from itertools import combinations_with_replacement
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.placements import reach_of, values_of
from helpers.small_games import CLINIC_KM, CLINICS, VILLAGE_PEOPLE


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


LONG_COLUMNS = {"site": "site", "point": "village", "distance": "km"}


def assert_is_the_game_of_the_clinics(game):
    assert reach_of(game) == {site: set(km.index[km <= 10]) for site, km in CLINIC_KM.items()}
    assert values_of(game) == VILLAGE_PEOPLE.to_dict()


def stand_in(library, **methods):
    """Return an object that passes for a table of a library that is not installed."""
    return type("Table", (), {"__module__": library, **methods})()


def arrow_table(frame):
    return stand_in("pyarrow.lib", columns=[], to_pandas=lambda _, **options: frame)


def polars_table(frame):
    def column(_, heading):
        cells = frame[heading].to_numpy()
        dtype = SimpleNamespace(is_integer=lambda: cells.dtype.kind == "i")
        return SimpleNamespace(name=heading, dtype=dtype, null_count=lambda: 0, to_numpy=lambda: cells)

    return stand_in("polars.dataframe.frame", columns=list(frame.columns), __getitem__=column)


def dask_table(frame):
    """Return a stand-in, since Dask's own tables need pyarrow."""
    return stand_in("dask.dataframe.dask_expr", columns=frame.columns, compute=lambda _: frame)


@pytest.mark.parametrize("convert", [arrow_table, polars_table, dask_table])
def test_a_long_table_of_another_library_is_read(convert):
    assert_is_the_game_of_the_clinics(
        poa.coverage_game(convert(CLINICS), "people", radius=10, **LONG_COLUMNS)
    )


@pytest.mark.parametrize("convert", [arrow_table, polars_table, dask_table])
def test_a_wide_table_and_values_of_another_library_are_read(convert):
    values = convert(VILLAGE_PEOPLE.reset_index())
    assert_is_the_game_of_the_clinics(poa.coverage_game(convert(CLINIC_KM.reset_index()), values, radius=10))


def test_arrays_of_dask_are_read():
    dask_array = pytest.importorskip("dask.array")
    game = poa.coverage_game(dask_array.from_array([[1, 9], [9, 1]]), dask_array.from_array([5, 3]), radius=2)
    assert reach_of(game) == {"0": {"0"}, "1": {"1"}}
    assert values_of(game) == {"0": 5, "1": 3}


@pytest.mark.parametrize("library", ["polars", "unknown_library"])
@pytest.mark.parametrize("columns", [LONG_COLUMNS, {}], ids=["long", "wide"])
def test_a_table_that_cannot_be_converted_is_refused(library, columns):
    with pytest.raises(poa.InputError, match="pandas DataFrame"):
        poa.coverage_game(stand_in(library, columns=["km"]), radius=10, **columns)


WIDE = pd.DataFrame({"village": ["X", "Y"], "mill": [1.5, 9], "people": [3, 4]})
MATRIX = [[1.5], [9]]
BAD_CALLS = {
    "long table, no point": ((WIDE,), {"site": "village", "distance": "mill"}, "needs `site`, `point`"),
    "point of an array": ((MATRIX,), {"point": "village"}, "an array has no headings"),
    "masked time spans": ((np.ma.array(np.ones((2, 1), "m8[s]")),), {}, "not times"),
    "empty array": ((np.zeros((0, 2)),), {}, "at least one point and one site"),
    "two levels of rows": ((WIDE.set_index(["village", "people"]),), {}, "several levels of a MultiIndex"),
    "repeated column": ((WIDE[["village", "people", "people"]], "people"), {}, "'people' is repeated"),
    "missing column": ((WIDE, "homes"), {}, "'homes' is missing; found"),
    "one number as values": ((MATRIX, 7), {}, "one value for each of the 2 points"),
    "values with no numbers": ((WIDE[["village", "mill"]], WIDE[["village"]]), {}, "and a column of values"),
    "points as values": ((WIDE, "people"), {"point": "people"}, "need a column each"),
    "no column of a site": ((WIDE[["village", "people"]], "people"), {}, "at least one point and one site"),
}


@pytest.mark.parametrize("name", BAD_CALLS)
def test_a_bad_call_is_refused_with_its_cause(name):
    arguments, options, cause = BAD_CALLS[name]
    with pytest.raises(poa.InputError, match=cause):
        poa.coverage_game(*arguments, radius=5, **options)


def test_a_file_of_values_alone_has_no_points(tmp_path):
    (tmp_path / "wide.csv").write_text(",people\n,3\n,4\n")
    with pytest.raises(poa.InputError, match="no column names the points"):
        poa.coverage_game(tmp_path / "wide.csv", "people", radius=5)


def test_a_second_table_needs_two_columns_for_its_points_and_values(cli, folder):
    (folder / "people.csv").write_text("village,people\nAlder,3\n")
    done = cli(
        "game cover data/clinics_wide.csv --values people.csv --point village --value village "
        "--radius 5 --agents 1"
    )
    assert "people.csv: the point and the value need a column each" in done.err


def test_a_table_whose_only_site_is_a_copy_of_the_values_is_refused():
    people = WIDE.set_index("village")["people"]
    with pytest.warns(poa.InputWarning, match="people"), pytest.raises(poa.InputError, match="one site"):
        poa.coverage_game(WIDE[["village", "people"]], people, radius=5)
