"""The two kinds of number, floats and fractions, and arrays of either.

An array of dtype `object` holds fractions, and everything computed from it is exact.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyomo_poa.errors import InputError

Array = NDArray[Any]
Number = Any  # a float or a Fraction; one computation keeps to one kind


def is_exact(values: Array) -> bool:
    """Return whether an array holds fractions."""
    return bool(values.dtype == object)


def all_loads(n: int, exact: bool) -> Array:
    """Return the loads 1..n, as fractions or as floats."""
    if exact:
        return np.array([Fraction(j) for j in range(1, n + 1)])
    return np.arange(1.0, n + 1)


def to_float(value: Any, what: str = "a number", show: Callable[[str], str] = str) -> float:
    """Return the nearest float, or raise InputError if the value would turn into infinity or into zero.

    The error names the value as `show(what)`.
    """
    try:
        nearest = float(value)
    except OverflowError:
        nearest = math.inf
    has_underflowed = nearest == 0 and value != 0
    if math.isinf(nearest) or has_underflowed:
        raise InputError(f"{show(what)} is outside the range of floating point")
    return nearest


def as_floats(values: Array) -> Array:
    """Return an array of either kind as floats."""
    try:
        return np.asarray(values, dtype=float)
    except OverflowError:
        raise InputError("the answer is outside the range of floating point") from None


def as_fractions(values: Array) -> Array:
    """Return an array of either kind as the fractions that it stores."""
    each_to_fraction = np.frompyfunc(Fraction, 1, 1)
    return np.asarray(each_to_fraction(values))


def fraction_text(value: Fraction) -> str:
    """Return a fraction as text, such as `9/11`, at any length."""
    # `str` refuses an integer of more than 4,300 digits, and Decimal does not.
    numerator = f"{Decimal(value.numerator):f}"
    if value.denominator == 1:
        return numerator
    return f"{numerator}/{Decimal(value.denominator):f}"
