"""Welfare bases and latencies, by function and by SPEC string."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import located
from pyomo_poa.theory.number_types import (
    Array,
    all_loads,
)
from pyomo_poa.theory.size_limits import require_digits, require_size
from pyomo_poa.theory.user_numbers import (
    Real,
    as_number,
    as_whole_number,
    to_fraction,
)


@documented
def power(d: Real, n: int, *, exact: bool = False) -> Array:
    """The basis w(j) = j^d.

    Parameters
    ----------
    d
        The exponent.
    n
        The number of agents.
    exact
        Give fractions, if d is a whole number.

    Examples
    --------
    >>> poa.power(2, 3).tolist()
    [1.0, 4.0, 9.0]
    """
    with located("power"):
        d = as_number(d)
    j = _loads(n, exact=False)
    with np.errstate(over="ignore", under="ignore"):
        w = j ** float(d)
    if not 0 < w[-1] < np.inf:
        raise InputError(f"power: {n}^{d} is outside the range of floating point")
    return _loads(n, exact) ** int(d) if exact and d == int(d) else w


@documented
def vehicle_target(p: Real, n: int, *, exact: bool = False) -> Array:
    """The basis w(j) = [1 - (1 - p)^j] / p: Part II, equation (15). It is `detection`, divided by p.

    Parameters
    ----------
    p
        The probability that one vehicle succeeds.
    n
        The number of agents.

    Examples
    --------
    >>> poa.vehicle_target(0.5, 3).round(6).tolist()
    [1.0, 1.5, 1.75]
    """
    with located("vehicle-target"):
        p = as_number(p)
    if not 0 < p <= 1:
        raise InputError(f"vehicle-target: p must be in (0, 1], not {p}")
    j = _loads(n, exact)
    if exact:
        p = to_fraction(p)
        require_digits(len(j) * len(j) * math.log10(p.denominator) / 2)
        return np.array([(1 - (1 - p) ** load) / p for load in j])  # a Fraction ** an array gives floats
    if float(p) == 1:
        return np.ones_like(j)
    w = np.expm1(j * np.log1p(-float(p)))  # the printed form cancels for small p
    return w / w[0]


@documented
def detection(p: Real, n: int, *, exact: bool = False) -> Array:
    """The basis w(j) = 1 - (1 - p)^j. With it, a game's welfare is an expected value.

    Parameters
    ----------
    p
        The probability that one agent succeeds.
    n
        The number of agents.

    Examples
    --------
    >>> poa.detection(0.5, 3).round(6).tolist()
    [0.5, 0.75, 0.875]
    """
    with located("detection"):
        p = as_number(p)
    if not 0 < p <= 1:
        raise InputError(f"detection: p must be in (0, 1], not {p}")
    return vehicle_target(p, n, exact=exact) * (to_fraction(p) if exact else float(p))


@documented
def coverage(n: int, k: int = 1, *, exact: bool = False) -> Array:
    """The basis w(j) = min(j, k).

    Parameters
    ----------
    n
        The number of agents.
    k
        The number of agents that a resource has use for. With 1, this is set covering.

    Examples
    --------
    >>> poa.coverage(3, k=2).tolist()
    [1.0, 2.0, 2.0]
    """
    j = _loads(n, exact)
    return np.minimum(j, j[min(as_whole_number(k, "coverage: k"), len(j)) - 1])


def polynomial(degree: Any, n: int, *, exact: bool = False) -> Array:
    """The latencies 1, j, ..., j^degree, one a row."""
    degree = as_whole_number(degree, "polynomial: the degree", least=0)
    require_size(degree + 1, n)
    return np.array([power(d, n, exact=exact) for d in range(degree + 1)])


def coefficients(listed: str, n: int, *, exact: bool = False) -> Array:
    """The latency A + B j + ..., from the text A,B,..."""
    with located("coefficients"):
        numbers = [
            to_fraction(as_number(text)) if exact else float(as_number(text)) for text in listed.split(",")
        ]
    j = _loads(n, exact)
    t = 0 * j
    with np.errstate(over="ignore", invalid="ignore"):
        for number in reversed(numbers):
            t = t * j + number
    if not exact and not np.isfinite(t).all():
        raise InputError("coefficients: the latency is outside the range of floating point")
    return t


def bpr(capacities: Any, n: int, *, exact: bool = False) -> Array:
    """The road latencies 1 + 0.15 (j / K)^4 for the capacities K = 1..capacities, one a row."""
    capacities = as_whole_number(capacities, "bpr: the largest capacity")
    require_size(capacities, n)
    j = _loads(n, exact)
    return np.array([1 + 3 * (j / capacity) ** 4 / 20 for capacity in range(1, capacities + 1)])


def _loads(n: Any, exact: bool) -> Array:
    require_size(1, n)
    if exact:
        limits.require(
            as_whole_number(n, "`n`"), limits.EXACT_EVALUATION, "n for `exact=True`", "leave `exact` out"
        )
    return all_loads(as_whole_number(n, "`n`"), exact)
