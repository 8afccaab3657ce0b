"""The assumptions of the paper's theorems. Each check names the first j that breaks one.

A check's `what` is that which needs the assumption, as the subject of the error.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array, is_exact
from pyomo_poa.theory.problem import Problem

_ROUNDING = 2.0**-49  # relative to the numbers compared

# For each condition, in words, the first load at which it fails, or None if it holds.
_Failures = dict[str, int | None]


def holds(require: Callable[[Problem], object], problem: Problem) -> bool:
    """Return whether a problem passes a check, in place of raising."""
    try:
        require(problem)
    except InputError:
        return False
    return True


def require_reduced_form(problem: Problem) -> None:
    """Raise InputError unless w is concave, and any mechanism is one of those of Theorem 2."""
    what = "the reduced form"
    w = _single_welfare_basis(problem, what)
    f = problem.mechanism
    if f is None:
        require_concave(w, what)
    elif f[0] > 0:
        require_reducible(w, f, what)
    else:
        raise InputError(f"{what} needs f(1) > 0; with f(1) <= 0 the PoA is 0")


def require_covering_form(problem: Problem) -> None:
    """Raise InputError unless w is constant."""
    what = "the covering form"
    w = _single_welfare_basis(problem, what)
    distances = np.abs(w - w[0])
    _raise_first_failure(what, {"a constant w": _first_load_below(-distances, 0, magnitude=w[0])})


def require_concave(w: Array, what: str) -> None:
    """Raise InputError unless w meets Assumption 2: it is non-decreasing and concave."""
    _raise_first_failure(what, _concavity_failures(w))


def require_reducible(w: Array, f: Array, what: str) -> None:
    """Raise InputError unless Theorem 2 applies.

    It needs Assumption 2, and with w(1) = f(1) = 1, a non-increasing f >= marginal contribution.
    """
    w = w / w[0]
    f = f / f[0]
    steps = _steps_of(w)
    failures = _concavity_failures(w)
    failures["a non-increasing f"] = _first_rise(f, magnitude=steps.magnitude)
    failures["f(j) >= w(j) - w(j-1), with w(1) = f(1) = 1"] = _first_load_below(
        f, steps.current, magnitude=steps.magnitude
    )
    _raise_first_failure(what, failures)


def require_convex(w: Array, f: Array, what: str) -> None:
    """Raise InputError unless Theorem 4 applies: w is convex, and so non-decreasing, and f(j) >= f(1)."""
    steps = _steps_of(w)
    failures = {
        "a convex w": _first_load_below(steps.current, steps.previous, magnitude=steps.magnitude),
        "f(j) >= f(1)": _first_load_below(f / f[0], 1, magnitude=steps.magnitude / w[0]),
    }
    _raise_first_failure(what, failures)


def require_non_negative(f: Array, what: str, *, non_increasing: bool = False) -> None:
    """Raise InputError if f is negative anywhere, or with `non_increasing`, if it rises."""
    failures = {"f >= 0": _first_load_below(f, 0, magnitude=0)}
    if non_increasing:
        failures["a non-increasing f"] = _first_rise(f, magnitude=f)
    _raise_first_failure(what, failures)


def first_not_concave(w: Array) -> int | None:
    """Return the first load at which w rises by more than at the load before, or None."""
    steps = _steps_of(w)
    return _first_load_below(steps.previous, steps.current, magnitude=steps.magnitude)


class _Steps(NamedTuple):
    """The increments of a basis, for each load j."""

    current: Array  # w(j) - w(j-1)
    previous: Array  # the step before that; at j = 1, the same step
    magnitude: Array  # the greater of w(j) and w(j-1), which sets the step's rounding error


def _steps_of(w: Array) -> _Steps:
    steps = np.diff(w, prepend=0)
    return _Steps(current=steps, previous=_at_previous_load(steps), magnitude=np.maximum(w, w - steps))


def _at_previous_load(values: Array) -> Array:
    """Return the value at j - 1 for each j. The first load, which has none before it, keeps its own."""
    return np.concatenate([values[:1], values[:-1]])


def _concavity_failures(w: Array) -> _Failures:
    steps = _steps_of(w)
    return {
        "a non-decreasing w": _first_load_below(steps.current, 0, magnitude=steps.magnitude),
        "a concave w": first_not_concave(w),
    }


def _first_rise(f: Array, *, magnitude: Array | float) -> int | None:
    """Return the first load j with f(j) > f(j-1) beyond rounding, or None."""
    return _first_load_below(_at_previous_load(f), f, magnitude=magnitude)


def _first_load_below(values: Array, floor: Array | float, *, magnitude: Array | float) -> int | None:
    """Return the first load at which the values are below the floor, or None.

    In floats they must be so by more than the rounding of numbers of this magnitude.
    """
    if not is_exact(values):
        floor = floor - _ROUNDING * np.abs(magnitude)
    positions = np.flatnonzero(values < floor)
    if positions.size == 0:
        return None
    return int(positions[0]) + 1


def _raise_first_failure(what: str, failures: _Failures) -> None:
    """Raise InputError for the condition that fails at the least load, if any does."""
    failed = [(j, condition) for condition, j in failures.items() if j is not None]
    if failed:
        j, condition = min(failed)
        raise InputError(f"{what} needs {condition}, which first fails at j = {j}")


def _single_welfare_basis(problem: Problem, what: str) -> Array:
    """Return the problem's w, or raise InputError if it has several bases or is for costs."""
    if problem.bases > 1 or problem.sense is not Sense.WELFARE:
        raise InputError(f"{what} needs one welfare basis; use the full form")
    return problem.w[0]
