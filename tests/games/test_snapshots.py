"""An edit in place of a game's attribute reaches the verbs and the saved game."""

import copy
import pickle
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa

VALUES = {"a": 1.0, "b": 0.4}
AGENTS = {"p": {"count": 2, "actions": [["a"], ["b"]]}}


@pytest.mark.parametrize("form", [list, np.array, pd.Series])
def test_an_edited_basis_is_used(form):
    game = poa.Game(VALUES, AGENTS, form([1, 1]))
    game.welfare[1] = 2
    assert poa.optimum(game).welfare == 2


def test_an_edited_data_frame_is_used():
    game = poa.Game(VALUES, AGENTS, pd.DataFrame({"w": [1, 1]}))
    game.welfare.loc[1, "w"] = 2
    assert poa.optimum(game).welfare == 2


def test_an_edited_mechanism_is_used():
    game = poa.Game(VALUES, AGENTS, "coverage", np.array([1, 0.5]))
    game.mechanism[1] = 0
    assert poa.check(game).worst_equilibrium == 1.4


@pytest.mark.parametrize("tolls", [{"a": [0, 0], "b": [0, 0]}, {"a": [0, 0]}, defaultdict(list, a=[0, 0])])
def test_an_edited_mapping_of_tolls_is_used(tolls):
    game = poa.Game(VALUES, AGENTS, latency=[1, 2], toll=tolls)
    game.toll["b"] = [9, 9]
    assert poa.equilibrium(game).cost == 4


def test_an_edit_inside_a_mapping_is_saved():
    game = poa.Game(VALUES, AGENTS, latency=[1, 2], toll={"b": [0, 0]})
    game.toll["b"][1] = 9
    assert game.to_dict()["toll"] == {"b": [0, 9]}


def test_a_second_edit_through_the_same_list_is_used():
    game = poa.Game(VALUES, AGENTS, [1, 1])
    welfare = game.welfare
    welfare[1] = 2
    poa.optimum(game)
    welfare[1] = 3
    assert poa.optimum(game).welfare == 3


def test_a_bad_edit_is_refused_each_time_that_the_game_is_used():
    game = poa.Game(VALUES, AGENTS, [1, 1])
    game.welfare[1] = "many"
    for _ in range(2):
        with pytest.raises(poa.InputError, match="many"):
            poa.optimum(game)


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda game: pickle.loads(pickle.dumps(game))])
def test_an_input_that_was_not_edited_is_not_read_again(clone, tmp_path):
    path = tmp_path / "toll.csv"
    path.write_text("9\n9\n")
    game = poa.Game(VALUES, AGENTS, latency=[1, 2], toll={"a": [0.0, 0.0], "b": path})
    path.unlink()
    assert poa.equilibrium(clone(game)).cost == 4


def test_a_game_that_was_restored_without_its_interpretation_keeps_its_toll():
    """Release 2 pickled the inputs alone."""
    game = poa.Game(VALUES, AGENTS, latency=[1, 2], toll={"b": [9, 9]})
    restored = poa.Game.__new__(poa.Game)
    vars(restored).update({key: value for key, value in vars(game).items() if not key.startswith("_")})
    assert poa.equilibrium(restored).cost == 4


def test_the_inputs_are_among_the_variables_of_a_game():
    assert vars(poa.Game(VALUES, AGENTS, "coverage", "es"))["mechanism"] == "es"


def test_an_optimum_needs_no_file_of_the_mechanism(tmp_path):
    game = poa.Game(VALUES, AGENTS, "coverage", tmp_path / "later.csv")
    assert poa.optimum(game).welfare == 1.4


@pytest.mark.parametrize("use", [poa.check, poa.Game.to_dict])
def test_a_missing_file_is_named_where_the_mechanism_is_needed(use, tmp_path):
    game = poa.Game(VALUES, AGENTS, "coverage", tmp_path / "later.csv")
    with pytest.raises(poa.InputError, match="mechanism: .*later.csv: cannot read it"):
        use(game)


def test_a_file_of_tolls_may_be_written_after_the_game_is_built(tmp_path):
    game = poa.Game(VALUES, AGENTS, latency=[1, 2], toll=tmp_path / "later.json")
    (tmp_path / "later.json").write_text('{"b": [9, 9]}')
    assert poa.equilibrium(game).cost == 4
