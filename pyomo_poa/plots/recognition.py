"""Which mechanism or toll a Result holds. It keeps the values, and not the name that they came from."""

import numpy as np

from pyomo_poa.errors import PoaError
from pyomo_poa.guarantees.result import Result
from pyomo_poa.problems.payoff_rows import payoffs_from_argument, with_payoffs
from pyomo_poa.theory.mechanisms import MECHANISMS, OPTIMAL, TOLLS
from pyomo_poa.theory.problem import Problem

_NAME_BY_CLAIM = {"optimal": OPTIMAL, "optimal-constant": "optimal constant tolls"}
_TOLERANCE = 1e-9  # relative


def names_of_mechanism(result: Result) -> list[str]:
    """Return the name of a design, or else those of all built-in mechanisms or tolls with these values."""
    if result.certificate.claim in _NAME_BY_CLAIM:
        return [_NAME_BY_CLAIM[result.certificate.claim]]
    design_label = result.problem.behaviour.concept.design_label
    if design_label is not None and result.equilibrium_poa is not None:
        return [design_label]

    problem = result.problem.in_floats()
    if problem.game_class.has_latencies:
        built_in = TOLLS
    else:
        built_in = MECHANISMS
    names = [name for name in built_in if name != OPTIMAL and _has_payoffs_of(problem, name)]
    if not names and _has_payoffs_of(problem, OPTIMAL):  # last, since it takes a design
        return [OPTIMAL]
    return names


def _has_payoffs_of(problem: Problem, name: str) -> bool:
    """Return whether the problem's mechanism or toll is the built-in one of this name."""
    bases = problem.without_mechanism()
    payoffs = payoffs_from_argument(name, problem.game_class, problem.bases)
    try:
        named = with_payoffs(bases, payoffs, make_exact_problem=bases.in_fractions)
    except PoaError:  # these bases have no such mechanism
        return False
    return bool(np.allclose(problem.mechanism, named.mechanism, rtol=_TOLERANCE, atol=0))
