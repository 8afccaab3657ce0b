"""What the checkers share."""

from fractions import Fraction

import pytest

from pyomo_poa.checkers.saved import is_within_rounding


@pytest.mark.parametrize(("error", "is_accepted"), [(0, True), (1, True), (1.0001, False)])
@pytest.mark.parametrize("side", [1, -1])
def test_a_figure_may_be_off_by_exactly_one_part_in_a_trillion(side, error, is_accepted):
    assert is_within_rounding(1e12 + side * error, Fraction(10**12)) is is_accepted


def test_an_exact_zero_allows_no_error():
    assert is_within_rounding(0.0, Fraction(0))
    assert not is_within_rounding(5e-324, Fraction(0))
