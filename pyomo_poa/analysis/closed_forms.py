"""The closed forms of Paccagnan and Marden, Part II. Each checks its own conditions.

All are tight, and none depends on the scale of w or f. The curvature bound is the exception to
the first: it is a ratio that another algorithm reaches, not a PoA.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.inputs.problems import make_problem, values_of
from pyomo_poa.inputs.stated import is_file, read
from pyomo_poa.theory import conditions, mechanisms
from pyomo_poa.theory.numbers import Array


def theorem2(w: Any, f: Any = None, *, n: int | None = None) -> float:
    """Concave w, and a non-increasing f at or above marginal contribution. Takes O(n^2)."""
    w, f = _pair(w, f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_reducible(w, f, "Theorem 2")
    n, f = len(w), np.append(f / f[0], 0)

    def worst(j: int) -> float:
        l = np.arange(1, j + 1)
        return np.max(w[:j] + np.minimum(j, n - l) * f[j - 1] - np.minimum(l, n - j) * f[j]) / w[j - 1]

    return float(1 / max(map(worst, range(1, n + 1))))


def corollary1_equal_share(w: Any, *, n: int | None = None) -> float:
    """Equal share on a concave w: Corollary 1 (i)."""
    w = _basis(w, n)
    conditions.require_concave(w, "Corollary 1")
    return theorem2(w, "equal-share")


def corollary1_marginal_contribution(w: Any, *, n: int | None = None) -> float:
    """Marginal contribution on a concave w: Corollary 1 (ii)."""
    w = _basis(w, n)
    conditions.require_concave(w, "Corollary 1")
    j, bend = np.arange(1, len(w) + 1), -np.diff(w, 2, prepend=0, append=0)
    return float(1 / (1 + np.max(np.minimum(j, len(w) - j) * bend / w)))


def theorem3(f: Any, *, n: int | None = None) -> float:
    """Covering, for any f >= 0."""
    f = _covering_mechanism(f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Theorem 3")
    j, here, above = np.arange(1, len(f)), f[:-1] / f[0], f[1:] / f[0]
    return float(1 / (1 + np.max([(j + 1) * above - 1, j * here - above, j * above], initial=0)))


def corollary2(f: Any, *, n: int | None = None) -> float:
    """Covering, for a non-increasing f >= 0."""
    f = _covering_mechanism(f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Corollary 2", non_increasing=True)
    j, f = np.arange(1, len(f)), f / f[0]
    return float(1 / (1 + np.max(j * f[:-1] - f[1:], initial=(len(f) - 1) * f[-1])))


def theorem4(w: Any, f: Any = None, *, n: int | None = None) -> float:
    """Convex w, and f(j) >= f(1)."""
    w, f = _pair(w, f, n)
    if f[0] <= 0:
        return 0.0
    conditions.require_convex(w, f, "Theorem 4")
    return float(len(w) / w[-1] / np.max(np.arange(1, len(w) + 1) * (f / f[0]) / w))


def curvature_bound(w: Any, *, n: int | None = None) -> float:
    """1 - c/e for a concave w, with the curvature c = 1 - (w(n) - w(n-1)) / w(1)."""
    w = _basis(w, n)
    conditions.require_concave(w, "the curvature bound")
    return float(1 - (1 - mechanisms.marginal_contribution(w)[-1]) / math.e)


def equal_share(w: Any, *, n: int | None = None) -> Array:
    """f(j) = w(j) / j, the Shapley value."""
    return mechanisms.equal_share(_any_values(w, n))


def marginal_contribution(w: Any, *, n: int | None = None) -> Array:
    """f(j) = w(j) - w(j-1)."""
    return mechanisms.marginal_contribution(_any_values(w, n))


def _any_values(w: Any, n: int | None) -> Array:
    """In the shape in which they came, and as fractions if they came as such."""
    stated = read(w, "w")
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
    stated = read(given, "f")
    return _pair("coverage", stated, n or len(_one(values_of(stated, "f"))))[1]
