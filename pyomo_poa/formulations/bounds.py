"""Bounds that keep the simplex method stable on a large design program, and leave its optimum as it is.

Most f(j) hardly affect mu, so the program is highly degenerate. While f is free, HiGHS pivots among nearly
singular bases, and often ends with no answer. Any lower bound on f cures that. But f >= 0 can cut off the
optimum, and the rows of a welfare program bound f only in terms of mu:

    row (0, j - 1, 1):    f(j) >= w(j) - mu w(j - 1)

So we state mu <= LARGEST_MU, and with it f(j) >= -LARGEST_MU w(j - 1), which that row then implies. Whatever
constraints are added, the least mu stays the same or the model becomes infeasible. It never takes another
value. The programs for costs, and those with an epsilon, are stable as they are.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from pyomo_poa.formulations.origin import LinearOrigin, Model, linear_origin
from pyomo_poa.formulations.problem_data import indexed
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import Array, as_floats

LARGEST_MU = 1e4  # with wider bounds, SCIP often gives up on the program
_LARGEST_OPTIMUM = 1e3  # so that added constraints have room to raise mu tenfold
_STABLE_UP_TO = 15  # agents; the smallest program seen to fail has 24


def bound_design() -> pyo.BuildAction:
    """Return the component that bounds `mu` and `f` in a large design, and so keeps the simplex stable.

    It states mu <= 1e4, and the lower bounds on f that then follow from the rows. So it changes no optimum,
    but a model whose added constraints force a PoA below 1e-4 is infeasible.
    """
    return pyo.BuildAction(rule=_add_bounds)


def remove_bounds(m: Model) -> None:
    """Remove the bounds of `bound_design`, and keep any others."""
    if m.component("bound_design") is None or not _needs_bounds(linear_origin(m)):
        return
    if m.mu.ub == LARGEST_MU:
        m.mu.setub(None)
    for index, lower in _lower_bounds_of_f(linear_origin(m)).items():
        if m.f[index].lb == lower:
            m.f[index].setlb(None)


def match_optional_bounds(rebuilt: Model, instance: Model) -> None:
    """Give a rebuilt instance the bounds of a file without `bound_design`, if `instance` is from one."""
    origin = linear_origin(rebuilt)
    if rebuilt.component("bound_design") is None or instance.component("bound_design") is not None:
        return
    if origin.sizes is None:
        remove_bounds(rebuilt)
    if rebuilt.component("epsilon") is not None:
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
    if not _needs_bounds(linear_origin(m)):
        return
    if m.mu.ub is None or m.mu.ub > LARGEST_MU:
        m.mu.setub(LARGEST_MU)
    for index, lower in _lower_bounds_of_f(linear_origin(m)).items():
        if m.f[index].lb is None:
            m.f[index].setlb(lower)


def _needs_bounds(origin: LinearOrigin) -> bool:
    """Return whether the program can be unstable, and its own optimum is sure to lie within the bounds."""
    problem = origin.normal
    if origin.lazy or problem.n <= _STABLE_UP_TO:
        return False
    if problem.sense is Sense.COST or problem.behaviour.epsilon > 0:
        return False
    return _feasible_mu(as_floats(problem.w)) <= _LARGEST_OPTIMUM


def _lower_bounds_of_f(origin: LinearOrigin) -> dict[Any, float]:
    w = as_floats(origin.normal.w)
    lower = np.zeros_like(w)
    lower[:, 1:] = -LARGEST_MU * w[:, :-1]
    return indexed(origin, lower)


def _feasible_mu(w: Array) -> float:
    """Return an upper bound on the least mu: what the constant mechanism f = max w(l) / l attains."""
    per_agent = w / np.arange(1, w.shape[1] + 1)
    with np.errstate(all="ignore"):
        return float(np.max(per_agent.max(axis=1) / per_agent.min(axis=1)))
