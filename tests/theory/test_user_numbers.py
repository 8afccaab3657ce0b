from fractions import Fraction

from pyomo_poa.theory.numbers import fraction_text, parse_number


def test_fractions_of_any_length_survive_as_text():
    long = Fraction(7**6000 + 1, 7**6000)
    assert parse_number(fraction_text(long)) == long
