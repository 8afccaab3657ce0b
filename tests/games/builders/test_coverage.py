"""The agents of a covering game, its basis, and the tables of other libraries."""

from itertools import combinations_with_replacement
from types import SimpleNamespace

import numpy as np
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
