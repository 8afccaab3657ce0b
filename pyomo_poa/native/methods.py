"""Native solutions that are tight: in floats if those settle the answer, and otherwise in fractions."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import InputError, PrecisionError
from pyomo_poa.native.constant_tolls import design_constant
from pyomo_poa.native.design import design
from pyomo_poa.native.evaluation import evaluate
from pyomo_poa.native.one_round import evaluate_one_round
from pyomo_poa.support import limits
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

CLOSE = 1e-10  # the relative gap beyond which we turn to fractions
_USABLE = 1e-6  # and beyond which we give no answer, if n is too large for them


class NativeMethod(NamedTuple):
    solve: Callable[[Problem], Solution]
    exact_limit: int  # the largest n in fractions


EVALUATION = NativeMethod(evaluate, limits.EXACT_EVALUATION)
DESIGN = NativeMethod(design, limits.EXACT_DESIGN)
EPSILON_DESIGN = NativeMethod(design, limits.EXACT_EPSILON_DESIGN)
ONE_ROUND_EVALUATION = NativeMethod(evaluate_one_round, limits.EXACT_ONE_ROUND)
CONSTANT_TOLLS = NativeMethod(design_constant, limits.EXACT_EVALUATION)


def solve_certified(
    method: NativeMethod, problem: Problem, exactly: Callable[[], Problem] | None = None
) -> Solution:
    """The solution and its certificate. If fractions are needed, `exactly` gives the problem in them."""
    affordable = problem.n <= method.exact_limit
    try:
        with np.errstate(all="ignore"):
            found = method.solve(problem)
        if found.certificate.gap <= (CLOSE if affordable else _USABLE):
            return found
        cause = f"the bounds lie {found.certificate.gap:.0e} apart"
    except PrecisionError as error:
        cause = str(error)
    if problem.exact or not affordable:
        raise PrecisionError(
            f"floating point cannot settle this ({cause}), and fractions stop at n = {method.exact_limit:,}"
        )
    if exactly is not None:
        with suppress(InputError):  # the fractions as typed are too long; the stored floats are not
            return method.solve(exactly())
    return method.solve(problem.in_fractions())
