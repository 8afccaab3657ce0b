"""Optimal tolls that do not depend on the load, with their proof.

Agents pay f_k = nu t_k + sigma_k, so the toll is sigma_k / nu. For a fixed nu the bases come apart,
each a search over its own sigma_k. The worst of them gives a cut for the search over nu.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.native.cutting_planes import NON_NEGATIVE, Cut, Minimum, Theta, minimise
from pyomo_poa.native.design import with_tolls
from pyomo_poa.native.evaluation import Evaluation, add_rows, envelopes_of, unit
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.problem import Problem

_TIED_WITHIN = 16  # margins of rounding; both searches stop within a few


def design_constant(problem: Problem) -> Solution:
    """The best constant toll for each latency of a congestion game."""
    assert problem.t is not None
    t, envelopes = problem.t, envelopes_of(problem)
    number = Fraction if problem.exact else float
    walls = [{(k, 0, 0, basis.steepest()): Fraction(1)} for k, basis in enumerate(envelopes, 1)]
    trials: dict[Fraction, list[Minimum]] = {}  # for each nu that was tried, the best sigma of each basis

    def in_nu(theta: Theta) -> Cut:
        return add_rows(problem, theta, lambda k, j: Fraction(t[k - 1, j - 1]))

    def best_sigma(k: int, nu: Fraction) -> Minimum:
        def in_sigma(theta: Theta) -> Cut:
            cut = add_rows(problem, theta, lambda k, j: 1)
            return cut._replace(offset=cut.offset + nu * in_nu(theta).slope)

        def tightest(sigma: Fraction, _: int) -> Cut:
            _, triple = envelopes[k].worst(number(nu) * t[k] + number(sigma))
            return in_sigma({(k + 1, *triple): Fraction(1)})

        wall = in_sigma(walls[k])
        return minimise(tightest, NON_NEGATIVE, wall, wall.crossing(), envelopes[k].margin)

    def worst_basis(nu: Fraction, _: int) -> Cut:
        trials[nu] = [best_sigma(k, nu) for k in range(problem.bases)]
        return in_nu(max(trials[nu], key=lambda basis: basis.z).theta)

    wall = min(map(in_nu, walls), key=Cut.crossing)
    best = minimise(worst_basis, NON_NEGATIVE, wall, wall.crossing(), envelopes[0].margin)
    nu = best.y
    if nu <= 0:
        nu = _greatest_tied_nu(trials, best.z, envelopes[0].margin)
    if nu <= 0:
        raise InputError(
            f"no constant toll is optimal: the PoA only nears {float(-1 / best.z):.6g} as the tolls grow"
        )
    tolls = np.array([[number(basis.y / nu)] * problem.n for basis in trials[nu]])
    designed = with_tolls(problem, tolls)
    proof = Evaluation(designed, envelopes).solve()
    theta = unit(problem, best.theta)
    return Solution(designed, replace(proof, claim="optimal-constant", theta=theta, attained=-best.z))


def _greatest_tied_nu(trials: dict[Fraction, list[Minimum]], least_z: Fraction, margin: float) -> Fraction:
    """Return the greatest nu that was tried and is optimal but for rounding, or 0 if there is none.

    Where the PoA is flat in nu, a slope as small as a rounding error sends the search to nu = 0.
    """
    highest_tied_z = least_z + _TIED_WITHIN * Fraction(margin) * abs(least_z)
    tied = [nu for nu, bases in trials.items() if all(basis.z <= highest_tied_z for basis in bases)]
    return max(tied, default=Fraction(0))
