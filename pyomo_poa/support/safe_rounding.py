"""Bounds and guarantees as text, rounded to the safe side, so that what is printed is still true."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from pyomo_poa.support.cells import format_cell

_RELIABLE_DIGITS = 14  # of a computed float; the rest is the noise of its own rounding
_EXACT_INTEGERS_BELOW = 2**53  # a float holds every whole number up to here


def rounded_down(value: float, digits: int = 6) -> str:
    """Write a lower bound with this many significant digits, so that it stays a lower bound."""
    return _rounded(value, digits, ROUND_FLOOR)


def rounded_up(value: float, digits: int = 6) -> str:
    """Write an upper bound with this many significant digits, so that it stays an upper bound."""
    return _rounded(value, digits, ROUND_CEILING)


def rounded_guarantee(ratio: float, digits: int = 6) -> str:
    """Write a guaranteed ratio to the optimum, rounded away from 1: down for welfare, and up for cost."""
    if ratio <= 1:
        return rounded_down(ratio, digits)
    return rounded_up(ratio, digits)


def _rounded(value: float, digits: int, rounding: str) -> str:
    """Write a value, rounded in this direction. Its noise goes first, or 0.3 could come out as 0.299999."""
    if not math.isfinite(value):
        return format_cell(value)
    if value % 1 == 0 and abs(value) < _EXACT_INTEGERS_BELOW:  # such a number has no noise
        without_noise = f"{value:.0f}"
    else:
        without_noise = f"{value:.{_RELIABLE_DIGITS}g}"
    rounded = Context(prec=digits, rounding=rounding).create_decimal(without_noise)
    return f"{float(rounded):.{digits}g}"
