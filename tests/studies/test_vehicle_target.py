import numpy as np
import pytest
from support import brute_force

import pyomo_poa as poa


def by_brute_force(game, mechanism):
    stated, result = (
        game.to_dict(),
        poa.evaluate(game.welfare, mechanism, n=len(game.agents), solver="native"),
    )
    best, equilibria = brute_force(stated["resources"], stated["agents"], result.welfare, result.mechanism)
    return min(equilibria.values()) / best if best else np.nan


@pytest.mark.parametrize(
    "options", [{"vehicles": 6}, {"vehicles": 4, "actions": 3, "targets": 3, "distinct": False, "p": 0.3}]
)
def test_vehicle_target_against_brute_force(options):
    study = poa.vehicle_target_study(25, seed=3, **options)
    for row in study.to_frame().itertuples():
        assert row.ratio == pytest.approx(by_brute_force(study.game(row.instance), row.mechanism))


def test_each_vehicles_targets_differ_and_are_uniform():
    study = poa.vehicle_target_study(300, vehicles=3, targets=4, actions=3, low=2, high=3)
    games = [study.game(i).arrays for i in range(300)]
    reach = np.concatenate([game.members.reshape(3, 3) for game in games])
    assert (np.diff(np.sort(reach)) > 0).all()
    assert np.bincount(reach[:, 2]) / len(reach) == pytest.approx([0.25] * 4, abs=0.05)
    assert 2 <= min(game.values.min() for game in games) < max(game.values.max() for game in games) <= 3
