from dataclasses import replace

import pyomo_poa as poa


def test_a_study_counts_the_games_below_their_guarantee():
    study = poa.vehicle_target_study(20, mechanisms="es")
    measures = study.variants[0].measures.copy()
    measures[:3, 0, 0] = 0
    broken = replace(study, variants=(replace(study.variants[0], measures=measures),))
    assert (study.summary[0]["below_guarantee"], broken.summary[0]["below_guarantee"]) == (0, 3)


def test_the_most_rounds_are_the_most():
    study = poa.caching_study(30, nodes=20, items=100, capacity=3, mechanisms="es")
    rounds = study.to_frame()["rounds"]
    assert study.summary[0]["most_rounds"] == rounds.max() > rounds.min()
