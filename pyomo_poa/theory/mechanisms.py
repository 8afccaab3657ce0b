"""Mechanisms and tolls, by function and by name."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, unknown
from pyomo_poa.theory import bases
from pyomo_poa.theory.native.design import design
from pyomo_poa.theory.numbers import Array, is_exact, loads, vector
from pyomo_poa.theory.problem import Problem


def equal_share(w: Any) -> Array:
    """f(j) = w(j) / j, the Shapley value."""
    w = np.asarray(w)
    return w / loads(w.shape[-1], is_exact(w))


def marginal_contribution(w: Any) -> Array:
    """f(j) = w(j) - w(j-1)."""
    return np.diff(np.asarray(w), prepend=0)


def gairing(n: int, *, exact: bool = False) -> Array:
    """The optimal mechanism for covering (Gairing, 2009), by a recurrence: its factorials overflow."""
    g = bases.coverage(n, exact=exact).tolist()
    g[-1] /= max(len(g) - 1, 1)
    for j in range(len(g) - 1, 0, -1):
        g[j - 1] = (1 + g[j]) / j
    return np.array(g) / g[0]


def marginal_cost(t: Array) -> Array:
    """toll(j) = (j - 1) (t(j) - t(j-1)): the delay that one agent causes the others."""
    return (loads(t.shape[-1], is_exact(t)) - 1) * np.diff(t, prepend=0)


ByName = dict[str, Callable[[Problem], Any]]

MECHANISMS: ByName = {
    "equal-share": lambda problem: equal_share(problem.w),
    "marginal-contribution": lambda problem: marginal_contribution(problem.w),
    "optimal": lambda problem: design(problem).problem.f,
    "gairing": lambda problem: _each(problem, gairing(problem.n, exact=problem.exact)),
}
TOLLS: ByName = {
    "none": lambda problem: problem.w * 0,
    "marginal-cost": lambda problem: marginal_cost(np.asarray(problem.t)),
    "optimal": lambda problem: design(problem).problem.tolls,
}
ALIASES = {"es": "equal-share", "shapley": "equal-share", "mc": "marginal-contribution"}
STANDARD = ("equal-share", "marginal-contribution", "optimal")


def _each(problem: Problem, f: Array) -> Array:
    return f[None] if problem.bases == 1 else problem.w[:, :1] * f


def name_of(given: Any) -> str | None:
    """The full name of a mechanism that was given by name."""
    if not isinstance(given, str) or bases.is_values(given):
        return None
    return ALIASES.get(bases.canonical(given), bases.canonical(given))


def with_mechanism(problem: Problem, given: Any) -> Problem:
    """The problem under a mechanism: a name, values, or one of these for each basis."""
    f, rounded = _resolve(problem, given, "mechanism", "f", MECHANISMS)
    return replace(problem, f=f, rounded=problem.rounded or rounded)


def with_toll(problem: Problem, given: Any) -> Problem:
    """The congestion game under tolls: a name, values, or one of these for each latency."""
    tolls, rounded = _resolve(problem, given, "toll", "toll", TOLLS)
    return replace(problem, f=problem.t + tolls, tolls=tolls, rounded=problem.rounded or rounded)


def _resolve(problem: Problem, given: Any, what: str, symbol: str, by_name: ByName) -> tuple[Array, bool]:
    items = bases.split(given)
    names = [name_of(item) for item in items]
    for name, item in zip(names, items, strict=True):
        if name is not None and name not in by_name:
            raise unknown(what, item, [*by_name, "or values, or a file"])
    named = {name: by_name[name](problem) for name in names if name is not None}
    if len(items) == 1 and names[0] is not None:
        return named[names[0]], False
    if len(items) != problem.bases:
        raise InputError(
            f"the number of {what}s ({len(items)}) does not match the number of bases ({problem.bases})"
        )
    rows, rounded = [], False
    for k, (name, item) in enumerate(zip(names, items, strict=True)):
        label = symbol if problem.bases == 1 else f"{symbol}{k + 1}"
        values = item.split(",") if isinstance(item, str) else item
        row, stored = (named[name][k], False) if name else vector(values, label, problem.exact)
        if len(row) != problem.n:
            raise InputError(f"the lengths differ: {label} has {len(row)} values, but n is {problem.n}")
        rows.append(row)
        rounded |= stored
    return np.array(rows), rounded
