from fractions import Fraction

from pyomo_poa.theory.number_types import fraction_text
from pyomo_poa.theory.user_numbers import parse_number


def test_fractions_of_any_length_survive_as_text():
    long_fraction = Fraction(7**6000 + 1, 7**6000)
    assert parse_number(fraction_text(long_fraction)) == long_fraction
