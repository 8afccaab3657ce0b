import numpy as np
import pytest

import pyomo_poa as poa
from helpers.study_references import ratio_by_brute_force


@pytest.mark.parametrize(
    "options", [{"vehicles": 6}, {"vehicles": 4, "actions": 3, "targets": 3, "distinct": False, "p": 0.3}]
)
def test_the_ratios_agree_with_brute_force(options):
    study = poa.vehicle_target_study(25, seed=3, **options)
    for row in study.to_frame().itertuples():
        assert row.ratio == pytest.approx(ratio_by_brute_force(study.game(row.instance), row.mechanism))


def test_the_draws_are_distinct_uniform_targets_and_values_within_their_range():
    study = poa.vehicle_target_study(300, vehicles=3, targets=4, actions=3, low=2, high=3)
    games = [study.game(i).arrays for i in range(300)]
    targets_by_vehicle = np.concatenate([game.members.reshape(3, 3) for game in games])
    assert (np.diff(np.sort(targets_by_vehicle)) > 0).all()
    assert np.bincount(targets_by_vehicle[:, 2]) / len(targets_by_vehicle) == pytest.approx(
        [0.25] * 4, abs=0.05
    )
    values = np.concatenate([game.values for game in games])
    assert 2 <= values.min() < values.max() <= 3
