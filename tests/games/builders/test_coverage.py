from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from support import ROOT

import pyomo_poa as poa

TABLE = pd.read_csv(ROOT / "data/clinics.csv")
KM, PEOPLE = (
    TABLE.pivot(index="village", columns="site", values="km"),
    TABLE.groupby("village")["people"].first(),
)
COLUMNS = {"site": "site", "point": "village", "distance": "km", "radius": 10}
COVER = "--site site --point village --value people --distance km --radius 10 --agents 2"


def by_hand(p):
    near = (KM <= 10).astype(int)
    pairs = combinations_with_replacement(KM.columns, 2)
    return max((PEOPLE @ (1 - (1 - p) ** (near[a] + near[b])), [a, b]) for a, b in pairs)


@pytest.mark.parametrize(("welfare", "p"), [("coverage", 1), ("detection:0.3", 0.3)])
def test_a_table_of_distances_in_two_commands(cli, cli_json, welfare, p):
    assert cli(f"game cover data/clinics.csv {COVER} -o g.json").status == 0
    found = cli_json(f"game optimum g.json --welfare {welfare}")
    assert (found["welfare"], sorted(found["actions"].values())) == (
        pytest.approx(by_hand(p)[0]),
        by_hand(p)[1],
    )


def test_every_kind_of_matrix():
    sparse = pytest.importorskip("scipy.sparse")
    near, (best, sites) = KM <= 10, by_hand(1)
    for game in (
        poa.coverage_game(near, PEOPLE[::-1], 2),
        poa.coverage_game(KM, PEOPLE.to_dict(), 2, radius=10),
        poa.coverage_game(TABLE.assign(extra="x"), "people", 2, **COLUMNS),
    ):
        found = poa.optimum(game)
        assert (found.welfare, sorted(found.actions.values())) == (best, sites)
    for matrix in (
        near.to_numpy(),
        near.to_numpy().tolist(),
        sparse.csr_matrix(near),
        sparse.coo_array(near),
    ):
        found = poa.optimum(poa.coverage_game(matrix, PEOPLE, 2))
        assert (found.welfare, sorted(KM.columns[list(found.actions.values())])) == (best, sites)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poa.coverage_game(KM, PEOPLE, 2), "point 'Alder', site 'market'.*not 0 or 1"),
        (lambda: poa.coverage_game(KM <= 10, PEOPLE[1:], 2), "'Alder' must be both"),
        (lambda: poa.coverage_game(np.eye(3), [1, 2], 2), "each of the 3 points"),
        (lambda: poa.coverage_game(np.eye(2), [1, -2], 2), "point 1: -2 is negative"),
        (lambda: poa.coverage_game(np.eye(2), None, 2, "detect:0.3"), "unknown basis"),
        (lambda: poa.coverage_game(KM.where(KM < 20), None, 2, radius=10), "nan is not a distance"),
        (lambda: poa.coverage_game(TABLE, "persons", 2, **COLUMNS), "column 'persons' is missing"),
        (
            lambda: poa.coverage_game(TABLE.assign(people=range(24)), "people", 2, **COLUMNS),
            "row 6: the point 'Alder' has the values 0 and 6",
        ),
        (
            lambda: poa.coverage_game(TABLE.assign(site="mill"), None, 2, **COLUMNS),
            "row 6.*have the distances",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(poa.InputError, match=message):
        call()


@pytest.mark.parametrize(("row", "heading"), [("mill,Alder,n/a", "km"), ("mill,,3", "village")])
def test_a_bad_cell_is_named_by_the_users_own_heading(tmp_path, row, heading):
    (tmp_path / "t.csv").write_text(f"place,village,km\nmill,Birch,2\n{row}\n")
    with pytest.raises(poa.InputError, match=f"line 3.*column {heading}"):
        poa.coverage_game(tmp_path / "t.csv", site="place", point="village", distance="km", radius=5)
