from fractions import Fraction

import pytest
from hypothesis import given, strategies as st

from pyomo_poa.support.safe_rounding import rounded_down, rounded_guarantee, rounded_up


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [(2 / 3, "0.666666"), (4 / 3, "1.33334"), (0.5, "0.5"), (1.0, "1"), (0.1 + 0.7, "0.8"), (0.0, "0")],
)
def test_a_guarantee_is_rounded_away_from_one(ratio, expected):
    assert rounded_guarantee(ratio) == expected


@given(st.integers(-(10**12), 10**12), st.integers(-20, 20), st.integers(1, 12))
def test_a_number_lies_between_its_two_roundings(mantissa, exponent, digits):
    exact = mantissa * Fraction(10) ** exponent
    lower = Fraction(rounded_down(float(exact), digits))
    upper = Fraction(rounded_up(float(exact), digits))
    assert lower <= exact <= upper
    assert upper - lower <= abs(exact) * Fraction(10) ** (1 - digits)
