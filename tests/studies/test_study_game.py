import pytest

import pyomo_poa as poa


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
