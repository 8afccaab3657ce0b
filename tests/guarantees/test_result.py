import dataclasses
import pickle

import pytest

import pyomo_poa as poa


def test_results_are_frozen_and_the_library_is_silent(capfd):
    result = poa.design("power:0.5", n=60)
    assert capfd.readouterr() == ("", "")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.solver = "other"
    assert len(str(result).splitlines()) < 35
    assert result.to_frame()["f"].tolist() == result.to_dict()["mechanism"] == result.mechanism.tolist()


def test_results_are_read_only():
    game = poa.worst_case([1, 2], "es")
    result, exact, check = poa.design_tolls([1, 2]), poa.design([1, 2], exact=True), poa.check(game)
    study = poa.vehicle_target_study(2)
    for found in (result, pickle.loads(pickle.dumps(result))):
        for array in (found.mechanism, found.welfare, found.tolls, found.run.mechanism, found.problem.t):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
    for array in (exact.mechanism, exact.mechanism_exact, study.variants[0].measures):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    held = check.optimum_allocation
    for container in (
        result.certificate.theta,
        held,
        held["agent1"],
        poa.compare([1]).results,
        study.parameters,
    ):
        with pytest.raises(TypeError, match="read-only"):
            container.clear()
    check.to_dict()["optimum_allocation"]["agent1"].clear()
    assert held["agent1"]
