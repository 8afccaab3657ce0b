"""The closed forms of Paccagnan and Marden, Part II. Each checks its own conditions.

All are tight, and none depends on the scale of w or f. The curvature bound is the exception to
the first: it is a ratio that another algorithm reaches, not a PoA.
"""

import math
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.theory import bases, conditions, mechanisms
from pyomo_poa.theory.numbers import Array, vector
from pyomo_poa.theory.problem import Problem

__all__ = ["corollary1_equal_share", "corollary1_marginal_contribution", "corollary2", "curvature_bound",
           "theorem2", "theorem3", "theorem4"]  # fmt: skip


def theorem2(w: Any, f: Any) -> float:
    """Concave w, and a non-increasing f at or above marginal contribution. Takes O(n^2)."""
    w = _basis(w)
    f = _mechanism(w, f)
    if f[0] <= 0:
        return 0.0
    conditions.require_reducible(w, f, "Theorem 2")
    n, f = len(w), np.append(f / f[0], 0)

    def worst(j: int) -> float:
        l = np.arange(1, j + 1)
        return np.max(w[:j] + np.minimum(j, n - l) * f[j - 1] - np.minimum(l, n - j) * f[j]) / w[j - 1]

    return float(1 / max(map(worst, range(1, n + 1))))


def corollary1_equal_share(w: Any) -> float:
    """Equal share on a concave w: Corollary 1 (i)."""
    conditions.require_concave(_basis(w), "Corollary 1")
    return theorem2(w, "equal-share")


def corollary1_marginal_contribution(w: Any) -> float:
    """Marginal contribution on a concave w: Corollary 1 (ii)."""
    w = _basis(w)
    conditions.require_concave(w, "Corollary 1")
    j, bend = np.arange(1, len(w) + 1), -np.diff(w, 2, prepend=0, append=0)
    return float(1 / (1 + np.max(np.minimum(j, len(w) - j) * bend / w)))


def theorem3(f: Any) -> float:
    """Covering, for any f >= 0."""
    f, _ = vector(f, "f", exact=False)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Theorem 3")
    j, here, above = np.arange(1, len(f)), f[:-1] / f[0], f[1:] / f[0]
    return float(1 / (1 + np.max([(j + 1) * above - 1, j * here - above, j * above], initial=0)))


def corollary2(f: Any) -> float:
    """Covering, for a non-increasing f >= 0."""
    f, _ = vector(f, "f", exact=False)
    if f[0] <= 0:
        return 0.0
    conditions.require_non_negative(f, "Corollary 2", non_increasing=True)
    j, f = np.arange(1, len(f)), f / f[0]
    return float(1 / (1 + np.max(j * f[:-1] - f[1:], initial=(len(f) - 1) * f[-1])))


def theorem4(w: Any, f: Any) -> float:
    """Convex w, and f(j) >= f(1)."""
    w = _basis(w)
    f = _mechanism(w, f)
    if f[0] <= 0:
        return 0.0
    conditions.require_convex(w, f, "Theorem 4")
    return float(len(w) / w[-1] / np.max(np.arange(1, len(w) + 1) * (f / f[0]) / w))


def curvature_bound(w: Any) -> float:
    """1 - c/e for a concave w, with the curvature c = 1 - (w(n) - w(n-1)) / w(1)."""
    w = _basis(w)
    conditions.require_concave(w, "the curvature bound")
    return float(1 - (1 - mechanisms.marginal_contribution(w)[-1]) / math.e)


def _basis(given: Any) -> Array:
    w, _ = bases.resolve(given, None, "w", bases.WELFARE, exact=False)
    if len(w) > 1:
        raise InputError(f"a closed form takes one basis, not {len(w)}")
    return w[0] / w[0, 0]


def _mechanism(w: Array, given: Any) -> Array:
    return mechanisms.with_mechanism(Problem(w[None]), given).mechanism
