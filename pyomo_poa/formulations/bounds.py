"""Bounds that keep the simplex method stable on a large design program, and leave its optimum as it is.

Most f(j) hardly affect mu, so the program is highly degenerate. While f is free, HiGHS pivots among nearly
singular bases, and often ends with no answer. Any lower bound on f cures that. But f >= 0 can cut off the
optimum, and the rows of a welfare program bound f only in terms of mu:

    row (0, j - 1, 1):    f(j) >= w(j) - mu w(j - 1)

So we state mu <= LARGEST_MU, and with it f(j) >= -LARGEST_MU w(j - 1), which that row then implies. Whatever
constraints are added, the least mu stays the same or the model becomes infeasible. It never takes another
value. The programs for costs, and those with an epsilon, are stable as they are.

That argument needs our objective and our row. A user may change either, in a copy of the file or in an
instance, and then call a solver without us. So a bound is not a fixed number. Like a mutable Param, it is
evaluated whenever Pyomo reads it, and it is infinite unless the argument holds at that moment.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.numvalue import NumericValue
from pyomo.gdp import Disjunct
from pyomo.repn import generate_standard_repn

from pyomo_poa.formulations.origin import LinearOrigin, Model, linear_origin
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array, as_floats

LARGEST_MU = 1e4  # with wider bounds, SCIP often gives up on the program
_LARGEST_OPTIMUM = 1e3  # so that added constraints have room to raise mu tenfold
_STABLE_UP_TO = 15  # agents; the smallest program seen to fail has 24


def bound_design() -> pyo.BuildAction:
    """Return the component that bounds `mu` and `f` in a large design, and so keeps the simplex stable.

    It states mu <= 1e4, and the lower bounds on f that then follow from the rows. They lapse if the objective
    or those rows are changed. So they change no optimum, but a solver that you call yourself finds a model
    infeasible if its added constraints force a PoA below 1e-4.
    """
    return _DesignBounds()


def remove_design_bounds(model: Model) -> bool:
    """Remove the bounds of `bound_design` from a model and its blocks. Return whether it had any."""
    components = _design_bounds_in_use(model)
    for component in components:
        component.in_use = False
    return len(components) > 0


@contextmanager
def without_design_bounds(model: Model) -> Iterator[None]:
    """Lift the bounds of `bound_design` from a model and its blocks, for the length of a `with` block."""
    components = _design_bounds_in_use(model)
    for component in components:
        component.in_use = False
    try:
        yield
    finally:
        for component in components:
            component.in_use = True


def _design_bounds_in_use(model: Model) -> list["_DesignBounds"]:
    actions = model.component_objects(pyo.BuildAction)
    return [action for action in actions if isinstance(action, _DesignBounds) and action.in_use]


class _DesignBounds(pyo.BuildAction):
    """The component that gives `mu` and `f` their bounds, and says whether each still holds."""

    def __init__(self) -> None:
        super().__init__(rule=_state_nothing)
        self.in_use = False

    def construct(self, data: Any = None) -> None:
        super().construct()
        m = self.parent_block()
        origin = linear_origin(m)
        if not _needs_bounds(origin):
            return
        if not isinstance(m.component("mu"), pyo.Var) or not isinstance(m.component("f"), pyo.Var):
            return

        self.in_use = True
        if m.mu.ub is None:
            m.mu.setub(_UpperBoundOfMu(self))
        for k, j in _bases_and_loads(origin):
            f = m.f[origin.index_for(k, j)]
            if f.lb is None:
                f.setlb(_LowerBoundOfF(self, k, j))

    def upper_bound_of_mu(self) -> float:
        """Return LARGEST_MU, or infinity if that could change the optimum or serves no bound on f."""
        if not self._is_applicable():
            return math.inf
        m = self.parent_block()
        if not any(_has_our_row(m, k, j) for k, j in _bases_and_loads(linear_origin(m))):
            return math.inf
        return LARGEST_MU

    def lower_bound_of_f(self, k: int, j: int) -> float:
        """Return the bound on f(j) of basis k, or minus infinity if the model does not imply it."""
        m = self.parent_block()
        if not self._is_applicable() or not _has_our_row(m, k, j):
            return -math.inf
        largest_mu = m.mu.ub
        if largest_mu is None or largest_mu > LARGEST_MU:  # the user has stated another
            return -math.inf
        if j == 1:
            return 0.0
        return -LARGEST_MU * float(linear_origin(m).normalised.w[k - 1, j - 2])

    def _is_applicable(self) -> bool:
        m = self.parent_block()
        if not self.in_use or m is None or not _minimises_mu(m):
            return False
        # A transformation of a Disjunct would take its big M from the bounds, and that would outlast them.
        disjuncts = m.model().component_data_objects(Disjunct, active=True)
        return next(disjuncts, None) is None


class _Bound(NumericValue):
    """A number that Pyomo evaluates each time that it needs it, as it does a mutable Param."""

    def __init__(self, component: _DesignBounds) -> None:
        self.component = component

    def is_fixed(self) -> bool:
        return True

    def is_potentially_variable(self) -> bool:
        return False

    def __str__(self) -> str:
        return str(self())


class _UpperBoundOfMu(_Bound):
    def __call__(self, exception: bool = True) -> float:
        return self.component.upper_bound_of_mu()


class _LowerBoundOfF(_Bound):
    def __init__(self, component: _DesignBounds, k: int, j: int) -> None:
        super().__init__(component)
        self.k = k
        self.j = j

    def __call__(self, exception: bool = True) -> float:
        return self.component.lower_bound_of_f(self.k, self.j)


def _state_nothing(m: Model) -> None:
    """Serve as the rule that a BuildAction must have."""


def _bases_and_loads(origin: LinearOrigin) -> Iterator[tuple[int, int]]:
    for k in range(1, origin.problem.bases + 1):
        for j in range(1, origin.problem.n + 1):
            yield k, j


def _minimises_mu(m: Model) -> bool:
    objective = m.component("objective")
    if not isinstance(objective, pyo.Objective) or objective.is_indexed() or len(objective) == 0:
        return False
    return objective.active and objective.is_minimizing() and objective.expr is m.component("mu")


def _has_our_row(m: Model, k: int, j: int) -> bool:
    """Return whether the row (0, j - 1, 1) of basis k is active, and reads w(j) - mu w(j - 1) - f(j) <= 0."""
    origin = linear_origin(m)
    rows = m.component("row")
    index = origin.index_for(k, 0, j - 1, 1)
    if not isinstance(rows, pyo.Constraint) or index not in rows:
        return False
    row = rows[index]
    if not row.active or row.ub != 0:
        return False
    f = m.f[origin.index_for(k, j)]
    if f.fixed or m.mu.fixed:  # `fix` reads the bounds before the variable has its value
        return False

    w = origin.normalised.w[k - 1]
    our_terms = {id(f): -1.0}
    if j > 1:
        our_terms[id(m.mu)] = -float(w[j - 2])
    body = generate_standard_repn(row.body, quadratic=False)
    terms = dict(zip(map(id, body.linear_vars), body.linear_coefs, strict=True))
    return body.is_linear() and body.constant == float(w[j - 1]) and terms == our_terms


def _needs_bounds(origin: LinearOrigin) -> bool:
    """Return whether the program can be unstable, and its own optimum is sure to lie within the bounds."""
    problem = origin.normalised
    if origin.lazy or problem.n <= _STABLE_UP_TO:
        return False
    if problem.sense is Sense.COST or problem.behaviour.epsilon > 0:
        return False
    return _feasible_mu(as_floats(problem.w)) <= _LARGEST_OPTIMUM


def _feasible_mu(w: Array) -> float:
    """Return an upper bound on the least mu: what the constant mechanism f = max w(l) / l attains."""
    per_agent = w / np.arange(1, w.shape[1] + 1)
    with np.errstate(all="ignore"):
        return float(np.max(per_agent.max(axis=1) / per_agent.min(axis=1)))
