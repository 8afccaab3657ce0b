"""Between a choice and an allocation by name."""

import json

import numpy as np
import pandas as pd
import pytest

import pyomo_poa as poa


@pytest.fixture
def best_of_numbered_game():
    """Return a game whose names are all whole numbers, and its optimum."""
    game = poa.Game(pd.Series([5, 3], [10, 20]), {7: {"actions": {0: [10], 1: np.array([20])}}}, "coverage")
    return game, poa.optimum(game)


def test_names_that_are_whole_numbers_come_back_as_numbers(best_of_numbered_game):
    _, best = best_of_numbered_game
    assert best.allocation == {7: [10]}
    assert best.actions == {7: 0}
    assert best.to_frame().to_numpy().tolist() == [[7, 10, 0]]


def test_a_saved_allocation_with_numbers_for_names_serves_as_a_start(best_of_numbered_game, tmp_path):
    game, best = best_of_numbered_game
    poa.save(best, tmp_path / "best.json")
    saved = json.loads((tmp_path / "best.json").read_text())
    assert poa.equilibrium(game, "es", start=saved["allocation"]).rounds == 1


@pytest.mark.parametrize(
    ("start", "message"),
    [({"x": ["a"]}, "not one of its actions"), ({"y": []}, "unknown agent")],
)
def test_a_start_that_does_not_fit_the_game_is_refused(start, message):
    values = {"a": 3, "b": 2, "c": 2, "d": 1}
    game = poa.Game(values, {"x": {"choose": 2, "from": ["a", "b", "c"]}}, "coverage", "es")
    with pytest.raises(poa.InputError, match=message):
        poa.equilibrium(game, start=start)


def test_a_choice_needs_every_agent():
    game = poa.Game({"a": 1}, {"x": {"count": 2, "actions": [["a"]]}}, "coverage")
    with pytest.raises(poa.InputError, match="agent 'x 2': the allocation leaves this agent out"):
        game.choice({"x 1": ["a"]})


def test_the_name_of_an_action_may_be_a_number_of_numpy(best_of_numbered_game):
    game, _ = best_of_numbered_game
    assert poa.score(game, {7: np.int64(1)}).allocation == {7: [20]}


@pytest.mark.parametrize("other_actions", [[["a"]], {1: ["a"]}], ids=["no names", "another agent has names"])
@pytest.mark.parametrize("position", [1, np.int64(1)])
def test_a_position_is_refused_with_what_to_give_in_its_place(position, other_actions):
    agents = {"x": {"actions": [["a"], ["a"], ["b"]]}, "y": {"actions": other_actions}}
    game = poa.Game({"a": 1, "b": 2}, agents, "coverage", "es")
    with pytest.raises(poa.InputError, match="agent 'x'.*give the resources of the action at that position"):
        poa.score(game, {"x": position, "y": ["a"]})
