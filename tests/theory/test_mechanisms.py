import math
from fractions import Fraction

import pytest

import pyomo_poa as poa


def test_gairings_mechanism_is_the_printed_one_and_does_not_overflow():
    def printed(j, n):
        tail = Fraction(1, (n - 1) * math.factorial(n - 1))
        return math.factorial(j - 1) * (tail + sum(Fraction(1, math.factorial(i)) for i in range(j, n)))

    assert list(poa.gairing(12, exact=True)) == [printed(j, 12) / printed(1, 12) for j in range(1, 13)]
    assert poa.gairing(5000)[1] == pytest.approx((math.e - 2) / (math.e - 1))
    assert list(poa.gairing(1)) == [1]
