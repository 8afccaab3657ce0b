import pandas as pd
import pytest


def test_the_trade_off(cli_json, folder):
    rows = pd.DataFrame(cli_json("trade-off -w coverage -n 6 --points 5 --plot t.png")["rows"])
    curve = rows[rows["mechanism"] == "one-round design"]
    assert curve["equilibrium"].is_monotonic_increasing and curve["one_round"].is_monotonic_decreasing
    assert curve["equilibrium"].iloc[[0, -1]].tolist() == pytest.approx([1 / 2, 1031 / 1631], abs=1e-6)
    assert (folder / "t.png").exists()
