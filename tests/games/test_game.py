import pytest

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


def test_the_tie_rule_keeps_what_is_held_and_else_takes_the_first():
    game = alone({"choose": 2, "from": ["d", "c", "b", "a"]})
    assert poa.equilibrium(game, start={"x": ["a", "b"]}).allocation == {"x": ["b", "a"]}
    assert poa.equilibrium(game, start={"x": ["a", "d"]}).allocation == {"x": ["c", "a"]}
    assert poa.equilibrium(alone({"actions": [["d"], ["c"], ["b"]]}), start={"x": ["d"]}).allocation == {
        "x": ["c"]
    }


def test_a_huge_matroid_is_never_enumerated_for_a_best_response():
    values = {f"r{r}": r for r in range(2000)}
    game = poa.Game(values, {"x": {"choose": 1000, "from": list(values)}}, "coverage", "es")
    assert poa.equilibrium(game).welfare == sum(range(1000, 2000))
    with pytest.raises(poa.InputError, match='method="mip"'):
        poa.check(game, method="enumeration")


def test_choosing_more_than_there_is_takes_all():
    assert poa.optimum(alone({"choose": 5, "from": ["a", "d"]})).welfare == 4
    assert poa.check(alone({"choose": 5, "from": []})).equilibrium_allocation == {"x": []}


@pytest.mark.parametrize(
    ("actions", "bound"),
    [(["a", "b"], 4), (["ab", "ac", "bc"], 8), (["a", "bc"], None), (["ab", "cd"], None), (["", "a"], None)],
)
def test_proposition_1_applies_to_matroids_only(actions, bound):
    assert poa.equilibrium(alone({"actions": list(map(list, actions))})).round_bound == bound


@pytest.mark.parametrize(
    ("start", "message"),
    [({"x": ["a"]}, "not one of its actions"), ({}, "leaves this agent out"), ({"y": []}, "unknown agent")],
)
def test_a_bad_start(start, message):
    with pytest.raises(poa.InputError, match=message):
        poa.equilibrium(alone({"choose": 2, "from": ["a", "b", "c"]}), start=start)
