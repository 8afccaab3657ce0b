import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.environment import ROOT

NODES_FILE = ROOT / "data/nodes.csv"
ITEMS_FILE = ROOT / "data/items.csv"


@pytest.fixture
def nodes():
    return pd.read_csv(NODES_FILE)


@pytest.fixture
def items():
    return pd.read_csv(ITEMS_FILE)


def test_files_and_frames_give_the_same_game(nodes, items):
    assert poa.caching_game(NODES_FILE, ITEMS_FILE).to_dict() == poa.caching_game(nodes, items).to_dict()


def test_a_node_fills_its_capacity_from_the_items_within_reach(nodes, items):
    game = poa.caching_game(NODES_FILE, ITEMS_FILE)
    for i, node in enumerate(nodes.itertuples()):
        is_within_reach = (items["x"] - node.x) ** 2 + (items["y"] - node.y) ** 2 <= items["radius"] ** 2
        assert game.picks(i) == node.capacity
        assert game.options(i) == [(r,) for r in items.index[is_within_reach]]


def test_a_missing_capacity_is_refused(nodes, items):
    with pytest.raises(poa.InputError, match="'capacity' is missing"):
        poa.caching_game(nodes.drop(columns="capacity"), items)


def test_a_negative_rate_is_refused(nodes, items):
    with pytest.raises(poa.InputError, match="row 0: the rate must be at least 0"):
        poa.caching_game(nodes, items.assign(rate=-1))


def test_a_row_of_totals_is_refused(nodes, items):
    totals = ["Total", *items.iloc[:, 1:].sum()]
    items_with_totals = items.T.assign(totals=totals).T.reset_index(drop=True)
    with pytest.raises(poa.InputError, match="row 5: this is a row of totals"):
        poa.caching_game(nodes, items_with_totals)
