"""From what a user passes to a validated Problem."""

from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.theory import bases, mechanisms
from pyomo_poa.theory.numbers import loads
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Sense


def make_problem(
    basis: Any, mechanism: Any = None, n: int | None = None, exact: bool = False, sense: Sense = Sense.WELFARE
) -> Problem:
    """A welfare or cost problem. `basis` may be a Problem, whose mechanism is then the default."""
    stored = False
    if isinstance(basis, Problem):
        if basis.sense is not sense:
            hint = "; see `tolls`, or evaluate_costs and design_costs" * (sense is Sense.WELFARE)
            raise InputError(
                f"expected a {sense.name.lower()} problem, not a {basis.sense.name.lower()} one{hint}"
            )
        basis, mechanism, stored = (
            _rows(basis.w),
            _rows(basis.f) if mechanism is None else mechanism,
            basis.rounded,
        )
    w, rounded = bases.resolve(basis, n, "w" if sense is Sense.WELFARE else "c", bases.WELFARE, exact)
    problem = Problem(w, sense=sense, rounded=rounded or stored)
    return problem if mechanism is None else mechanisms.with_mechanism(problem, mechanism)


def congestion_problem(latency: Any, toll: Any = None, n: int | None = None, exact: bool = False) -> Problem:
    """A congestion game: the cost is j t(j), and an agent pays t(j) + toll(j)."""
    if isinstance(latency, Problem):
        if latency.t is None:
            raise InputError("expected latencies, not a welfare or cost basis")
        latency, toll = _rows(latency.t), _rows(latency.tolls) if toll is None else toll
    t, rounded = bases.resolve(latency, n, "t", bases.LATENCY, exact)
    with np.errstate(over="ignore"):
        cost = t * loads(t.shape[1], exact)
    if not exact and not np.isfinite(cost).all():
        raise InputError("the cost j t(j) is outside the range of floating point")
    problem = Problem(cost, sense=Sense.COST, t=t, rounded=rounded)
    return mechanisms.with_toll(problem, "none" if toll is None else toll)


def remake_problem(given: Any, mechanism: Any = None, n: int | None = None, exact: bool = False) -> Problem:
    """A Problem of any kind under this mechanism or toll. Anything else is a welfare basis."""
    if not isinstance(given, Problem):
        return make_problem(given, mechanism, n, exact)
    if given.t is not None:
        return congestion_problem(given, mechanism, n, exact)
    return make_problem(given, mechanism, n, exact, given.sense)


def _rows(table: Any) -> Any:
    return None if table is None else list(table)
