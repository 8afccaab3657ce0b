"""Which mechanism or toll each resource gets."""

import json

import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame

PAIR = {"agent": {"count": 2, "actions": [["a"], ["b"]]}}


def payoffs_by_resource(game, **overrides):
    compiled_game = CompiledGame.of(game, **overrides)
    return compiled_game.problem.f[compiled_game.table_offsets // 4].tolist()


def test_a_resources_mechanism_comes_before_the_games():
    game = poa.Game({"a": {"mechanism": [1, 1]}, "b": 1}, PAIR, "coverage", "es")
    assert payoffs_by_resource(game) == [[1, 1], [1, 0.5]]


def test_the_mechanism_argument_replaces_a_resources_own():
    game = poa.Game({"a": {"mechanism": [1, 1]}, "b": 0.4}, PAIR, "coverage", "es")
    # With its own mechanism, a would keep both agents, for a welfare of 1.
    assert poa.check(game, "marginal-contribution").worst_equilibrium == pytest.approx(1.4)


@pytest.mark.parametrize("toll", [[0, 5], {"a": [0, 5], "b": [0, 5]}])
def test_the_toll_argument_replaces_a_resources_own(toll):
    game = poa.Game({"a": {"toll": [9, 9]}, "b": 1}, PAIR, latency=[1, 2])
    assert payoffs_by_resource(game, toll=toll) == [[1, 7], [1, 7]]


def test_a_resources_toll_comes_before_the_games_tolls_by_resource():
    game = poa.Game({"a": {"toll": [9, 9]}, "b": 1}, PAIR, latency=[1, 2], toll={"b": [0, 5]})
    assert payoffs_by_resource(game) == [[10, 11], [1, 7]]


def test_a_resource_with_no_mechanism_is_refused():
    game = poa.Game({"a": {"mechanism": [1, 1]}, "b": 1}, PAIR, "coverage")
    with pytest.raises(poa.InputError, match="some resources have no mechanism"):
        poa.check(game)


def test_mechanisms_in_order_must_be_as_many_as_the_bases():
    game = poa.Game({"a": {"welfare": [1, 2]}, "b": 1}, PAIR, "coverage")
    with pytest.raises(poa.InputError, match=r"mechanisms \(3\) does not match the number of bases \(2\)"):
        poa.check(game, ["es", "es", "mc"])


BRAESS = poa.read_game(ROOT / "data/braess.json")


def test_given_tolls(cli_json, cli, folder):
    (folder / "bridge.json").write_text(json.dumps({"bridge": [99] * 6}))
    assert cli("tolls design --latency polynomial:1 -n 8 -o affine.json").status == 0
    for toll in ("bridge.json", "affine.json"):
        assert cli_json(f"game check data/braess.json --toll {toll}")["worst_equilibrium"] == 498
        assert poa.check(BRAESS, toll=toll).worst_equilibrium == 498
    with pytest.raises(poa.InputError, match="other bases"):
        poa.check(BRAESS, toll=poa.design_tolls("power:2", n=6))
    with pytest.raises(poa.InputError, match="unknown resource 'brdge'"):
        poa.check(BRAESS, toll={"brdge": [1] * 6})
