"""The mappings that define a game: what they may hold, and what is refused."""

import pytest

import pyomo_poa as poa

VALUES = {"a": 3, "b": 2, "c": 2, "d": 1}
ONE_AGENT = {"x": {"actions": [["a"]]}}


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
    ("arguments", "message"),
    [
        (({"a": {"welfare": "coverage"}, "b": {"latency": [1]}}, ONE_AGENT), "not both.*'a'.*'b'"),
        (({"a": {"latency": [1]}}, ONE_AGENT, "coverage"), "not both: the game"),
        (({"a": {"welfare": "detect:0.3"}}, ONE_AGENT), "resource 'a': unknown basis 'detect'"),
        (({"a": 1}, ONE_AGENT, "covering"), "welfare: unknown basis 'covering'"),
        (({"a": {"welfare": "detection:3"}}, ONE_AGENT), "resource 'a': detection: p must be"),
        (({"a": {"latency": "polynomial:2"}}, ONE_AGENT), "resource 'a'.*several latencies"),
        (({"a": {"latency": [-1]}}, ONE_AGENT), "resource 'a'.*must not be negative"),
        (
            ({"a": {"latency": [1]}}, {"x": {"count": 2, "actions": [["a"]]}}),
            "resource 'a': the lengths differ",
        ),
        (({"a": {"weight": 1}}, ONE_AGENT), "resource 'a': unknown key 'weight'"),
        (({"a": 1}, {"x": {"actions": {1: ["a"], "1": []}}}), "agent 'x': the action '1' is repeated"),
        (
            ({"a": 1}, {"x": {"count": 1, "actions": [[]]}, "x 1": {"actions": [[]]}}),
            "agent 'x 1' is repeated",
        ),
        (({"a": 1}, {"x": {"count": 0, "actions": [[]]}}), "agent 'x': count"),
        (({1: 1, "1": 2}, ONE_AGENT), "resource '1' is repeated"),
        (({"a": 1}, {"x": {"actions": [{"a": 0.3}]}}), "outside the model"),
        (({"a": {"welfare": {"x": 0.3}}}, ONE_AGENT), "outside the model"),
    ],
)
def test_bad_input_is_refused_when_the_game_is_built(arguments, message):
    with pytest.raises(poa.InputError, match=message):
        poa.Game(*arguments)


def test_choosing_more_than_there_is_takes_all():
    game = poa.Game(VALUES, {"x": {"choose": 5, "from": ["a", "d"]}}, "coverage", "es")
    assert poa.optimum(game).welfare == 4


def test_choosing_from_nothing_takes_nothing():
    game = poa.Game(VALUES, {"x": {"choose": 5, "from": []}}, "coverage", "es")
    assert poa.check(game).equilibrium_allocation == {"x": []}


def test_counts_that_add_up_to_too_many_are_refused_before_any_agent_is_named(monkeypatch):
    monkeypatch.delattr("pyomo_poa.games.definition.numbered_names")
    agents = {f"kind {k}": {"count": 10**6, "actions": [["r"]]} for k in range(1000)}
    with pytest.raises(poa.InputError, match="the number of agents is 1,000,000,000, past the limit"):
        poa.Game({"r": 1}, agents)
