"""Mechanisms side by side in one game."""

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.small_games import BRAESS


def two_agent_game(values):
    return poa.Game(values, {"x": {"count": 2, "actions": [["a"], ["b"]]}}, "coverage")


def test_each_row_sums_up_the_equilibria_from_the_same_seeds(cli_json, folder):
    game = poa.read_game("data/search.json")
    comparison = cli_json("game compare data/search.json --starts 30 --plot c.png")
    assert comparison["bound"] == pytest.approx(poa.check(game, "es").optimum)
    for row in comparison["summary"]:
        ends = [poa.equilibrium(game, row["mechanism"], seed=seed).welfare for seed in range(30)]
        shares = np.array(ends) / comparison["bound"]
        assert row["worst"] == pytest.approx(shares.min())
        assert row["mean"] == pytest.approx(shares.mean())
        assert row["best"] == pytest.approx(shares.max())
        assert row["guarantee"] == poa.check(game, row["mechanism"]).guarantee
        assert row["guarantee"] < row["worst"]


def test_in_a_congestion_game_tolls_are_compared_and_the_worst_end_costs_most():
    rows = {row["mechanism"]: row for row in poa.compare_game(BRAESS, starts=3).summary}
    assert rows["optimal"]["worst"] == 1
    assert rows["none"]["worst"] >= rows["none"]["best"] > 1


def test_a_comparison_prints_its_bound_and_shares_on_the_safe_side():
    game = two_agent_game({"a": 2 / 9, "b": 1 / 9})
    printed = str(poa.compare_game(game, mechanisms={"selfish": [1, 1]}))
    assert "upper bound        0.3333333334 on the optimum" in printed
    assert printed.splitlines()[-1].split()[-3:] == ["0.666666"] * 3


def test_the_repr_rounds_an_upper_bound_up():
    game = two_agent_game({"a": 1.0, "b": 1 / 3})
    assert "bound=1.33333333334>" in repr(poa.compare_game(game, starts=1))


def test_a_comparison_prints_the_source_of_its_bound_and_the_users_own_words():
    comparison = poa.compare_game(BRAESS, starts=1, mechanisms={"best": "optimal"})
    printed = str(comparison)
    assert "498 on the optimum (proved Lagrangian bound)" in printed
    assert ["toll", "guarantee", "mean", "worst", "best"] in [line.split() for line in printed.splitlines()]
    assert 'the toll "best" has the best worst case' in printed
    assert comparison.to_frame().columns[0] == "mechanism"
    assert not any(key.startswith("_") for key in comparison.to_dict())
