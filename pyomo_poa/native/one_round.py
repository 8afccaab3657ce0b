"""The guarantee of a mechanism after one round, with its proof: "After one round" in docs/method.md.

In floats, row generation finds lambda and theta. Neither is trusted: lambda is scaled up until it meets every
row, and theta gains resources until every agent's choice is a best response. In fractions, a simplex method
generates the same rows as its columns.
"""

import math
import threading
from fractions import Fraction

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.evaluation import degenerate_certificate
from pyomo_poa.native.one_round_generation import generate_rows
from pyomo_poa.native.one_round_simplex import solve_by_simplex
from pyomo_poa.support.threads import interruptibly
from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem

_MACHINE_EPSILON = 2.0**-52


def evaluate_one_round(problem: Problem) -> Solution:
    """Return the guarantee of `problem.f` after one round, with its proof."""
    certificate = degenerate_certificate(problem)
    if certificate is not None:
        return Solution(problem, certificate)
    if problem.exact:
        return Solution(problem, solve_by_simplex(problem.welfare, problem.mechanism))
    return Solution(problem, _solve_in_floats(problem.welfare, problem.mechanism))


def _solve_in_floats(w: Array, f: Array) -> Certificate:
    """Let HiGHS solve the program for w(1) = f(1) = 1, and make a proof of each side from its answer."""
    stop_requested = threading.Event()
    normal_lam, normal_theta = interruptibly(
        lambda: generate_rows(w / w[0], f / f[0], stop_requested), stop_requested.set
    )
    lam = normal_lam * (w[0] / f[0])
    theta = {resource_type: weight / w[0] for resource_type, weight in normal_theta.items()}

    lam = _scale_to_feasible(w, f, lam)
    mu = _guaranteed_mu(w, f, lam)
    theta = _remove_regrets(f, theta)
    return Certificate(
        claim="mechanism",
        lam=tuple(lam.tolist()),
        mu=mu,
        theta={(resource_type,): float(weight) for resource_type, weight in theta.items()},
        attained=_attained_mu(w, theta),
    )


def _rounding_of_row(n: int) -> float:
    """Return more than a row can lose, relative to its terms: it has one for each agent, and a few more."""
    return (n + 8) * _MACHINE_EPSILON


def _scale_to_feasible(w: Array, f: Array, lam: Array) -> Array:
    """Return the multiple of lambda that just meets the rows with no taker, which hold no mu.

    Among those with |O| = l, the tightest is that of the l agents with the least lambda.
    """
    least_deviations = f[0] * np.cumsum(np.sort(lam))
    factor = np.max(w / least_deviations) * (1 + _rounding_of_row(len(w)))
    return lam * factor


def _guaranteed_mu(w: Array, f: Array, lam: Array) -> float:
    """Return the mu with which lambda meets every row that has a taker, beyond any rounding."""
    rounding = _rounding_of_row(len(w))
    # The tables have a row for each |A| in 1..n, and a column for each |O| in 0..n.
    left_sides = one_round_rows.TightestTypes(w, f, lam).left_sides[1:]
    largest_utilities = np.maximum.accumulate(np.abs(np.r_[f, 0]))[1:]  # among f(1), ..., f(|A| + 1)
    term_sizes = lam.sum() * largest_utilities[:, np.newaxis] + np.r_[0, w]
    required_mus = (left_sides + rounding * term_sizes) / w[:, np.newaxis]

    mu = float(np.max(required_mus))
    if not math.isfinite(mu):
        raise PrecisionError("the rows overflow in floating point")
    return mu * (1 + rounding)


def _remove_regrets(f: Array, theta: dict[str, float]) -> dict[str, float]:
    """Return weights under which no agent gains by deviating.

    If rounding leaves an agent such a gain, a resource that it alone takes makes up for it.
    """
    n = len(f)
    regrets = [Fraction(0)] * n
    for resource_type, weight in theta.items():
        for agent, gain in enumerate(one_round_rows.gains(resource_type, f).tolist()):
            if gain:
                regrets[agent] -= Fraction(weight) * Fraction(gain)

    repaired_theta = dict(theta)
    for agent, regret in enumerate(regrets):
        if regret > 0:
            private_type = one_round_rows.single_agent_type(n, agent, "A")
            required_weight = Fraction(theta.get(private_type, 0)) + regret / Fraction(f[0])
            repaired_theta[private_type] = math.nextafter(float(required_weight), math.inf)
    return repaired_theta


def _attained_mu(w: Array, theta: dict[str, float]) -> Fraction:
    """Return the exact ratio, in the game of these weights, of the optimum to the welfare after the round."""
    welfare_by_load = [Fraction(value) for value in [0, *w.tolist()]]
    after_round = optimum = Fraction(0)
    for resource_type, weight in theta.items():
        takers, holders = one_round_rows.loads(resource_type)
        after_round += Fraction(weight) * welfare_by_load[takers]
        optimum += Fraction(weight) * welfare_by_load[holders]
    return optimum / after_round
