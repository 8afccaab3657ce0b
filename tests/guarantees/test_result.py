import dataclasses
import pickle

import pytest

import pyomo_poa as poa


def assert_read_only(array):
    with pytest.raises(ValueError, match="read-only"):
        array[0] = 0


@pytest.fixture(scope="module")
def long_result():
    return poa.design("power:0.5", n=60)


def test_a_design_prints_nothing(capfd):
    poa.design("power:0.5", n=60)
    assert capfd.readouterr() == ("", "")


def test_a_field_cannot_be_assigned(long_result):
    with pytest.raises(dataclasses.FrozenInstanceError):
        long_result.solver = "other"


def test_a_long_table_is_printed_shortened(long_result):
    assert len(str(long_result).splitlines()) < 35


def test_the_frame_and_the_dict_hold_the_whole_mechanism(long_result):
    mechanism = long_result.mechanism.tolist()
    assert long_result.to_frame()["f"].tolist() == mechanism
    assert long_result.to_dict()["mechanism"] == mechanism


def test_the_arrays_are_read_only_even_after_pickling():
    original = poa.design_tolls([1, 2])
    for result in (original, pickle.loads(pickle.dumps(original))):
        for array in (result.mechanism, result.welfare, result.tolls, result.run.mechanism, result.problem.t):
            assert_read_only(array)


def test_the_arrays_of_an_exact_result_and_of_a_study_are_read_only():
    exact = poa.design([1, 2], exact=True)
    assert_read_only(exact.mechanism)
    assert_read_only(exact.mechanism_exact)
    assert_read_only(poa.vehicle_target_study(2).variants[0].measures)


def test_the_dicts_and_lists_of_every_kind_of_result_are_read_only():
    allocation = poa.check(poa.worst_case([1, 2], "es")).optimum_allocation
    containers = [
        poa.design_tolls([1, 2]).certificate.theta,
        allocation,
        allocation["agent1"],
        poa.compare([1]).results,
        poa.vehicle_target_study(2).parameters,
    ]
    for container in containers:
        with pytest.raises(TypeError, match="read-only"):
            container.clear()


def test_a_change_to_the_dict_does_not_reach_the_result():
    check = poa.check(poa.worst_case([1, 2], "es"))
    check.to_dict()["optimum_allocation"]["agent1"].clear()
    assert check.optimum_allocation["agent1"]
