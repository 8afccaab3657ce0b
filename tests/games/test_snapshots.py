"""An edit in place of a game's attribute is noticed, whatever form the input has."""

import copy
import pickle
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa
from helpers.small_games import TWO_CHOOSERS

VALUES = {"a": 1.0, "b": 0.4}


@pytest.mark.parametrize("form", [list, np.array, pd.Series])
def test_an_edited_basis_is_used(form):
    game = poa.Game(VALUES, TWO_CHOOSERS, form([1, 1]))
    game.welfare[1] = 2
    assert poa.optimum(game).welfare == 2


def test_an_edited_data_frame_is_used():
    game = poa.Game(VALUES, TWO_CHOOSERS, pd.DataFrame({"w": [1, 1]}))
    game.welfare.loc[1, "w"] = 2
    assert poa.optimum(game).welfare == 2


def test_an_edited_mechanism_is_used():
    game = poa.Game(VALUES, TWO_CHOOSERS, "coverage", np.array([1, 0.5]))
    game.mechanism[1] = 0
    assert poa.check(game).worst_equilibrium == 1.4


@pytest.mark.parametrize("tolls", [{"a": [0, 0], "b": [0, 0]}, {"a": [0, 0]}, defaultdict(list, a=[0, 0])])
def test_an_edited_mapping_of_tolls_is_used(tolls):
    game = poa.Game(VALUES, TWO_CHOOSERS, latency=[1, 2], toll=tolls)
    game.toll["b"] = [9, 9]
    assert poa.equilibrium(game).cost == 4


def test_an_edit_inside_a_mapping_is_saved():
    game = poa.Game(VALUES, TWO_CHOOSERS, latency=[1, 2], toll={"b": [0, 0]})
    game.toll["b"][1] = 9
    assert game.to_dict()["toll"] == {"b": [0, 9]}


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda game: pickle.loads(pickle.dumps(game))])
def test_an_input_that_was_not_edited_is_not_read_again(clone, tmp_path):
    path = tmp_path / "toll.csv"
    path.write_text("9\n9\n")
    game = poa.Game(VALUES, TWO_CHOOSERS, latency=[1, 2], toll={"a": [0.0, 0.0], "b": path})
    path.unlink()
    assert poa.equilibrium(clone(game)).cost == 4
