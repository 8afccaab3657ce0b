import json

import numpy as np
import pandas as pd
import pytest
from support import ROOT

import pyomo_poa as poa

VALUES = {"a": 3, "b": 2, "c": 2, "d": 1}


def alone(agent, welfare="coverage"):
    return poa.Game(VALUES, {"x": agent}, welfare, "es")


@pytest.mark.parametrize(
    ("resources", "agent", "message"),
    [
        (VALUES, {"actions": [["z"]]}, "agent 'x': unknown resource 'z'"),
        (VALUES, {"actions": [["a", "a"]]}, "agent 'x': the resource 'a' is repeated"),
        (VALUES, {"choose": 1, "from": ["a", "a"]}, "repeated"),
        (VALUES, {"actions": []}, "agent 'x': it has no action"),
        (VALUES, {"actions": ["a"]}, "expected a list of resources"),
        (VALUES, {"choose": 1.5, "from": ["a"]}, "whole number"),
        (VALUES, {"pick": 1}, "expected the key"),
        ({"a": -1}, {"actions": [[]]}, "resource 'a': -1 is negative"),
        ({"a": float("nan")}, {"actions": [[]]}, "resource 'a'"),
    ],
)
def test_a_bad_game_names_the_agent_or_resource(resources, agent, message):
    with pytest.raises(poa.InputError, match=message):
        poa.Game(resources, {"x": agent})


@pytest.mark.parametrize(
    ("welfare", "message"),
    [
        ([1], "has 1 values, but n is 2"),
        ([[1, 1], [1, 2]], "one basis"),
        ("polynomial:2", "latency"),
        (None, "no welfare"),
    ],
)
def test_a_game_needs_one_long_enough_welfare_basis(welfare, message):
    with pytest.raises(poa.InputError, match=message):
        poa.optimum(poa.Game(VALUES, dict.fromkeys("xy", {"actions": [["a"]]})), welfare=welfare)


def test_a_longer_basis_is_cut_to_the_agents():
    assert poa.equilibrium(alone({"actions": [["a"]]}, [1, 1, 1])).guarantee == 1


def test_choosing_more_than_there_is_takes_all():
    assert poa.optimum(alone({"choose": 5, "from": ["a", "d"]})).welfare == 4
    assert poa.check(alone({"choose": 5, "from": []})).equilibrium_allocation == {"x": []}


@pytest.mark.parametrize(
    ("start", "message"),
    [({"x": ["a"]}, "not one of its actions"), ({}, "leaves this agent out"), ({"y": []}, "unknown agent")],
)
def test_a_bad_start(start, message):
    with pytest.raises(poa.InputError, match=message):
        poa.equilibrium(alone({"choose": 2, "from": ["a", "b", "c"]}), start=start)


BOATS = {
    "welfare": "coverage",
    "resources": {"bay": 1.0, "reef": {"value": 0.4, "welfare": "detection:0.3"}},
    "agents": {"boat": {"count": 4, "actions": {"harbour": ["bay"], "cape": ["bay", "reef"]}}},
}


def test_a_count_and_a_basis_for_each_resource():
    game = poa.Game(**BOATS)
    best = poa.optimum(game)
    assert best.welfare == pytest.approx(1 + 0.4 * (1 - 0.7**4))
    assert best.actions == {f"boat {i}": "cape" for i in (1, 2, 3, 4)}
    assert game.to_dict() == {"format_version": 2, **BOATS}
    assert poa.check(game, "optimal").guarantee == pytest.approx(
        poa.design(["coverage", "detection:0.3"], n=4).poa
    )
    assert poa.study(lambda rng: game, 1, mechanisms="es").to_frame()["optimum"][0] == pytest.approx(
        best.welfare
    )
    assert poa.read_game(ROOT / "data/game.json").to_dict()["format_version"] == 1


def test_series_and_whole_numbers_come_back_as_they_came(tmp_path):
    game = poa.Game(pd.Series([5, 3], [10, 20]), {7: {"actions": {0: [10], 1: np.array([20])}}}, "coverage")
    best = poa.optimum(game)
    assert (best.allocation, best.actions) == ({7: [10]}, {7: 0})
    assert best.to_frame().to_numpy().tolist() == [[7, 10, 0]]
    poa.save(best, tmp_path / "best.json")
    saved = json.loads((tmp_path / "best.json").read_text())
    assert poa.equilibrium(game, "es", start=saved["allocation"]).rounds == 1


ONE = {"x": {"actions": [["a"]]}}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"a": {"welfare": "coverage"}, "b": {"latency": [1]}}, ONE), "not both.*'a'.*'b'"),
        (({"a": {"latency": [1]}}, ONE, "coverage"), "not both: the game"),
        (({"a": {"welfare": "detect:0.3"}}, ONE), "resource 'a': unknown basis 'detect'"),
        (({"a": 1}, ONE, "covering"), "welfare: unknown basis 'covering'"),
        (({"a": {"welfare": "detection:3"}}, ONE), "resource 'a': detection: p must be"),
        (({"a": {"latency": "polynomial:2"}}, ONE), "resource 'a'.*several latencies"),
        (({"a": {"latency": [-1]}}, ONE), "resource 'a'.*must not be negative"),
        (
            ({"a": {"latency": [1]}}, {"x": {"count": 2, "actions": [["a"]]}}),
            "resource 'a': the lengths differ",
        ),
        (({"a": {"weight": 1}}, ONE), "resource 'a': unknown key 'weight'"),
        (({"a": 1}, {"x": {"actions": {1: ["a"], "1": []}}}), "agent 'x': the action '1' is repeated"),
        (
            ({"a": 1}, {"x": {"count": 1, "actions": [[]]}, "x 1": {"actions": [[]]}}),
            "agent 'x 1' is repeated",
        ),
        (({"a": 1}, {"x": {"count": 0, "actions": [[]]}}), "agent 'x': count"),
        (({1: 1, "1": 2}, ONE), "resource '1' is repeated"),
        (({"a": 1}, {"x": {"actions": [{"a": 0.3}]}}), "outside the model"),
        (({"a": {"welfare": {"x": 0.3}}}, ONE), "outside the model"),
    ],
)
def test_bad_input_is_refused_when_the_game_is_built(arguments, message):
    with pytest.raises(poa.InputError, match=message):
        poa.Game(*arguments)
