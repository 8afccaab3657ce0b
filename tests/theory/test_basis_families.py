from fractions import Fraction

import pytest

import pyomo_poa as poa


@pytest.mark.parametrize("p", ["1e-12", "0.001", "0.8", "1"])
def test_vehicle_target_does_not_cancel(p):
    exact_p = Fraction(p)
    expected = [float((1 - (1 - exact_p) ** j) / exact_p) for j in range(1, 21)]
    assert poa.vehicle_target(float(p), 20) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("make_values", "last_value"),
    [
        (lambda: poa.vehicle_target("0.8", 3, exact=True), Fraction(31, 25)),
        (lambda: poa.vehicle_target(1, 3, exact=True), 1),
        (lambda: poa.power(-2, 3, exact=True), Fraction(1, 9)),
        (lambda: poa.coverage(3, 2, exact=True), 2),
        (lambda: poa.gairing(3, exact=True), Fraction(2, 7)),
        (lambda: poa.congestion_problem("bpr:3", n=2, exact=True).t, Fraction(139, 135)),
        (lambda: poa.congestion_problem("polynomial:2", "marginal-cost", 3, exact=True).tolls, 10),
    ],
)
def test_every_exact_family_holds_only_fractions(make_values, last_value):
    values = make_values().ravel().tolist()
    assert {type(value) for value in values} == {Fraction}
    assert values[-1] == last_value
