"""A game in Gambit's .nfg format."""

import re
from fractions import Fraction
from itertools import product

import pytest

import pyomo_poa as poa
from helpers.reference_games import profile_of
from helpers.seeded_games import congestion_game, mixed_game


def pure_equilibria(text):
    """Return the pure equilibria of an .nfg file, each as the actions' names, in exact arithmetic."""
    head, body = text.split('\n""\n')
    actions = [re.findall(r'"((?:\\.|[^"])*)"', line) for line in head.splitlines()[2:-1]]
    profiles = [profile[::-1] for profile in product(*reversed(actions))]  # the first agent varies fastest
    utilities = {}
    for profile, line in zip(profiles, body.strip().splitlines(), strict=True):
        utilities[profile] = [Fraction(word) for word in line.split()]

    def can_gain(profile, agent):
        deviations = [(*profile[:agent], action, *profile[agent + 1 :]) for action in actions[agent]]
        return any(utilities[deviation][agent] > utilities[profile][agent] for deviation in deviations)

    agents = range(len(actions))
    return [profile for profile in profiles if not any(can_gain(profile, agent) for agent in agents)]


def resources_of(action_name):
    return frozenset(action_name.split("+")) - {"none"}


def test_the_nfg_file_gives_payoffs_to_fifteen_digits(tmp_path):
    values = {"a": 1 / 3, "b": 0.3333333334}
    game = poa.Game(values, {"x": {"actions": [["a"], ["b"]]}}, "coverage", "equal-share")
    poa.export(game, tmp_path / "game.nfg")
    assert (tmp_path / "game.nfg").read_text().split()[-2:] == ["0.333333333333333", "0.3333333334"]


@pytest.mark.parametrize("draw_game", [mixed_game, congestion_game])
def test_the_nfg_file_has_the_same_equilibria(draw_game, tmp_path):
    for seed in range(30):
        game, _ = draw_game(seed)
        poa.export(game, tmp_path / "g.nfg")
        equilibria = pure_equilibria((tmp_path / "g.nfg").read_text())
        profiles = {tuple(map(resources_of, equilibrium)) for equilibrium in equilibria}
        assert profiles == set(map(profile_of, poa.equilibria(game))), seed


def test_the_nfg_file_has_the_names_of_the_actions(cli, folder):
    assert cli("export nfg data/braess.json --toll optimal -o b.nfg").status == 0
    equilibria = pure_equilibria((folder / "b.nfg").read_text())
    assert {tuple(sorted(profile)) for profile in equilibria} == {("north",) * 3 + ("south",) * 3}


def test_the_nfg_file_keeps_a_tie_and_is_ascii(tmp_path):
    values = {"a": 0.1, "b": 0.2, "c": 0.3}
    game = poa.Game(values, {'北 "x"': {"actions": [["a", "b"], ["c"]]}}, "coverage", "es")
    poa.export(game, tmp_path / "t.nfg")
    assert len(pure_equilibria((tmp_path / "t.nfg").read_text("ascii"))) == 2
