"""The limits on a table of values: on their number, and in fractions, on their digits."""

import math
from typing import Any

from pyomo_poa.support import limits
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import as_whole_number


def require_size(bases: int, n: Any) -> None:
    """Raise InputError unless n is a number of agents for which this many bases can be held."""
    if bases == 1:
        quantity = "n"
        advice = "use a smaller `n`"
    else:
        quantity = "n times the number of bases"
        advice = "use a smaller `n`, or fewer bases"
    value_count = bases * as_whole_number(n, "`n`")
    limits.require(value_count, limits.VALUES, quantity, advice)


def digits_of(table: Array) -> float:
    """Return the number of digits in the denominators of these fractions. Their time grows with it."""
    bits = sum(value.denominator.bit_length() for value in table.flat)
    return bits * math.log10(2)


def require_digits(digits: float, limit: int = limits.EXACT_DIGITS) -> None:
    """Raise InputError if fractions with this many digits would take too long."""
    limits.require(int(digits), limit, "the number of digits for `exact=True`", "leave `exact` out")
