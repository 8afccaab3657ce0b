import numpy as np
import pytest
from support import (
    ROOT,
)

import pyomo_poa as poa

BRAESS = poa.read_game(ROOT / "data/braess.json")


def test_compare_game(cli_json, folder):
    game = poa.read_game("data/search.json")
    found = cli_json("game compare data/search.json --starts 30 --plot c.png")
    assert found["bound"] == pytest.approx(poa.check(game, "es").optimum)
    for row in found["summary"]:
        ends = [
            poa.equilibrium(game, row["mechanism"], seed=seed).welfare / found["bound"] for seed in range(30)
        ]
        assert [row[key] for key in ("worst", "mean", "best")] == pytest.approx(
            [min(ends), np.mean(ends), max(ends)]
        )
        assert row["guarantee"] == poa.check(game, row["mechanism"]).guarantee < row["worst"]
    rows = {row["mechanism"]: row for row in poa.compare_game(BRAESS, starts=3).summary}
    assert (rows["optimal"]["worst"], rows["none"]["worst"] >= rows["none"]["best"] > 1) == (1, True)


def test_a_comparison_prints_its_bound_and_shares_on_the_safe_side():
    game = poa.Game({"a": 2 / 9, "b": 1 / 9}, {"x": {"count": 2, "actions": [["a"], ["b"]]}}, "coverage")
    printed = str(poa.compare_game(game, mechanisms={"selfish": [1, 1]}))
    assert "over the bound 0.3333333334" in printed
    assert printed.splitlines()[-1].split()[-3:] == ["0.666666"] * 3


def test_the_repr_rounds_an_upper_bound_up():
    game = poa.Game({"a": 1.0, "b": 1 / 3}, {"p": {"count": 2, "actions": [["a"], ["b"]]}}, "coverage")
    assert "bound=1.33333333334>" in repr(poa.compare_game(game, starts=1))
