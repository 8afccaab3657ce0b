"""Which basis, and which mechanism or toll, each resource gets."""

import json

import pytest

import pyomo_poa as poa
from helpers.small_games import BRAESS, TWO_CHOOSERS, tables_by_resource

VALUES = {"a": 3, "b": 2, "c": 2, "d": 1}


def payoffs_by_resource(game, **overrides):
    _, f = tables_by_resource(game, **overrides)
    return f.tolist()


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
    game = poa.Game(VALUES, {"x": {"actions": [["a"]]}}, [1, 1, 1], "es")
    assert poa.equilibrium(game).guarantee == 1


def test_a_welfare_argument_that_would_change_nothing_is_refused():
    game = poa.Game({"a": {"welfare": [1]}}, {"x": {"actions": [["a"]]}})
    with pytest.raises(poa.InputError, match="change nothing"):
        poa.optimum(game, welfare="coverage")


def test_a_resources_mechanism_comes_before_the_games():
    game = poa.Game({"a": {"mechanism": [1, 1]}, "b": 1}, TWO_CHOOSERS, "coverage", "es")
    assert payoffs_by_resource(game) == [[1, 1], [1, 0.5]]


def test_the_mechanism_argument_replaces_a_resources_own():
    game = poa.Game({"a": {"mechanism": [1, 1]}, "b": 0.4}, TWO_CHOOSERS, "coverage", "es")
    # With its own mechanism, a would keep both agents, for a welfare of 1.
    assert poa.check(game, "marginal-contribution").worst_equilibrium == pytest.approx(1.4)


@pytest.mark.parametrize("toll", [[0, 5], {"a": [0, 5], "b": [0, 5]}])
def test_the_toll_argument_replaces_a_resources_own(toll):
    game = poa.Game({"a": {"toll": [9, 9]}, "b": 1}, TWO_CHOOSERS, latency=[1, 2])
    assert payoffs_by_resource(game, toll=toll) == [[1, 7], [1, 7]]


def test_a_resources_toll_comes_before_the_games_tolls_by_resource():
    game = poa.Game({"a": {"toll": [9, 9]}, "b": 1}, TWO_CHOOSERS, latency=[1, 2], toll={"b": [0, 5]})
    assert payoffs_by_resource(game) == [[10, 11], [1, 7]]


def test_a_resource_with_no_mechanism_is_refused():
    game = poa.Game({"a": {"mechanism": [1, 1]}, "b": 1}, TWO_CHOOSERS, "coverage")
    with pytest.raises(poa.InputError, match="some resources have no mechanism"):
        poa.check(game)


def test_mechanisms_in_order_must_be_as_many_as_the_bases():
    game = poa.Game({"a": {"welfare": [1, 2]}, "b": 1}, TWO_CHOOSERS, "coverage")
    with pytest.raises(poa.InputError, match=r"mechanisms \(3\) does not match the number of bases \(2\)"):
        poa.check(game, ["es", "es", "mc"])


def test_a_file_of_tolls_by_resource_resolves_the_braess_paradox(cli_json, folder):
    (folder / "bridge.json").write_text(json.dumps({"bridge": [99] * 6}))
    assert cli_json("game check data/braess.json --toll bridge.json")["worst_equilibrium"] == 498
    assert poa.check(BRAESS, toll="bridge.json").worst_equilibrium == 498


def test_a_file_of_designed_tolls_resolves_the_braess_paradox(cli_json, cli):
    assert cli("tolls design --latency polynomial:1 -n 8 -o affine.json").status == 0
    assert cli_json("game check data/braess.json --toll affine.json")["worst_equilibrium"] == 498
    assert poa.check(BRAESS, toll="affine.json").worst_equilibrium == 498


def test_tolls_designed_for_other_latencies_are_refused():
    with pytest.raises(poa.InputError, match="other bases"):
        poa.check(BRAESS, toll=poa.design_tolls("power:2", n=6))


def test_a_toll_for_an_unknown_resource_is_refused():
    with pytest.raises(poa.InputError, match="unknown resource 'brdge'"):
        poa.check(BRAESS, toll={"brdge": [1] * 6})
