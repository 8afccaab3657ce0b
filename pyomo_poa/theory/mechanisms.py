"""Mechanisms and tolls, by function and by name."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory import bases
from pyomo_poa.theory.numbers import Array, all_loads, is_exact
from pyomo_poa.theory.problem import Problem


def equal_share(w: Array) -> Array:
    """f(j) = w(j) / j, the Shapley value."""
    return w / all_loads(w.shape[-1], is_exact(w))


def marginal_contribution(w: Array) -> Array:
    """f(j) = w(j) - w(j-1)."""
    return np.diff(w, prepend=0)


@documented
def gairing(n: int, *, exact: bool = False) -> Array:
    """The optimal mechanism for covering (Gairing, 2009): Part II, equation (18).

    Its factorials overflow, so we use g(n) = 1 / (n - 1), g(j) = [1 + g(j + 1)] / j and f = g / g(1).

    Parameters
    ----------
    n
        The number of agents.

    Examples
    --------
    >>> [str(f) for f in poa.gairing(3, exact=True)]
    ['1', '3/7', '2/7']
    """
    g = bases.coverage(n, exact=exact).tolist()
    if exact:
        bases.require_digits(len(g) * math.lgamma(len(g)) / math.log(10))
    g[-1] /= max(len(g) - 1, 1)
    for j in range(len(g) - 1, 0, -1):
        g[j - 1] = (1 + g[j]) / j
    return np.array(g) / g[0]


def marginal_cost(t: Array) -> Array:
    """toll(j) = (j - 1) (t(j) - t(j-1)): the delay that one agent causes the others."""
    return (all_loads(t.shape[-1], is_exact(t)) - 1) * np.diff(t, prepend=0)


ByName = dict[str, Callable[[Problem], Any]]

OPTIMAL = "optimal"  # its rule is given the designed problem
MECHANISMS: ByName = {
    "equal-share": lambda problem: equal_share(problem.w),
    "marginal-contribution": lambda problem: marginal_contribution(problem.w),
    OPTIMAL: lambda problem: problem.f,
    "gairing": lambda problem: _each(problem, gairing(problem.n, exact=problem.exact)),
}
TOLLS: ByName = {
    "none": lambda problem: problem.w * 0,
    "marginal-cost": lambda problem: marginal_cost(np.asarray(problem.t)),
    OPTIMAL: lambda problem: problem.tolls,
}
ALIASES = {"es": "equal-share", "shapley": "equal-share", "mc": "marginal-contribution"}
STANDARD = ("equal-share", "marginal-contribution", "optimal")


def _each(problem: Problem, f: Array) -> Array:
    return f[None] if problem.bases == 1 else problem.w[:, :1] * f


def mechanism_name(given: Any) -> str | None:
    """The full name of a mechanism that was given by name."""
    if not isinstance(given, str) or bases.is_values(given):
        return None
    return ALIASES.get(bases.normalise_name(given), bases.normalise_name(given))
