"""Mechanisms and tolls, by function and by name."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.basis_families import coverage
from pyomo_poa.theory.number_types import Array, all_loads, is_exact
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.size_limits import require_digits
from pyomo_poa.theory.specs import is_values, normalise_name


def equal_share(w: Array) -> Array:
    """Return f(j) = w(j) / j, the Shapley value."""
    j = all_loads(w.shape[-1], exact=is_exact(w))
    return w / j


def marginal_contribution(w: Array) -> Array:
    """Return f(j) = w(j) - w(j-1)."""
    return np.diff(w, prepend=0)


@documented
def gairing(n: int, *, exact: bool = False) -> Array:
    """Return the optimal mechanism for covering (Gairing, 2009): Part II, equation (18).

    The factorials in that formula overflow, so it is computed as
    g(n) = 1 / (n - 1), g(j) = [1 + g(j + 1)] / j and f = g / g(1).

    Parameters
    ----------
    n
        The number of agents.

    Examples
    --------
    >>> [str(f) for f in poa.gairing(3, exact=True)]
    ['1', '3/7', '2/7']
    """
    g = coverage(n, exact=exact).tolist()  # n ones, of the right kind of number; this also checks n
    n = len(g)
    if exact:
        require_digits(n * math.lgamma(n) / math.log(10))  # each denominator is about (n - 1)!
    if n > 1:
        g[-1] /= n - 1
    for j in range(n - 1, 0, -1):
        g[j - 1] = (1 + g[j]) / j
    return np.array(g) / g[0]


def marginal_cost(t: Array) -> Array:
    """Return toll(j) = (j - 1) (t(j) - t(j-1)): the delay that one agent causes the others."""
    j = all_loads(t.shape[-1], exact=is_exact(t))
    return (j - 1) * np.diff(t, prepend=0)


def _gairing_for_each_basis(problem: Problem) -> Array:
    """Return Gairing's mechanism, one basis a row. Several bases each scale it by their own w(1)."""
    f = gairing(problem.n, exact=problem.exact)
    if problem.bases == 1:
        return f[np.newaxis]
    return problem.w[:, :1] * f


# From a name to the function that returns its payoffs for a problem, one basis a row.
PayoffsByName = dict[str, Callable[[Problem], Any]]

OPTIMAL = "optimal"  # its function must be given the designed problem
MECHANISMS: PayoffsByName = {
    "equal-share": lambda problem: equal_share(problem.w),
    "marginal-contribution": lambda problem: marginal_contribution(problem.w),
    OPTIMAL: lambda problem: problem.f,
    "gairing": _gairing_for_each_basis,
}
TOLLS: PayoffsByName = {
    "none": lambda problem: problem.w * 0,
    "marginal-cost": lambda problem: marginal_cost(problem.stated_bases),
    OPTIMAL: lambda problem: problem.tolls,
}
ALIASES = {"es": "equal-share", "shapley": "equal-share", "mc": "marginal-contribution"}
STANDARD = ("equal-share", "marginal-contribution", OPTIMAL)  # those that are compared by default


def mechanism_name(mechanism: Any) -> str | None:
    """Return the full name of a mechanism that was given by name, and None for one in any other form."""
    if not isinstance(mechanism, str) or is_values(mechanism):
        return None
    name = normalise_name(mechanism)
    return ALIASES.get(name, name)
