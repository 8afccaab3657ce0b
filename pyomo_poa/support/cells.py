"""One value as text, for a cell of a table or a line of output."""

import math
import unicodedata
from fractions import Fraction

_MOST_FRACTION_BITS = 144  # in the numerator and the denominator together: about 44 digits
_UNPRINTABLE = ("Cc", "Cs")  # Unicode's categories of control characters and of lone surrogates


def format_cell(value: object) -> str:
    """Return a value as short text. A user's name cannot send control characters to a terminal."""
    if value is None:
        return "-"
    if isinstance(value, Fraction):
        return _format_fraction(value)
    if isinstance(value, float):
        return _format_float(value)
    return _escape_unprintable(str(value))


def _format_fraction(value: Fraction) -> str:
    bits = value.numerator.bit_length() + value.denominator.bit_length()
    if bits < _MOST_FRACTION_BITS:
        return str(value)
    return f"~{float(value):.12g}"


def _format_float(value: float) -> str:
    if math.isnan(value):
        return "-"
    if value == math.inf:
        return "unbounded"
    return f"{value:.6g}"


def _escape_unprintable(text: str) -> str:
    pieces = []
    for character in text:
        if unicodedata.category(character) in _UNPRINTABLE:
            pieces.append(ascii(character).strip("'"))
        else:
            pieces.append(character)
    return "".join(pieces)
