"""Bounds that keep the simplex method stable on a large design program, and leave its optimum as it is.

Most f(j) hardly affect mu, so the program is highly degenerate. While f is free, HiGHS pivots among nearly
singular bases, and often ends with no answer. Any lower bound on f cures that. But f >= 0 can cut off the
optimum, and the rows of a welfare program bound f only in terms of mu:

    row (0, j - 1, 1):    f(j) >= w(j) - mu w(j - 1)

So we state mu <= LARGEST_MU, and with it f(j) >= -LARGEST_MU w(j - 1), which that row then implies. Whatever
constraints are added, the least mu stays the same or the model becomes infeasible. It never takes another
value. For costs, the row (j, 0, 0) implies f >= 0 by itself.
"""

from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from pyomo_poa.formulations.data import indexed
from pyomo_poa.formulations.origin import LinearOrigin, Model, linear_origin
from pyomo_poa.theory.behaviour import EPSILON
from pyomo_poa.theory.numbers import Array, floats

LARGEST_MU = 1e6  # GLPK loses digits beyond this
_LARGEST_OPTIMUM = 1e4  # so that added constraints have room to raise mu a hundredfold
_STABLE_UP_TO = 20  # agents; so small a program needs no bounds


class Bounds(NamedTuple):
    mu_upper: float | None
    f_lower: dict[Any, float]  # by the index of f


def bound_design() -> pyo.BuildAction:
    """Return the component that bounds `mu` and `f` in a large design, and so keeps the simplex stable.

    It states mu <= 1e6, and the lower bounds on f that then follow from the rows. So it changes no optimum,
    but a model whose added constraints force a PoA below 1e-6 is infeasible.
    """
    return pyo.BuildAction(rule=_add_bounds)


def remove_bounds(m: Model) -> None:
    """Remove the bounds of `bound_design`, and keep any others."""
    if m.component("bound_design") is None:
        return
    bounds = _bounds_for(linear_origin(m))
    if m.mu.upper == bounds.mu_upper:
        m.mu.setub(None)
    for index, lower in bounds.f_lower.items():
        if m.f[index].lb == lower:
            m.f[index].setlb(None)


def match_optional_bounds(rebuilt: Model, instance: Model) -> None:
    """Make a rebuilt instance agree with `instance` in the bounds that our model files need not share."""
    origin = linear_origin(rebuilt)
    if rebuilt.component("bound_design") is None or instance.component("bound_design") is not None:
        return
    if origin.sizes is None:
        remove_bounds(rebuilt)
    if origin.recipe.concept == EPSILON:
        _match_sign_of_f(rebuilt, instance)


def _match_sign_of_f(rebuilt: Model, instance: Model) -> None:
    """Allow for copies of epsilon_design.py from release 2, which keep f >= 0 even at epsilon = 0."""
    for name in ("f", "f_scaled"):
        ours = rebuilt.component(name)
        theirs = instance.component(name)
        if not isinstance(ours, pyo.Var) or not isinstance(theirs, pyo.Var):
            continue
        if all(entry.domain is pyo.NonNegativeReals for entry in theirs.values()):
            ours.domain = pyo.NonNegativeReals


def _add_bounds(m: Model) -> None:
    bounds = _bounds_for(linear_origin(m))
    if bounds.mu_upper is not None and (m.mu.ub is None or m.mu.ub > bounds.mu_upper):
        m.mu.setub(bounds.mu_upper)
    for index, lower in bounds.f_lower.items():
        if m.f[index].lb is None:
            m.f[index].setlb(lower)


def _bounds_for(origin: LinearOrigin) -> Bounds:
    problem = origin.normal
    w = floats(problem.w)
    if origin.lazy or problem.n <= _STABLE_UP_TO or problem.behaviour.epsilon:
        return Bounds(mu_upper=None, f_lower={})
    if problem.sense < 0:
        return Bounds(mu_upper=None, f_lower=indexed(origin, np.zeros_like(w)))
    if _feasible_mu(w) > _LARGEST_OPTIMUM:
        return Bounds(mu_upper=None, f_lower={})
    previous_w = np.pad(w[:, :-1], [(0, 0), (1, 0)])
    return Bounds(mu_upper=LARGEST_MU, f_lower=indexed(origin, 0 - LARGEST_MU * previous_w))


def _feasible_mu(w: Array) -> float:
    """Return an upper bound on the least mu: what the constant mechanism f = max w(l) / l attains."""
    per_agent = w / np.arange(1, w.shape[1] + 1)
    with np.errstate(all="ignore"):
        return float(np.max(per_agent.max(axis=1) / per_agent.min(axis=1)))
