"""Numbers that we saved ourselves: floats written as decimals, perhaps with their fractions beside them."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.user_numbers import as_number

EXACT_SUFFIX = "_exact"  # of the key or the column that holds the fractions

_AGREEMENT = 1e-13  # relative; it allows for a spreadsheet, which keeps only 15 digits of a float


def prefer_fractions(name: str, decimals: Any, fractions: Any) -> Any:
    """Return the fractions if there are any, and else the decimals. Raise if the two disagree.

    Each is a number, or lists of numbers to any depth.
    """
    if fractions is None:
        return decimals
    if isinstance(decimals, list) and isinstance(fractions, list) and len(decimals) == len(fractions):
        pairs = zip(decimals, fractions, strict=True)
        return [prefer_fractions(name, decimal, fraction) for decimal, fraction in pairs]
    if not math.isclose(as_number(decimals), as_number(fractions), rel_tol=_AGREEMENT):
        raise InputError(
            f"{name} has {quoted(decimals)}, but {name}_exact has {quoted(fractions)}: "
            "delete the one that is outdated"
        )
    return Fraction(as_number(fractions))


def decimals_to_floats(values: Any) -> Any:
    """Return the floats that our own decimals stand for. Those that somebody typed are exact instead."""
    if isinstance(values, list):
        return [decimals_to_floats(value) for value in values]
    if isinstance(values, Decimal):
        return float(values)
    return values
