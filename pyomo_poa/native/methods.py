"""Native solutions that are tight: in floats if those are accurate enough, and otherwise in fractions."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import InputError, PrecisionError
from pyomo_poa.native.constant_tolls import design_constant_tolls
from pyomo_poa.native.design import design_natively
from pyomo_poa.native.evaluation import evaluate_natively
from pyomo_poa.native.one_round import evaluate_one_round
from pyomo_poa.support import limits
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

_TIGHT_GAP = 1e-10  # the relative gap beyond which we turn to fractions
_USABLE_GAP = 1e-6  # and beyond which we give no answer, if n is too large for them


class NativeMethod(NamedTuple):
    """A way to solve one program, in whichever kind of number the problem holds."""

    solve: Callable[[Problem], Solution]
    exact_limit: int  # the largest n in fractions


EVALUATION = NativeMethod(evaluate_natively, limits.EXACT_EVALUATION)
DESIGN = NativeMethod(design_natively, limits.EXACT_DESIGN)
EPSILON_DESIGN = NativeMethod(design_natively, limits.EXACT_EPSILON_DESIGN)
ONE_ROUND_EVALUATION = NativeMethod(evaluate_one_round, limits.EXACT_ONE_ROUND)
CONSTANT_TOLLS = NativeMethod(design_constant_tolls, limits.EXACT_EVALUATION)


def solve_certified(
    method: NativeMethod, problem: Problem, make_exact_problem: Callable[[], Problem] | None = None
) -> Solution:
    """Return a solution with a tight certificate, or raise PrecisionError.

    If floats are too coarse, the problem is solved again in fractions. `make_exact_problem` reads those
    from the user's input. Without it, they are the floats as they are stored.
    """
    fractions_are_affordable = problem.n <= method.exact_limit
    if fractions_are_affordable:
        gap_tolerance = _TIGHT_GAP
    else:
        gap_tolerance = _USABLE_GAP

    try:
        return _solve_within(method, problem, gap_tolerance)
    except PrecisionError as error:
        cause = str(error)
    if problem.exact or not fractions_are_affordable:
        raise PrecisionError(
            f"floating point is not accurate enough for this problem ({cause}), "
            f"and exact fractions are limited to n = {method.exact_limit:,}"
        )

    if make_exact_problem is not None:
        with suppress(InputError):  # the fractions as typed are too long; the stored floats are not
            return method.solve(make_exact_problem())
    return method.solve(problem.in_fractions())


def _solve_within(method: NativeMethod, problem: Problem, gap_tolerance: float) -> Solution:
    """Solve the problem as it stands, and raise PrecisionError if its bounds lie too far apart."""
    with np.errstate(all="ignore"):  # an overflow shows in the result, which the methods check
        solution = method.solve(problem)
    gap = solution.certificate.gap
    if gap <= gap_tolerance:
        return solution
    raise PrecisionError(f"the bounds lie {gap:.0e} apart")
