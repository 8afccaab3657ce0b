import numpy as np
import pytest

import pyomo_poa as poa
from pyomo_poa.studies.sources import start_seed


def test_caching_is_the_best_response_of_the_game_commands():
    study = poa.caching_study(6, alpha=[0.6, 0.9], nodes=12, items=80, capacity=3, optimum_sample=2, seed=5)
    for row in study.to_frame().itertuples():
        game = study.game(row.instance, row.mechanism, alpha=row.alpha)
        reached = poa.equilibrium(game, seed=start_seed(5, row.instance))
        assert row.welfare == pytest.approx(reached.welfare)
        assert row.rounds == reached.rounds
        assert row.total == pytest.approx(sum(r**-row.alpha for r in range(1, 81)))
        if row.instance < 2:
            assert row.optimum == pytest.approx(poa.optimum(game).welfare)
        else:
            assert np.isnan(row.optimum)
    for row in study.summary:
        assert row["guarantee"] < row["worst_of_optimum"] <= 1
