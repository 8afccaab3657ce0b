import numpy as np
import pandas as pd
import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.studies.sources import start_seed


def test_a_caching_game_from_tables():
    nodes, items = (pd.read_csv(ROOT / f"data/{name}.csv") for name in ("nodes", "items"))
    game = poa.caching_game(ROOT / "data/nodes.csv", ROOT / "data/items.csv")
    assert game.to_dict() == poa.caching_game(nodes, items).to_dict()
    for i, node in enumerate(nodes.itertuples()):
        near = (items["x"] - node.x) ** 2 + (items["y"] - node.y) ** 2 <= items["radius"] ** 2
        assert (game.picks(i), game.options(i)) == (node.capacity, [(r,) for r in items.index[near]])
    with pytest.raises(poa.InputError, match="'capacity' is missing"):
        poa.caching_game(nodes.drop(columns="capacity"), items)
    with pytest.raises(poa.InputError, match="row 0: the rate must be at least 0"):
        poa.caching_game(nodes, items.assign(rate=-1))
    with pytest.raises(poa.InputError, match="row 5: this is a row of totals"):
        poa.caching_game(
            nodes, items.T.assign(t=["Total", *items.iloc[:, 1:].sum()]).T.reset_index(drop=True)
        )


def test_caching_is_the_best_response_of_the_game_commands():
    study = poa.caching_study(6, alpha=[0.6, 0.9], nodes=12, items=80, capacity=3, optimum_sample=2, seed=5)
    for row in study.to_frame().itertuples():
        game = study.game(row.instance, row.mechanism, alpha=row.alpha)
        reached = poa.equilibrium(game, seed=start_seed(5, row.instance))
        assert (row.welfare, row.rounds) == (pytest.approx(reached.welfare), reached.rounds)
        assert row.total == pytest.approx(sum(r**-row.alpha for r in range(1, 81)))
        assert (
            row.optimum == pytest.approx(poa.optimum(game).welfare)
            if row.instance < 2
            else np.isnan(row.optimum)
        )
    assert all(row["guarantee"] < row["worst_of_optimum"] <= 1 for row in study.summary)
