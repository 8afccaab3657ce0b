"""The assumptions of the paper's theorems. Each check names the first j that breaks one."""

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.theory.numbers import Array, is_exact
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Sense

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


def allows(form: str, problem: Problem) -> bool:
    """Whether the problem, with any mechanism that it has, meets the conditions of a form."""
    try:
        require_form(form, problem)
    except InputError:
        return False
    return True


def require_form(form: str, problem: Problem) -> None:
    """Refuse the reduced or the covering form outside its conditions."""
    if form in ("full", "primal"):
        return
    what, w, f = f"the {form} form", problem.w[0], problem.mechanism
    if problem.bases > 1 or problem.sense is not Sense.WELFARE:
        raise InputError(f"{what} is for one welfare basis; use the full form")
    if form == "covering":
        _require(what, {"a constant w": first_fall(-np.abs(w - w[0]), 0, w[0])})
    elif f is not None and f[0] > 0:
        require_reducible(w, f, what)
    elif f is None:
        require_concave(w, what)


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
