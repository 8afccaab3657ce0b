from dataclasses import replace

import pytest

import pyomo_poa as poa
from pyomo_poa.studies.result import Measure


def test_a_study_counts_the_games_below_their_guarantee():
    study = poa.vehicle_target_study(20, mechanisms="es")
    measures = study.variants[0].measures.copy()
    measures[:3, 0, Measure.WELFARE] = 0
    broken = replace(study, variants=(replace(study.variants[0], measures=measures),))
    assert study.summary[0]["below_guarantee"] == 0
    assert broken.summary[0]["below_guarantee"] == 3


def test_most_rounds_is_the_maximum_over_the_games():
    study = poa.caching_study(30, nodes=20, items=100, capacity=3, mechanisms="es")
    rounds = study.to_frame()["rounds"]
    assert study.summary[0]["most_rounds"] == rounds.max()
    assert rounds.max() > rounds.min()


def test_the_worst_instance_is_an_ordinary_game(tmp_path):
    study = poa.vehicle_target_study(500)
    poa.save(study.game("worst", "mc"), tmp_path / "worst.json")
    assert poa.check(poa.read_game(tmp_path / "worst.json")).ratio == pytest.approx(study.summary[1]["worst"])


@pytest.mark.parametrize("basis_of_reef", [{}, {"welfare": "power:0.5"}])
def test_a_returned_game_has_the_studys_mechanism_on_every_resource(basis_of_reef):
    resources = {
        "bay": {"value": 1, "mechanism": [1, 5]},
        "reef": {"value": 0.6, "mechanism": [0.1, 0.1], **basis_of_reef},
        "cove": 0.1,
    }
    boats = {"boat": {"count": 2, "actions": [["bay"], ["reef"], ["cove"]]}}
    original = poa.Game(resources, boats, "coverage", "equal-share")
    before = original.to_dict()

    study = poa.study(lambda rng: original, 1, mechanisms=["equal-share"])
    ratio = study.summary[0]["worst"]
    assert poa.check(original).ratio < ratio
    assert poa.check(study.game()).ratio == pytest.approx(ratio)
    assert poa.check(study.game(0, "equal-share")).ratio == pytest.approx(ratio)
    assert original.to_dict() == before


def test_the_columns_of_a_sample_are_explained_only_where_they_are_printed():
    assert "optimum instead, for 1 game." in str(poa.caching_study(2, nodes=3, items=9, optimum_sample=1))
    assert "mean/optimum" not in str(poa.caching_study(2, nodes=3, items=9))
