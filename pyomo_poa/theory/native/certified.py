"""The native solution of each program, by its name."""

from collections.abc import Callable

import numpy as np

from pyomo_poa import limits
from pyomo_poa.errors import PrecisionError
from pyomo_poa.theory.native.constant_tolls import design_constant
from pyomo_poa.theory.native.design import Solution, design
from pyomo_poa.theory.native.evaluation import evaluate
from pyomo_poa.theory.problem import Problem

CLOSE = 1e-10  # the relative gap beyond which we turn to fractions
_USABLE = 1e-6  # and beyond which we give no answer, if n is too large for them


def prove(program: str, problem: Problem) -> Solution:
    """Solve the full form of `design`, `constant-tolls`, `evaluate` or `primal`, with a certificate."""
    if program == "design":
        return design(problem)
    if program == "constant-tolls":
        return design_constant(problem)
    return Solution(problem, evaluate(problem))


def solve_certified(program: str, problem: Problem, exactly: Callable[[], Problem] | None = None) -> Solution:
    """As `prove`, but in fractions if floats leave the answer open. `exactly` restates the problem."""
    limit = limits.EXACT_DESIGN if program == "design" else limits.EXACT_EVALUATION
    affordable = problem.n <= limit
    try:
        with np.errstate(all="ignore"):
            found = prove(program, problem)
        if found.certificate.gap <= (CLOSE if affordable else _USABLE):
            return found
        cause = f"the bounds lie {found.certificate.gap:.0e} apart"
    except PrecisionError as error:
        cause = str(error)
    if problem.exact or not affordable:
        raise PrecisionError(
            f"floating point cannot settle this ({cause}), and fractions stop at n = {limit:,}"
        )
    return prove(program, exactly() if exactly else problem.in_fractions())
