"""Floats and fractions, and arrays of either."""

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


def to_float(value: Any, what: str = "a number", show: Callable[[str], str] = str) -> float:
    """The nearest float, unless the value would turn into infinity or into zero."""
    try:
        nearest = float(value)
    except OverflowError:
        nearest = math.inf
    if math.isinf(nearest) or (nearest == 0 and value != 0):
        raise InputError(f"{show(what)} is outside the range of floating point")
    return nearest


def as_floats(values: Array) -> Array:
    """An array of either kind as floats."""
    try:
        return np.asarray(values, dtype=float)
    except OverflowError:
        raise InputError("the answer is outside the range of floating point") from None


def as_fractions(values: Array) -> Array:
    """An array of either kind as the fractions that it stores."""
    return np.asarray(np.frompyfunc(Fraction, 1, 1)(values))


def all_loads(n: int, exact: bool) -> Array:
    """The loads 1..n."""
    return np.array([Fraction(j) for j in range(1, n + 1)]) if exact else np.arange(1.0, n + 1)


def is_exact(values: Array) -> bool:
    return bool(values.dtype == object)


def fraction_text(value: Fraction) -> str:
    """`9/11`, at any length: `str` refuses integers of more than 4,300 digits."""
    top, bottom = (f"{Decimal(part):f}" for part in (value.numerator, value.denominator))
    return top if bottom == "1" else f"{top}/{bottom}"
