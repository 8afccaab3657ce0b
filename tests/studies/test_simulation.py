import numpy as np
import pytest
from support import brute_force, random_game

import pyomo_poa as poa
from pyomo_poa.studies.sources import random_stream


def by_brute_force(game, mechanism):
    stated, result = (
        game.to_dict(),
        poa.evaluate(game.welfare, mechanism, n=len(game.agents), solver="native"),
    )
    best, equilibria = brute_force(stated["resources"], stated["agents"], result.welfare, result.mechanism)
    return min(equilibria.values()) / best if best else np.nan


def test_a_users_own_generator():
    def generator(rng):
        return poa.Game(*random_game(int(rng.integers(10**6))))

    frame = poa.study(generator, 120, mechanisms=["es", "mc"], workers=2).to_frame()
    expected = [
        by_brute_force(generator(random_stream(0, row.instance)), row.mechanism) for row in frame.itertuples()
    ]
    assert frame["ratio"].tolist() == pytest.approx(expected, nan_ok=True)


def test_the_worst_instance_is_an_ordinary_game(tmp_path):
    study = poa.vehicle_target_study(500)
    poa.save(study.game("worst", "mc"), tmp_path / "worst.json")
    assert poa.check(poa.read_game(tmp_path / "worst.json")).ratio == pytest.approx(study.summary[1]["worst"])


def test_an_instance_does_not_depend_on_how_many_there_are():
    few, many, other = (
        poa.vehicle_target_study(k, seed=s).variants[0].measures for k, s in ((7, 0), (2500, 0), (7, 1))
    )
    assert np.array_equal(few, many[:7])
    assert not np.array_equal(few, other)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poa.vehicle_target_study(0), "instances"),
        (lambda: poa.vehicle_target_study(1, p=1.5), r"\(0, 1\]"),
        (lambda: poa.vehicle_target_study(1, vehicles=60), "past the limit"),
        (lambda: poa.vehicle_target_study(1, mechanisms=["fair"]), "unknown mechanism"),
        (lambda: poa.caching_study(1, capacity=[1, 2]), "one for each of the 100 nodes"),
        (lambda: poa.caching_study(1, workers=0), "workers"),
        (lambda: poa.study(lambda rng: None, 1), "must return a Game"),
        (lambda: poa.vehicle_target_study(1).game(1), "numbered 0..0"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(poa.InputError, match=message):
        call()
