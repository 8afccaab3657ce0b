"""The named families of welfare bases and of latencies, as their values at the loads 1..n."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array, Number, all_loads
from pyomo_poa.theory.size_limits import require_digits, require_size
from pyomo_poa.theory.user_numbers import Real, as_number, as_whole_number, to_fraction


class _Road(NamedTuple):
    """The numbers of a BPR latency. The defaults are those of the Bureau of Public Roads (1964)."""

    free_flow_time: Fraction
    capacity: Fraction
    alpha: Fraction = Fraction(15, 100)
    beta: Fraction = Fraction(4)


@documented
def power(d: Real, n: int, *, exact: bool = False) -> Array:
    """Return the basis w(j) = j^d.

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
    if exact and d == int(d):
        return _loads(n, exact=True) ** int(d)
    return w


@documented
def vehicle_target(p: Real, n: int, *, exact: bool = False) -> Array:
    """Return the basis w(j) = [1 - (1 - p)^j] / p: Part II, equation (15). It is `detection`, divided by p.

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
    probability = _read_probability(p, family="vehicle-target")
    j = _loads(n, exact=exact)
    if exact:
        exact_p = to_fraction(probability)
        # The denominator of w(j) has about j times as many digits as that of p.
        require_digits(len(j) * len(j) * math.log10(exact_p.denominator) / 2)
        # A Fraction to the power of an array would give floats.
        return np.array([(1 - (1 - exact_p) ** load) / exact_p for load in j])
    if float(probability) == 1:  # the logarithm below would be infinite
        return np.ones_like(j)
    w = np.expm1(j * np.log1p(-float(probability)))  # the printed form cancels for small p
    return w / w[0]


@documented
def detection(p: Real, n: int, *, exact: bool = False) -> Array:
    """Return the basis w(j) = 1 - (1 - p)^j. With it, a game's welfare is an expected value.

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
    probability = _read_probability(p, family="detection")
    w = vehicle_target(probability, n, exact=exact)
    if exact:
        return w * to_fraction(probability)
    return w * float(probability)


@documented
def coverage(n: int, k: int = 1, *, exact: bool = False) -> Array:
    """Return the basis w(j) = min(j, k).

    Parameters
    ----------
    n
        The number of agents.
    k
        The load beyond which more agents add no welfare. With 1, this is set covering.

    Examples
    --------
    >>> poa.coverage(3, k=2).tolist()
    [1.0, 2.0, 2.0]
    """
    j = _loads(n, exact=exact)
    k = as_whole_number(k, "coverage: k")
    greatest_value = j[min(k, len(j)) - 1]  # taken from j, so as to be the same kind of number
    return np.minimum(j, greatest_value)


def polynomial(degree: Real, n: int, *, exact: bool = False) -> Array:
    """Return the latencies 1, j, ..., j^degree, one a row."""
    degree = as_whole_number(degree, "polynomial: the degree", least=0)
    require_size(degree + 1, n)
    return np.array([power(d, n, exact=exact) for d in range(degree + 1)])


def coefficients(text: str, n: int, *, exact: bool = False) -> Array:
    """Return the latency A + B j + ..., from the text A,B,..."""
    with located("coefficients"):
        numbers = [as_number(part) for part in text.split(",")]
    if exact:
        numbers = [to_fraction(number) for number in numbers]
    else:
        numbers = [float(number) for number in numbers]

    j = _loads(n, exact=exact)
    t = 0 * j
    with np.errstate(over="ignore", invalid="ignore"):
        for coefficient in reversed(numbers):  # Horner's rule
            t = t * j + coefficient
    if not exact and not np.isfinite(t).all():
        raise InputError("coefficients: the latency is outside the range of floating point")
    return t


def bpr(capacities: Real, n: int, *, exact: bool = False) -> Array:
    """Return the road latencies 1 + 0.15 (j / K)^4 for the capacities K = 1..capacities, one a row."""
    capacities = as_whole_number(capacities, "bpr: the largest capacity")
    require_size(capacities, n)
    j = _loads(n, exact=exact)
    # 0.15 is written as 3 / 20, so that fractions stay fractions.
    return np.array([1 + 3 * (j / capacity) ** 4 / 20 for capacity in range(1, capacities + 1)])


def bpr_road(text: str, n: int, *, exact: bool = False) -> Array:
    """Return the latency TIME (1 + ALPHA (j / CAPACITY)^BETA), from the text TIME,CAPACITY[,ALPHA,BETA].

    With `exact`, it is in fractions if BETA is a whole number.
    """
    with located("bpr"):
        road = _read_road(text)
    j = _loads(n, exact=False)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        congestion = (j / float(road.capacity)) ** float(road.beta)
        t = float(road.free_flow_time) * (1 + float(road.alpha) * congestion)
    if not np.isfinite(t).all():
        raise InputError("bpr: the latency is outside the range of floating point")
    if not exact or road.beta.denominator != 1:
        return t

    j = _loads(n, exact=True)
    beta = int(road.beta)
    require_digits(len(j) * beta * math.log10(road.capacity.numerator))
    return np.array([road.free_flow_time * (1 + road.alpha * (load / road.capacity) ** beta) for load in j])


def _read_road(text: str) -> _Road:
    """Return the road of two or four numbers, each within its range."""
    parts = text.split(",")
    if len(parts) not in (2, 4):
        raise InputError(
            f"expected TIME,CAPACITY or TIME,CAPACITY,ALPHA,BETA, but {quoted(text)} has {len(parts)} "
            "numbers; write a decimal point, and no thousands separators"
        )
    road = _Road(*(to_fraction(as_number(part)) for part in parts))
    if road.free_flow_time < 0:
        raise InputError(f"the free-flow time must not be negative, but is {float(road.free_flow_time):g}")
    if road.capacity <= 0:
        raise InputError(f"the capacity must be positive, not {float(road.capacity):g}")
    if road.alpha < 0 or road.beta < 0:
        raise InputError("the constants ALPHA and BETA must not be negative")
    return road


def _read_probability(p: Real, *, family: str) -> Number:
    """Return the parameter p of a family, which must be in (0, 1]."""
    with located(family):
        probability = as_number(p)
    if not 0 < probability <= 1:
        raise InputError(f"{family}: p must be in (0, 1], not {probability}")
    return probability


def _loads(n: Any, *, exact: bool) -> Array:
    """Return the loads 1..n, if a user's n is a whole number within the limits."""
    require_size(1, n)
    n = as_whole_number(n, "`n`")
    if exact:
        limits.require(n, limits.EXACT_EVALUATION, "n for `exact=True`", "leave `exact` out")
    return all_loads(n, exact)
