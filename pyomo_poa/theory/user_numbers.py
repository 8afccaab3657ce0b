"""Numbers as a user gives them, in Python or as text: each is checked, and what is exact stays exact."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real as RealNumber
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array, Number, to_float

Real = int | float | Fraction | Decimal | str  # as a user may give it

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,6})?")
_FRACTION = re.compile(r"(?P<numerator>[+-]?[0-9]+) ?/ ?(?P<denominator>[0-9]+)")
_TYPED_DIGITS = 12  # a float that needs more significant digits was computed, not typed


def is_number(text: str) -> bool:
    """Return whether the text is spelt like a decimal or a fraction."""
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def parse_number(text: str) -> Decimal | Fraction:
    """Read `0.8`, `1e-3` or `1/3` without rounding. The value must lie in the range of floats."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    limits.require(len(text), limits.DIGITS, "the length of a number", "round it to fewer digits")
    if not text:
        raise InputError("a number is missing")

    value: Decimal | Fraction
    if _DECIMAL.fullmatch(text):
        value = Decimal(text)
    else:
        value = _parse_fraction(text)
    to_float(value, what=text, show=quoted)  # raises if it is out of range
    return value


def _parse_fraction(text: str) -> Fraction:
    match = _FRACTION.fullmatch(text)
    if match is not None:
        # `int` refuses a text of more than 4,300 digits, and Decimal does not.
        numerator = int(Decimal(match["numerator"]))
        denominator = int(Decimal(match["denominator"]))
        if denominator != 0:
            return Fraction(numerator, denominator)
    raise InputError(f"{quoted(text)} is not a finite number")


def as_number(value: Any) -> Number:
    """Return one finite number, given as a number or as text, as an int, Fraction, Decimal or float."""
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, bool) or not isinstance(value, RealNumber | Decimal):
        raise InputError(f"{quoted(value)} is not a number")
    is_nan = value != value  # `math.isnan` would overflow on a huge integer
    if is_nan or abs(value) == math.inf:
        raise InputError(f"{value} is not a finite number")
    to_float(value)  # raises if it is out of range

    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction | Decimal):
        return value
    return float(value)


def as_whole_number(value: Any, name: str, least: int = 1) -> int:
    """Return a whole number of at least `least`. An error calls it `name`."""
    with located(name):
        number = as_number(value)
    if number != int(number) or number < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {number}")
    return int(number)


def as_non_negative(value: Any, name: str) -> float:
    """Return a float that is not negative. An error calls it `name`."""
    with located(name):
        number = as_number(value)
        if number < 0:
            raise InputError(f"{value} is negative")
    return float(number)


def looks_typed(value: Number) -> bool:
    """Return whether a number is exact, or a float so short that somebody typed it, as 0.8 for 4/5."""
    if not isinstance(value, float):
        return True
    return value == float(f"{value:.{_TYPED_DIGITS}g}") or value.is_integer()


def to_fraction(value: Number) -> Fraction:
    """Return a float as the decimal that was typed, if it looks typed, and else as its stored value."""
    if isinstance(value, float) and not value.is_integer() and looks_typed(value):
        return Fraction(repr(float(value)))
    return Fraction(value)


def as_vector(values: Any, name: str, exact: bool) -> tuple[Array, bool]:
    """Return the values `name(1), ..., name(n)`, and whether fractions had to stand for rounded floats."""
    if not exact and _is_numeric_vector(values):
        # The quick way for a long array. If a value is masked or not finite, the slow way names it.
        floats = np.array(np.ma.filled(values.astype(float), np.nan))
        if len(floats) > 0 and np.isfinite(floats).all():
            return floats, False

    numbers = _read_each(values, name)
    if not exact:
        return np.array(numbers, dtype=float), False
    # If one float was computed, the short ones among them are no typed decimals either.
    if all(looks_typed(number) for number in numbers):
        return np.array([to_fraction(number) for number in numbers], dtype=object), False
    return np.array([Fraction(number) for number in numbers], dtype=object), True


def _is_numeric_vector(values: Any) -> bool:
    """Return whether this is an array of one dimension, of floats or integers."""
    return isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "fiu"


def _read_each(values: Any, name: str) -> list[Number]:
    """Return the numbers of a sequence that is not empty. An error names the load of a bad one."""
    if isinstance(values, str | bytes | dict | set) or not np.iterable(values):
        raise InputError(f"{name} must be a list of numbers, not {quoted(values)}")
    numbers = []
    for j, value in enumerate(values, 1):
        try:
            numbers.append(as_number(value))
        except InputError as error:
            raise InputError(f"{name}({j}): {error}") from None
    if not numbers:
        raise InputError(f"{name} has no values: n must be at least 1")
    return numbers
