import re
from fractions import Fraction
from itertools import product

import pytest
from support import congestion_game, mixed_game, profile_of

import pyomo_poa as poa


def test_the_nfg_file_gives_payoffs_to_fifteen_digits(tmp_path):
    values = {"a": 1 / 3, "b": 0.3333333334}
    game = poa.Game(values, {"x": {"actions": [["a"], ["b"]]}}, "coverage", "equal-share")
    poa.export(game, tmp_path / "game.nfg")
    assert (tmp_path / "game.nfg").read_text().split()[-2:] == ["0.333333333333333", "0.3333333334"]


def pure_equilibria(text):
    """Those of an .nfg file, in exact arithmetic."""
    head, numbers = text.split('\n""\n')
    strategies = [re.findall(r'"((?:\\.|[^"])*)"', line) for line in head.splitlines()[2:-1]]
    profiles = [profile[::-1] for profile in product(*strategies[::-1])]
    table = dict(
        zip(
            profiles,
            (list(map(Fraction, line.split())) for line in numbers.strip().splitlines()),
            strict=True,
        )
    )
    return [
        p
        for p, own in table.items()
        if all(
            table[(*p[:i], s, *p[i + 1 :])][i] <= own[i]
            for i, listed in enumerate(strategies)
            for s in listed
        )
    ]


@pytest.mark.parametrize("drawn", [mixed_game, congestion_game])
def test_the_nfg_file_has_the_same_equilibria(drawn, tmp_path):
    for seed in range(30):
        game = drawn(seed)[0]
        poa.export(game, tmp_path / "g.nfg")
        found = pure_equilibria((tmp_path / "g.nfg").read_text())
        as_sets = {tuple(frozenset(action.split("+")) - {"none"} for action in profile) for profile in found}
        assert as_sets == set(map(profile_of, poa.equilibria(game))), seed


def test_the_nfg_file_names_actions_and_keeps_ties(cli, folder):
    assert cli("export nfg data/braess.json --toll optimal -o b.nfg").status == 0
    assert {tuple(sorted(p)) for p in pure_equilibria((folder / "b.nfg").read_text())} == {
        ("north",) * 3 + ("south",) * 3
    }
    tie = poa.Game(
        {"a": 0.1, "b": 0.2, "c": 0.3}, {'北 "x"': {"actions": [["a", "b"], ["c"]]}}, "coverage", "es"
    )
    poa.export(tie, "t.nfg")
    assert len(pure_equilibria((folder / "t.nfg").read_text("ascii"))) == 2
