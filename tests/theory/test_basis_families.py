from fractions import Fraction

import pytest

import pyomo_poa as poa
from pyomo_poa.games.compiled_game import CompiledGame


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
        (lambda: poa.congestion_problem("bpr:10,3", n=2, exact=True).t, Fraction(278, 27)),
        (lambda: poa.congestion_problem("bpr:0.1,2.5,0.5,2", n=2, exact=True).t, Fraction(33, 250)),
        (lambda: poa.congestion_problem("polynomial:2", "marginal-cost", 3, exact=True).tolls, 10),
    ],
)
def test_every_exact_family_holds_only_fractions(make_values, last_value):
    values = make_values().ravel().tolist()
    assert {type(value) for value in values} == {Fraction}
    assert values[-1] == last_value


@pytest.mark.parametrize(
    ("spec", "formula"),
    [
        ("bpr:6.5,2.5", lambda j: 6.5 * (1 + 0.15 * (j / 2.5) ** 4)),
        ("BPR: 10, 3, 0.83, 5.5", lambda j: 10 * (1 + 0.83 * (j / 3) ** 5.5)),
    ],
)
def test_a_road_has_the_latency_of_the_bpr_formula(spec, formula):
    expected = [formula(j) for j in range(1, 8)]
    assert poa.congestion_problem(spec, n=7).t.tolist() == [pytest.approx(expected, rel=1e-14)]


def test_a_road_whose_exponent_is_not_whole_is_marked_as_rounded():
    assert poa.congestion_problem("bpr:10,3,1,2.5", n=3, exact=True).rounded


def test_bpr_with_one_number_is_a_road_of_each_capacity():
    roads = poa.congestion_problem(["bpr:1,1", "bpr:1,2", "bpr:1,3"], n=4, exact=True)
    assert poa.congestion_problem("bpr:3", n=4, exact=True).t.tolist() == roads.t.tolist()


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("bpr:10,1,200", "has 3 numbers"),
        ("bpr:10,", "a number is missing"),
        ("bpr:-1,5", "free-flow time must not be negative"),
        ("bpr:10,0", "capacity must be positive"),
        ("bpr:10,5,-1,4", "must not be negative"),
        ("bpr:10,5,1,-4", "must not be negative"),
        ("bpr:1,1e-300", "outside the range of floating point"),
        ("bpr:1,7,1,1e9", "digits"),
    ],
)
def test_a_road_that_is_no_road_is_refused(spec, message):
    with pytest.raises(poa.InputError, match=message):
        poa.congestion_problem(spec, n=3, exact=True)


def two_roads(highway, lane, toll=None):
    roads = {"highway": {"latency": highway}, "lane": {"latency": lane}}
    return poa.Game(roads, {"car": {"count": 12, "actions": [["highway"], ["lane"]]}}, toll=toll)


def test_a_road_is_saved_as_it_was_written(tmp_path):
    poa.save(two_roads("bpr:10,5", "bpr:6.50,2,0.5,2"), tmp_path / "roads.json")
    lane = poa.read_game(tmp_path / "roads.json").to_dict()["resources"]["lane"]
    assert lane["latency"] == "bpr:6.50,2,0.5,2"


def test_a_road_takes_the_tolls_of_the_polynomial_that_it_is():
    design = poa.design_tolls("polynomial:4", n=12)
    tolls = CompiledGame.of(two_roads("bpr:10,5", "bpr:6,2000", toll=design)).problem.select([0, 1]).tolls
    assert tolls[0] == pytest.approx(10 * design.tolls[0] + 1.5 / 5**4 * design.tolls[4], abs=1e-8)
    assert tolls[1] == pytest.approx(6 * design.tolls[0] + 0.9 / 2000**4 * design.tolls[4], abs=1e-8)
