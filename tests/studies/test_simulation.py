import numpy as np
import pytest

import pyomo_poa as poa
from helpers.seeded_games import random_game
from helpers.study_references import have_same_measures, ratio_by_brute_force
from pyomo_poa.studies.sources import random_stream


def test_the_ratios_of_a_users_games_agree_with_brute_force():
    def generator(rng):
        return poa.Game(*random_game(int(rng.integers(10**6))))

    frame = poa.study(generator, 120, mechanisms=["es", "mc"], workers=2).to_frame()
    expected = [
        ratio_by_brute_force(generator(random_stream(0, row.instance)), row.mechanism)
        for row in frame.itertuples()
    ]
    assert frame["ratio"].tolist() == pytest.approx(expected, nan_ok=True)


def test_an_instance_does_not_depend_on_how_many_there_are():
    few = poa.vehicle_target_study(7, seed=0).variants[0].measures
    many = poa.vehicle_target_study(2500, seed=0).variants[0].measures
    assert np.array_equal(few, many[:7])


def test_another_seed_gives_other_instances():
    assert not have_same_measures(poa.vehicle_target_study(7, seed=0), poa.vehicle_target_study(7, seed=1))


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
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(poa.InputError, match=message):
        call()


def two_boats(rng):
    boats = {"boat": {"count": 2, "actions": [["bay"], ["reef"]]}}
    return poa.Game({"bay": 1, "reef": rng.random(), "far": 9}, boats, "coverage")


def test_enumeration_is_another_name_for_an_exhaustive_study():
    study = poa.study(two_boats, 3, method="enumeration", workers=1)
    assert study.to_dict() == poa.study(two_boats, 3, method="exhaustive", workers=1).to_dict()


def test_the_printed_headings_of_best_response_name_their_denominators():
    study = poa.study(two_boats, 3, method="best-response", workers=1)
    for heading in ("mean/total", "worst/total", "PoA (of optimum)"):
        assert heading in str(study)
    assert " 0.666666 " in str(study)
    assert study.summary[0].keys() >= {"mean", "worst", "guarantee"}
