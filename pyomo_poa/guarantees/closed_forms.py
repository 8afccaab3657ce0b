"""The closed forms of Paccagnan and Marden, Part II. Each checks its own conditions.

All are tight, and none depends on the scale of w or f. The curvature bound is the exception to
the first: it is a ratio that another algorithm reaches, not a PoA.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import make_problem, values_of
from pyomo_poa.problems.parsed_input import is_file, parse_input
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory import conditions, mechanisms
from pyomo_poa.theory.numbers import Array


@documented
def theorem2(w: Values, f: Values | None = None, *, n: int | None = None) -> float:
    """The PoA for a concave w and a non-increasing f at or above marginal contribution: Part II, Theorem 2.

        1 / PoA = max over l <= j of [w(l) + min(j, n - l) f(j) - min(l, n - j) f(j + 1)] / w(j)

    with w(1) = f(1) = 1. Tight. Outside its conditions, the error names the first j at fault.

    Examples
    --------
    >>> round(poa.theorem2([1, 1.5, 1.75], "equal-share"), 6)
    0.782609
    """
    w, f = _pair(w, f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_reducible(w, f, "Theorem 2")
    n, f = len(w), np.append(f / f[0], 0)

    def worst(j: int) -> float:
        l = np.arange(1, j + 1)
        return np.max(w[:j] + np.minimum(j, n - l) * f[j - 1] - np.minimum(l, n - j) * f[j]) / w[j - 1]

    return float(1 / max(map(worst, range(1, n + 1))))


@documented
def corollary1_equal_share(w: Values, *, n: int | None = None) -> float:
    """The PoA of equal share on a concave w: Part II, Corollary 1 (i), or Theorem 2 for f = w / j. Tight.

    Examples
    --------
    >>> round(poa.corollary1_equal_share([1, 1, 1]), 6)
    0.6
    """
    w = _basis(w, n)
    conditions.require_concave(w, "Corollary 1")
    return theorem2(w, "equal-share")


@documented
def corollary1_marginal_contribution(w: Values, *, n: int | None = None) -> float:
    """The PoA of marginal contribution on a concave w: Part II, Corollary 1 (ii). Tight.

        1 / PoA = 1 + max over j of min(j, n - j) [2 w(j) - w(j - 1) - w(j + 1)] / w(j)

    Examples
    --------
    >>> poa.corollary1_marginal_contribution([1, 1, 1])
    0.5
    """
    w = _basis(w, n)
    conditions.require_concave(w, "Corollary 1")
    j, bend = np.arange(1, len(w) + 1), -np.diff(w, 2, prepend=0, append=0)
    return float(1 / (1 + np.max(np.minimum(j, len(w) - j) * bend / w)))


@documented
def theorem3(f: Values, *, n: int | None = None) -> float:
    """The PoA of any f >= 0 for covering, where w = 1: Part II, Theorem 3. Tight. With f(1) = 1,

        1 / PoA = 1 + max over j < n of (j + 1) f(j + 1) - 1, j f(j) - f(j + 1) and j f(j + 1)

    Examples
    --------
    >>> round(poa.theorem3([1, 3 / 7, 2 / 7]), 6)
    0.636364
    """
    f = _covering_mechanism(f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Theorem 3")
    j, here, above = np.arange(1, len(f)), f[:-1] / f[0], f[1:] / f[0]
    return float(1 / (1 + np.max([(j + 1) * above - 1, j * here - above, j * above], initial=0)))


@documented
def corollary2(f: Values, *, n: int | None = None) -> float:
    """The PoA of a non-increasing f >= 0 for covering: Part II, Corollary 2. Tight. With f(1) = 1,

        1 / PoA = 1 + max over j < n of j f(j) - f(j + 1) and (n - 1) f(n)

    Examples
    --------
    >>> round(poa.corollary2(poa.gairing(20)), 6)
    0.632121
    """
    f = _covering_mechanism(f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Corollary 2", non_increasing=True)
    j, f = np.arange(1, len(f)), f / f[0]
    return float(1 / (1 + np.max(j * f[:-1] - f[1:], initial=(len(f) - 1) * f[-1])))


@documented
def theorem4(w: Values, f: Values | None = None, *, n: int | None = None) -> float:
    """The PoA for a convex w and f(j) >= f(1): Part II, Theorem 4. Tight. With w(1) = f(1) = 1,

        PoA = n / w(n) / max over j of j f(j) / w(j)

    Examples
    --------
    >>> poa.theorem4([1, 4, 9, 16], "equal-share")
    0.25
    """
    w, f = _pair(w, f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_convex(w, f, "Theorem 4")
    return float(len(w) / w[-1] / np.max(np.arange(1, len(w) + 1) * (f / f[0]) / w))


@documented
def curvature_bound(w: Values, *, n: int | None = None) -> float:
    """1 - c/e for a concave w, with the curvature c = 1 - [w(n) - w(n - 1)] / w(1): Part II, equation (13).

    This is no PoA, but the ratio that the best centralised algorithm for such welfare is known to reach.

    Examples
    --------
    >>> round(poa.curvature_bound([1, 1, 1]), 6)
    0.632121
    """
    w = _basis(w, n)
    conditions.require_concave(w, "the curvature bound")
    return float(1 - (1 - mechanisms.marginal_contribution(w)[-1]) / math.e)


@documented
def equal_share(w: Values, *, n: int | None = None) -> Array:
    """The mechanism f(j) = w(j) / j, which is the Shapley value: Part II, equation (7).

    Examples
    --------
    >>> poa.equal_share([1, 3, 3]).tolist()
    [1.0, 1.5, 1.0]
    """
    return mechanisms.equal_share(_any_values(w, n))


@documented
def marginal_contribution(w: Values, *, n: int | None = None) -> Array:
    """The mechanism f(j) = w(j) - w(j - 1): Part II, equation (8).

    Examples
    --------
    >>> poa.marginal_contribution([1, 3, 3]).tolist()
    [1.0, 2.0, 0.0]
    """
    return mechanisms.marginal_contribution(_any_values(w, n))


def _any_values(w: Any, n: int | None) -> Array:
    """In the shape in which they came, and as fractions if they came as such."""
    stated = parse_input(w, "w")
    rows = [row for part in stated.parts for row in part.values.get("w", ())]
    listed = (row[:2] for row in rows if isinstance(row, list | tuple | np.ndarray))
    exact = not is_file(w) and any(Fraction in map(type, start) for start in listed)
    values = values_of(stated, "w", n, exact)
    return np.atleast_2d(values) if getattr(w, "ndim", 1) == 2 and isinstance(w, np.ndarray) else values


def _one(table: Array) -> Array:
    if table.ndim > 1:
        raise InputError(f"a closed form takes one basis, not {len(table)}")
    return table


def _basis(given: Any, n: int | None) -> Array:
    w = _one(make_problem(given, n=n, designs=True).welfare)
    return w / w[0]


def _pair(given: Any, mechanism: Any, n: int | None) -> tuple[Array, Array]:
    problem = make_problem(given, mechanism, n).in_floats()
    if problem.f is None:
        raise InputError("there is no mechanism: give `f`, such as equal-share")
    return _one(problem.welfare) / problem.w[0, 0], problem.mechanism


def _covering_mechanism(given: Any, n: int | None) -> Array:
    """Values are their own n."""
    stated = parse_input(given, "f")
    return _pair("coverage", stated, n or len(_one(values_of(stated, "f"))))[1]
