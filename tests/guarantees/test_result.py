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
    paid = np.multiply(columns["j"], columns["reward"])
    assert np.all(paid <= np.multiply(columns["w"], 1 + 1e-5))
    assert paid[0] == pytest.approx(0.6)
    assert poa.evaluate(columns["w"], columns["reward"]).poa == pytest.approx(result.poa, rel=1e-5)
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
        (lambda: poa.design([2, 3, 3], exact=True), "w", "reward"),
        (lambda: poa.design([2, 3, 3], solver="native", epsilon=0.1), "w", "reward"),
        (lambda: poa.design([2, 3, 3], concept="one-round"), "w", "reward"),
        (lambda: poa.design_costs([2, 8, 18]), "c", "charge"),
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
    assert "reward" not in printed
    assert "charge" not in printed
    assert "f is in units" not in printed


def test_a_guarantee_after_one_round_is_not_printed_as_a_poa():
    result = poa.design([2] * 6, concept="one-round", min_poa=0.6)
    lines = str(result).splitlines()
    assert lines[1].split("  ") == ["guarantee after one round", f"{3 / 7:.12g}"]
    assert "<= guarantee <=" in lines[2]
    (line_with_poa,) = [line for line in lines if "PoA" in line]
    assert line_with_poa.startswith("PoA at equilibrium")


def test_the_noise_of_a_solver_is_printed_as_zero_but_is_kept():
    result = poa.design("coverage", n=3, concept="one-round")
    noisy_problem = dataclasses.replace(result.problem, f=np.array([[1, 1e-9, 1e-14]]))
    noisy = dataclasses.replace(result, problem=noisy_problem)
    assert printed_columns(noisy)["f"] == [1, 1e-9, 0]
    assert noisy.mechanism[-1] == 1e-14


def test_a_tiny_value_of_a_given_mechanism_is_printed_as_it_is():
    assert printed_columns(poa.evaluate([1, 1], [1, 1e-14]))["f"] == [1, 1e-14]


def test_a_result_for_tolls_speaks_of_tolls_and_explains_its_columns():
    designed = str(poa.design_tolls("polynomial:2", n=3))
    assert "and no tolls do better" in designed
    assert "in the units of its latency" in designed
    assert "Here t1 = 1, t2 = j, t3 = j^2." in designed
    assert "for these tolls" in str(poa.evaluate_tolls([1, 2, 3], "none"))


@pytest.mark.parametrize("latency", ["bpr:2", ["polynomial:0", "power:2"], [[1, 1, 1], [1, 3, 4]]])
def test_other_latencies_are_not_called_powers_of_the_load(latency):
    assert "t2 = j" not in str(poa.design_tolls(latency, n=3))
