"""One random placement gives one game, by every route and in every layout."""

import warnings
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.marks import long_except
from helpers.placements import reach_of, values_of

LONG_COLUMNS = {"site": "site", "point": "point", "distance": "km"}
LONG_FLAGS = "--site site --point point --distance km"
DTYPES = ["float64", "float32", "Float64", "Float32", object, "string", "category"]
DIALECTS = [(",", "."), (";", ","), (";", "."), ("\t", "."), ("|", ".")]  # a delimiter and a decimal mark
NO_ROUTE_WORDS = ["", "NA", "NaN", "inf"]

pytestmark = pytest.mark.parametrize("seed", long_except(range(4), range(40)))


class Placement(NamedTuple):
    km: pd.DataFrame  # points by sites, with NaN for no route
    people: pd.Series
    radius: float
    fixed_column: int

    @property
    def fixed_site(self):
        return self.km.columns[self.fixed_column]

    def long_table(self, rng):
        pairs = [
            (site, point, self.people[point], self.km.at[point, site])
            for site in self.km.columns
            for point in rng.permutation(self.km.index)
        ]
        return pd.DataFrame(pairs, columns=["site", "point", "people", "km"])

    def wide_table(self):
        return self.km.assign(people=self.people).reset_index()


def random_placement(rng, seed):
    """Return a placement with some missing routes, in which the radius is one of the distances."""
    numbers = rng.permutation(rng.integers(4, 12))
    kinds_of_name = [[f"Tract {k}" for k in numbers], numbers, [float(f"479.{k}1") for k in numbers]]
    points = pd.Index(kinds_of_name[seed % 3], name="point")
    sites = [f"Dépôt {k}" for k in range(rng.integers(2, 6))]
    km = rng.integers(11, 200, (len(points), len(sites))) / 10
    radius = float(km[0, 0])
    km[1:][rng.random(km[1:].shape) < 0.2] = np.nan
    km[-1, -1] = np.nan
    people = pd.Series(rng.integers(0, 9000, len(points)) / 10, points)
    return Placement(pd.DataFrame(km, points, sites), people, radius, int(rng.integers(len(sites))))


def assert_is_the_plain_game(build, placement):
    """Build a game, and compare it and its one warning with what plain loops make of the placement."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", poa.InputWarning)
        game = build()
    (message,) = [str(warning.message) for warning in caught if warning.category is poa.InputWarning]
    assert message.startswith(f"{placement.km.isna().sum().sum()} pair")
    assert_has_the_plain_parts(game, placement)


def assert_has_the_plain_parts(game, placement):
    reach = {}
    for site, column in placement.km.items():
        reach[str(site)] = {str(point) for point, km in column.items() if km <= placement.radius}
    distinct_reach = {}
    for site, points in reach.items():
        if points not in distinct_reach.values():
            distinct_reach[site] = points

    fixed_site = str(placement.fixed_site)
    assert game.agents == ("agent 1", "agent 2", "fixed 1")
    assert values_of(game) == {str(point): value for point, value in placement.people.items()}
    assert reach_of(game) == distinct_reach
    assert reach_of(game, agent=2) == {fixed_site: reach[fixed_site]}


def builder(placement):
    return partial(poa.coverage_game, agents=2, radius=placement.radius, fixed=[placement.fixed_site])


def test_every_data_frame_gives_the_plain_game(seed):
    rng = np.random.default_rng(seed)
    placement = random_placement(rng, seed)
    build = builder(placement)
    shuffled_people = placement.people.sample(frac=1, random_state=seed)
    for dtype in DTYPES:
        long_table = placement.long_table(rng).astype({"km": dtype, "people": dtype})
        matrix = placement.km.astype(dtype)
        people = shuffled_people.astype(dtype)
        builds = [
            partial(build, long_table, "people", **LONG_COLUMNS),
            partial(build, matrix.assign(people=people), "people"),
            partial(build, matrix.assign(people=people).reset_index(), "people", point="point"),
            partial(build, matrix, list(placement.people)),
        ]
        for values in (people, shuffled_people.to_dict(), people.to_frame("people")):
            builds.append(partial(build, long_table, values, **LONG_COLUMNS))
            builds.append(partial(build, matrix, values))
        for build_game in builds:
            assert_is_the_plain_game(build_game, placement)


def test_every_file_gives_the_plain_game(seed, cli, folder):
    rng = np.random.default_rng(seed)
    placement = random_placement(rng, seed)
    build = builder(placement)
    for delimiter, decimal_mark in DIALECTS:
        tables = {
            "long.csv": placement.long_table(rng),
            "wide.csv": placement.wide_table(),
            "matrix.csv": placement.km.reset_index(),
            "values.csv": placement.people.sample(frac=1, random_state=seed).reset_index(name="people"),
        }
        for name, table in tables.items():
            no_route = rng.choice(NO_ROUTE_WORDS)
            table = table.astype({"point": str})
            table.to_csv(folder / name, sep=delimiter, decimal=decimal_mark, na_rep=no_route, index=False)

        builds = [
            partial(build, "long.csv", "people", **LONG_COLUMNS),
            partial(build, "wide.csv", "people"),
            partial(build, "matrix.csv", list(placement.people)),
        ]
        for values in ("values.csv", placement.people, placement.people.to_dict()):
            builds.append(partial(build, "long.csv", values, **LONG_COLUMNS))
            builds.append(partial(build, "matrix.csv", values))
        for build_game in builds:
            assert_is_the_plain_game(build_game, placement)

        for inputs in (
            f"long.csv {LONG_FLAGS} --value people",
            f"long.csv {LONG_FLAGS} --values values.csv",
            "wide.csv --value people",
            "matrix.csv --values values.csv",
        ):
            settings = f"--radius {placement.radius} --agents 2 -o game.json --fixed"
            assert cli(f"game cover {inputs} {settings}", placement.fixed_site).status == 0
            assert_has_the_plain_parts(poa.read_game("game.json"), placement)


def test_every_array_gives_the_plain_game(seed):
    sparse = pytest.importorskip("scipy.sparse")
    named = random_placement(np.random.default_rng(seed), seed)
    km = named.km.to_numpy()
    people = named.people.to_numpy()
    placement = named._replace(km=pd.DataFrame(km), people=pd.Series(people))
    build = builder(placement)

    matrices = [km.astype(dtype) for dtype in ("float64", "float32", object, str)]
    matrices += [
        km.tolist(),
        np.nan_to_num(km, nan=np.inf),
        np.ma.array(np.nan_to_num(km), mask=np.isnan(km)),
    ]
    is_near = km <= placement.radius
    for values in (people.tolist(), people.astype("float32"), named.people.set_axis(range(len(km)))):
        for matrix in matrices:
            assert_is_the_plain_game(partial(build, matrix, values), placement)
        for matrix in (
            is_near,
            is_near.astype("uint8"),
            sparse.csr_matrix(is_near),
            sparse.coo_array(is_near),
        ):
            assert_has_the_plain_parts(build(matrix, values, radius=None), placement)
