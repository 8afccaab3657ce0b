import dataclasses
import pickle
from fractions import Fraction

import numpy as np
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


def printed_columns(result):
    """Return the table of loads as it is printed, by its headings."""
    header, *rows = (line.split() for line in str(result).split("\n\n")[1].splitlines())
    return {name: [float(Fraction(row[index])) for row in rows] for index, name in enumerate(header)}


def within_budget(m):
    return [j * m.f[j] <= m.w[j] for j in m.J]


def test_a_design_under_a_budget_is_also_printed_in_the_units_of_the_budget():
    result = poa.design("detection:0.6", n=4, constraints=within_budget)
    columns = printed_columns(result)
    paid = np.multiply(columns["j"], columns["f*w(1)"])
    assert np.all(paid <= np.multiply(columns["w"], 1 + 1e-5))
    assert paid[0] == pytest.approx(0.6)
    assert poa.evaluate(columns["w"], columns["f*w(1)"]).poa == pytest.approx(result.poa, rel=1e-5)
    assert "f is in units of w(1) = 0.6" in str(result)
    assert "f is in units of w(1) = 0.6" in result._repr_html_()


def test_the_column_in_other_units_is_not_saved():
    result = poa.design("detection:0.6", n=4, constraints=within_budget)
    assert result.mechanism[0] == pytest.approx(1)
    assert list(result.to_frame()) == ["j", "w", "f", "poa"]
    assert "units" not in str(result.to_dict())


@pytest.mark.parametrize(
    ("call", "basis", "column"),
    [
        (lambda: poa.design([2, 3, 3], exact=True), "w", "f*w(1)"),
        (lambda: poa.design([2, 3, 3], solver="native", epsilon=0.1), "w", "f*w(1)"),
        (lambda: poa.design([2, 3, 3], concept="one-round"), "w", "f*w(1)"),
        (lambda: poa.design_costs([2, 8, 18]), "c", "f*c(1)"),
    ],
)
def test_every_design_for_one_basis_is_printed_in_both_units(call, basis, column):
    columns = printed_columns(call())
    assert columns["f"][0] == 1
    assert columns[column][0] == columns[basis][0] == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: poa.design([1, 2, 2]),
        lambda: poa.evaluate([2, 3, 3], "equal-share"),
        lambda: poa.design([[2, 3, 3], [3, 4, 5]]),
        lambda: poa.design_tolls([2, 4, 6]),
    ],
)
def test_a_mechanism_in_the_units_of_its_basis_is_printed_once(call):
    printed = str(call())
    assert "f*" not in printed
    assert "units" not in printed
