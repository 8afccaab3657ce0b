"""The limits on the size of a table of values."""

from __future__ import annotations

import math
from typing import Any

from pyomo_poa.support import limits
from pyomo_poa.theory.number_types import (
    Array,
)
from pyomo_poa.theory.user_numbers import (
    as_whole_number,
)


def require_size(bases: int, n: Any) -> None:
    what = "n" if bases == 1 else "n times the number of bases"
    limits.require(
        bases * as_whole_number(n, "`n`"), limits.VALUES, what, "the closed forms give limits for large n"
    )


def digits_of(table: Array) -> float:
    """In the denominators of these fractions. The time that they take grows with it."""
    return sum(value.denominator.bit_length() for value in table.flat) * math.log10(2)


def require_digits(digits: float, limit: int = limits.EXACT_DIGITS) -> None:
    limits.require(int(digits), limit, "the number of digits for `exact=True`", "leave `exact` out")
