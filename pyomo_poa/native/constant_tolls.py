"""Optimal tolls that do not depend on the load, with their proof.

Agents pay f_k = nu t_k + sigma_k, so the toll is sigma_k / nu. Two searches by cutting planes are nested, and
both minimise z = -mu. For a fixed nu the bases come apart, each a search over its own sigma_k. The worst of
them gives a cut for the search over nu.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.native.cutting_planes import NON_NEGATIVE, Cut, Minimum, Theta, minimise
from pyomo_poa.native.design import with_tolls
from pyomo_poa.native.envelope import Envelope, envelopes_of
from pyomo_poa.native.evaluation import Evaluation, exact_entry, normalise_weights, sum_rows
from pyomo_poa.theory.certificate import Solution
from pyomo_poa.theory.number_types import Array, Number
from pyomo_poa.theory.problem import Problem

_TIED_WITHIN = 16  # margins of rounding; both searches stop within a few


def design_constant_tolls(problem: Problem) -> Solution:
    """Return the best constant toll for each latency of a congestion game, with its proof."""
    assert problem.game_class.has_latencies
    envelopes = envelopes_of(problem)
    search = _NestedSearch(problem, envelopes)
    minimum = search.minimise_over_nu()

    nu = minimum.y
    if nu <= 0:
        nu = search.greatest_tied_nu(minimum.z)
    if nu <= 0:
        raise InputError(
            f"no constant toll is optimal: the PoA approaches {float(-1 / minimum.z):.6g} as the tolls grow, "
            "but never reaches it"
        )

    # The guarantee is that of the tolls as they are stored. The search proves that none do better.
    designed_problem = with_tolls(problem, search.tolls_at(nu))
    certificate = replace(
        Evaluation(designed_problem, envelopes).solve(),
        claim="optimal-constant",
        theta=normalise_weights(problem, minimum.theta),
        attained=-minimum.z,
    )
    return Solution(designed_problem, certificate)


class _NestedSearch:
    """The search over nu, and within it those over each sigma_k. The bases k are counted from 1."""

    def __init__(self, problem: Problem, envelopes: list[Envelope]) -> None:
        self._problem = problem
        self._t = problem.stated_bases
        self._envelopes = dict(enumerate(envelopes, 1))
        self._margin = envelopes[0].arithmetic.margin
        # The tightest row (0, 0, b) of each basis holds no mu, and bounds nu and sigma_k from above.
        self._feasibility_rows = {
            k: {(k, 0, 0, envelope.steepest_load()): Fraction(1)} for k, envelope in self._envelopes.items()
        }
        self._sigma_minima: dict[Fraction, list[Minimum]] = {}  # of each basis, for each nu that was tried

    def minimise_over_nu(self) -> Minimum:
        """Return the best nu, as y, with its z and the proof."""
        feasibility_cuts = [self._cut_in_nu(theta) for theta in self._feasibility_rows.values()]
        feasibility_cut = min(feasibility_cuts, key=Cut.y_limit)
        return minimise(
            self._tightest_cut_in_nu,
            falling=NON_NEGATIVE,
            rising=feasibility_cut,
            start=feasibility_cut.y_limit(),
            tolerance=self._margin,
        )

    def greatest_tied_nu(self, least_z: Fraction) -> Fraction:
        """Return the greatest nu that was tried and is optimal but for rounding, or 0 if there is none.

        Where the PoA is flat in nu, a slope as small as a rounding error sends the search to nu = 0.
        """
        highest_tied_z = least_z + _TIED_WITHIN * Fraction(self._margin) * abs(least_z)
        greatest_nu = Fraction(0)
        for nu, minima in self._sigma_minima.items():
            if all(minimum.z <= highest_tied_z for minimum in minima):
                greatest_nu = max(greatest_nu, nu)
        return greatest_nu

    def tolls_at(self, nu: Fraction) -> Array:
        """Return the best tolls for a nu that was tried: one basis a row, and the same at each load."""
        tolls = [self._to_number(minimum.y / nu) for minimum in self._sigma_minima[nu]]
        return np.array([[toll] * self._problem.n for toll in tolls])

    def _tightest_cut_in_nu(self, nu: Fraction, _direction: int) -> Cut:
        """Find the best sigma_k of each basis at this nu, and return the cut that the worst basis proves."""
        minima = [self._minimise_over_sigma(k, nu) for k in self._envelopes]
        self._sigma_minima[nu] = minima
        worst_minimum = max(minima, key=lambda minimum: minimum.z)
        return self._cut_in_nu(worst_minimum.theta)

    def _minimise_over_sigma(self, k: int, nu: Fraction) -> Minimum:
        """Return the best sigma_k at this nu, as y, with its z and the proof."""

        def tightest_cut(sigma: Fraction, _direction: int) -> Cut:
            f = self._to_number(nu) * self._t[k - 1] + self._to_number(sigma)
            _, triple = self._envelopes[k].required_mu(f)
            return self._cut_in_sigma({(k, *triple): Fraction(1)}, nu)

        feasibility_cut = self._cut_in_sigma(self._feasibility_rows[k], nu)
        return minimise(
            tightest_cut,
            falling=NON_NEGATIVE,
            rising=feasibility_cut,
            start=feasibility_cut.y_limit(),
            tolerance=self._margin,
        )

    def _cut_in_nu(self, theta: Theta) -> Cut:
        """Return the sum of weighted rows as a cut in nu, without its term in sigma."""
        return sum_rows(self._problem, theta, f=partial(exact_entry, self._t))

    def _cut_in_sigma(self, theta: Theta, nu: Fraction) -> Cut:
        """Return the sum of weighted rows of one basis as a cut in its sigma, at a fixed nu."""
        cut = sum_rows(self._problem, theta, f=lambda k, j: 1)
        term_in_nu = nu * self._cut_in_nu(theta).slope
        return cut._replace(offset=cut.offset + term_in_nu)

    def _to_number(self, value: Fraction) -> Number:
        """Return a value of the search in the problem's own kind of number."""
        if self._problem.exact:
            return value
        return float(value)
