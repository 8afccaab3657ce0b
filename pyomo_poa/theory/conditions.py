"""The assumptions of the paper's theorems. Each check names the first j that breaks one."""

from collections.abc import Callable

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import Array, is_exact
from pyomo_poa.theory.problem import Problem

_ROUNDING = 2.0**-49  # relative to the numbers compared


def first_fall(values: Array, floor: Array | float, size: Array | float) -> int | None:
    """The first position, from 1, at which `values` is below `floor` by more than rounding at `size`."""
    slack = 0 if is_exact(values) else _ROUNDING * np.abs(size)
    found = np.flatnonzero(values < floor - slack)
    return int(found[0]) + 1 if found.size else None


def _steps(w: Array) -> tuple[Array, Array, Array]:
    """For each j: the step up to w(j), the step before it, and the size of the numbers behind them."""
    step = np.diff(w, prepend=0)
    return step, np.concatenate([step[:1], step[:-1]]), np.maximum(w, w - step)


def _require(what: str, faults: dict[str, int | None]) -> None:
    found = [(j, condition) for condition, j in faults.items() if j is not None]
    if found:
        j, condition = min(found)
        raise InputError(f"{what} needs {condition}, which first fails at j = {j}")


def first_not_concave(w: Array) -> int | None:
    step, before, size = _steps(w)
    return first_fall(before, step, size)


def _concave_faults(w: Array) -> dict[str, int | None]:
    step, _, size = _steps(w)
    return {"a non-decreasing w": first_fall(step, 0, size), "a concave w": first_not_concave(w)}


def _first_rise(f: Array, size: Array | float) -> int | None:
    return first_fall(np.concatenate([f[:1], f[:-1]]), f, size)


def require_concave(w: Array, what: str) -> None:
    """Assumption 2: w is non-decreasing and concave."""
    _require(what, _concave_faults(w))


def require_reducible(w: Array, f: Array, what: str) -> None:
    """Theorem 2: Assumption 2, and with w(1) = f(1) = 1, a non-increasing f >= marginal contribution."""
    w, f = w / w[0], f / f[0]
    step, _, size = _steps(w)
    faults = {
        "a non-increasing f": _first_rise(f, size),
        "f(j) >= w(j) - w(j-1), with w(1) = f(1) = 1": first_fall(f, step, size),
    }
    _require(what, _concave_faults(w) | faults)


def holds(require: Callable[[Problem], object], problem: Problem) -> bool:
    try:
        require(problem)
    except InputError:
        return False
    return True


def _one_welfare_basis(problem: Problem, what: str) -> Array:
    if problem.bases > 1 or problem.sense is not Sense.WELFARE:
        raise InputError(f"{what} is for one welfare basis; use the full form")
    return problem.w[0]


def require_reduced_form(problem: Problem) -> None:
    """A concave w, and if there is a mechanism, one of those of Theorem 2."""
    what, f = "the reduced form", problem.mechanism
    w = _one_welfare_basis(problem, what)
    if f is None:
        require_concave(w, what)
    elif f[0] > 0:
        require_reducible(w, f, what)
    else:
        raise InputError(f"{what} needs f(1) > 0; with f(1) <= 0 the PoA is 0")


def require_covering_form(problem: Problem) -> None:
    w = _one_welfare_basis(problem, "the covering form")
    _require("the covering form", {"a constant w": first_fall(-np.abs(w - w[0]), 0, w[0])})


def require_non_negative(f: Array, what: str, *, non_increasing: bool = False) -> None:
    rise = _first_rise(f, f) if non_increasing else None
    _require(what, {"f >= 0": first_fall(f, 0, 0), "a non-increasing f": rise})


def require_convex(w: Array, f: Array, what: str) -> None:
    """Theorem 4: w is convex, and so non-decreasing, and f(j) >= f(1)."""
    step, before, size = _steps(w)
    faults = {
        "a convex w": first_fall(step, before, size),
        "f(j) >= f(1)": first_fall(f / f[0], 1, size / w[0]),
    }
    _require(what, faults)
