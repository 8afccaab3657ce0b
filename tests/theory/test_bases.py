import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from support import triples

import pyomo_poa as poa
from pyomo_poa.theory.numbers import fraction_text, parse_number
from pyomo_poa.theory.rows import index_set, reduced_set


@pytest.mark.parametrize("n", range(1, 9))
def test_the_index_set_is_the_papers(n):
    listed = list(index_set(n))
    assert len(listed) == 2 * n * n + 1
    assert set(listed) == {t for t in triples(n) if math.prod(t) == 0 or sum(t) == n}
    assert len(set(reduced_set(n)) & set(listed)) == n * (n + 1) // 2


@pytest.mark.parametrize("p", ["1e-12", "0.001", "0.8", "1"])
def test_vehicle_target_does_not_cancel(p):
    exact = [float((1 - (1 - Fraction(p)) ** j) / Fraction(p)) for j in range(1, 21)]
    assert poa.vehicle_target(float(p), 20) == pytest.approx(exact, rel=1e-15)


def test_gairings_mechanism_is_the_printed_one_and_does_not_overflow():
    def printed(j, n):
        tail = Fraction(1, (n - 1) * math.factorial(n - 1))
        return math.factorial(j - 1) * (tail + sum(Fraction(1, math.factorial(i)) for i in range(j, n)))

    assert list(poa.gairing(12, exact=True)) == [printed(j, 12) / printed(1, 12) for j in range(1, 13)]
    assert poa.gairing(5000)[1] == pytest.approx((math.e - 2) / (math.e - 1))
    assert list(poa.gairing(1)) == [1]


@pytest.mark.parametrize(
    "given",
    [
        "1,2,2",
        (1, 2, 2),
        ["1", "4/2", "2.0"],
        np.array([1, 2, 2], np.int8),
        np.array([[1.0, 2, 2]]),
        pd.Series([1, 2, 2]),
        pd.Series([2, 1, 2], pd.Index([3, 1, 2], name="j")),
        pd.DataFrame({"j": [2, 1, 3], "w": [2, 1, 2]}),
    ],
)
def test_every_container_gives_the_same_problem(given):
    assert poa.design(given, solver="native").mechanism == pytest.approx([1, 8 / 9, 4 / 9])
    assert poa.design(given, exact=True).poa_exact == Fraction(9, 11)


@pytest.mark.parametrize(
    ("welfare", "n", "message"),
    [
        ([1, 0, 2], None, r"w\(2\) = 0 must be positive"),
        ([1, 2, -1], None, r"w\(3\) = -1"),
        (np.array([1, np.nan]), None, r"w\(2\): nan"),
        ([1, math.inf], None, r"w\(2\): inf"),
        ([1, True], None, r"w\(2\): True is not a number"),
        ("1,,2", None, r"w\(2\): a number is missing"),
        ("1,1e999", None, "outside the range"),
        ([], None, "no values"),
        ([1, 2], 3, "lengths differ"),
        ([[1, 2], [1]], None, "w2 has 1 values"),
        (np.ones((3, 1)), None, "flatten"),
        (pd.Series([2, 1], [2, 1]), None, "out of order"),
        ("coverage", 0, "`n` must be a whole number of at least 1"),
        ("coverage", None, "needs `n`"),
        ("coverage:0", 3, "k must be"),
        ("power", 3, "needs a parameter"),
        ("power:999", 30, "outside the range"),
        ("vehicle-target:0", 3, r"\(0, 1\]"),
        ("vehicle-target:1.5", 3, r"\(0, 1\]"),
        ("cubic:2", 3, "unknown basis 'cubic'"),
        ("coverage", 10**9, "past the limit"),
    ],
)
def test_a_bad_basis_names_the_cause_and_the_place(welfare, n, message):
    with pytest.raises(poa.InputError, match=message):
        poa.design(welfare, n=n)


def test_typed_numbers_are_exact_and_stored_ones_say_so():
    assert poa.design("1,1.1,4/3", exact=True).problem.w.tolist() == [[1, Fraction(11, 10), Fraction(4, 3)]]
    typed = poa.design([1, 1.2, 1.24], exact=True)
    assert typed.poa_exact == poa.design("vehicle-target:0.8", n=3, exact=True).poa_exact
    assert not typed.notes
    assert "stored values" in poa.design("power:0.5", n=3, exact=True).notes[0]


@pytest.mark.parametrize(
    ("family", "last"),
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
def test_every_exact_family_holds_only_fractions(family, last):
    values = family().ravel().tolist()
    assert {type(value) for value in values} == {Fraction}
    assert values[-1] == last


def test_fractions_of_any_length_survive_as_text():
    long = Fraction(7**6000 + 1, 7**6000)
    assert parse_number(fraction_text(long)) == long
