"""Users' numbers as arrays of floats or of fractions.

An array of dtype `object` holds fractions, and everything computed from it is exact.
"""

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
from pyomo_poa.theory.number_types import (
    Array,
    Number,
    to_float,
)

Real = int | float | Fraction | Decimal | str  # as a user may give it

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,6})?")
_FRACTION = re.compile(r"([+-]?[0-9]+) ?/ ?([0-9]+)")
_TYPED_DIGITS = 12


def is_number(text: str) -> bool:
    """Whether the text is spelt like a decimal or a fraction."""
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def parse_number(text: str) -> Decimal | Fraction:
    """Read `0.8`, `1e-3` or `1/3` without rounding."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    limits.require(len(text), limits.DIGITS, "the length of a number")
    value: Decimal | Fraction
    if _DECIMAL.fullmatch(text):
        value = Decimal(text)
    elif (parts := _FRACTION.fullmatch(text)) and parts[2].strip("0"):
        value = Fraction(int(Decimal(parts[1])), int(Decimal(parts[2])))
    else:
        raise InputError(f"{quoted(text)} is not a finite number" if text else "a number is missing")
    to_float(value, text, quoted)
    return value


def as_number(value: Any) -> Number:
    """One finite number, given as a number or as text. What is exact stays exact."""
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, bool) or not isinstance(value, RealNumber | Decimal):
        raise InputError(f"{quoted(value)} is not a number")
    if value != value or abs(value) == math.inf:
        raise InputError(f"{value} is not a finite number")
    to_float(value)
    if isinstance(value, Integral):
        return int(value)
    return value if isinstance(value, Fraction | Decimal) else float(value)


def as_whole_number(value: Any, name: str, least: int = 1) -> int:
    """A whole number of at least `least`."""
    with located(name):
        number = as_number(value)
    if number != int(number) or number < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {number}")
    return int(number)


def as_non_negative(value: Any, name: str) -> float:
    with located(name):
        if as_number(value) < 0:
            raise InputError(f"{value} is negative")
    return float(as_number(value))


def looks_typed(value: Number) -> bool:
    """Whether a number is exact, or a float so short that somebody typed it, as 0.8 for 4/5."""
    return not isinstance(value, float) or value == float(f"{value:.{_TYPED_DIGITS}g}") or value.is_integer()


def to_fraction(value: Number, typed: bool = True) -> Fraction:
    """A float as the decimal that was typed, if it looks typed, and else as its stored value."""
    if typed and isinstance(value, float) and not value.is_integer() and looks_typed(value):
        return Fraction(repr(float(value)))
    return Fraction(value)


def as_vector(values: Any, name: str, exact: bool) -> tuple[Array, bool]:
    """The values `name(1), ..., name(n)`, and whether fractions had to stand for rounded floats."""
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "fiu" and not exact:
        floats = np.array(np.ma.filled(values.astype(float), np.nan))
        if len(floats) and np.isfinite(floats).all():
            return floats, False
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
    if not exact:
        return np.array(numbers, dtype=float), False
    typed = all(map(looks_typed, numbers))
    return np.array([to_fraction(number, typed) for number in numbers], dtype=object), not typed
