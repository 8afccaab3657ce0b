import math
from fractions import Fraction

import pytest

import pyomo_poa as poa


def printed_gairing(j, n):
    """Return f(j) as the paper prints it, before it is divided by f(1)."""
    last_term = Fraction(1, (n - 1) * math.factorial(n - 1))
    series = sum(Fraction(1, math.factorial(i)) for i in range(j, n))
    return math.factorial(j - 1) * (last_term + series)


def test_gairings_mechanism_is_the_printed_one():
    expected = [printed_gairing(j, 12) / printed_gairing(1, 12) for j in range(1, 13)]
    assert list(poa.gairing(12, exact=True)) == expected


def test_gairings_mechanism_does_not_overflow():
    assert poa.gairing(5000)[1] == pytest.approx((math.e - 2) / (math.e - 1))


def test_gairings_mechanism_for_one_agent_is_1():
    assert list(poa.gairing(1)) == [1]
