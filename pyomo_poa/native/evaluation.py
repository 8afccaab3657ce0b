"""The PoA of a given mechanism, with its proof: a program in lambda and mu alone.

Each row is a cut in y = lambda and z = sense * mu. The envelopes find the tightest row at any lambda, and
the cutting planes find the best lambda.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.cutting_planes import NON_NEGATIVE, Cut, Theta, minimise
from pyomo_poa.native.envelope import Envelope, envelopes_of
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array, Number
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Row, terms

# The range in which a float lambda keeps its digits, with room for the products in a row.
_SMALLEST_LAMBDA = 1e-290
_LARGEST_LAMBDA = 1e290


def evaluate_natively(problem: Problem) -> Solution:
    """Return the PoA of `problem.f`, with its proof. Several bases share one lambda and one mu."""
    certificate = degenerate_certificate(problem)
    if certificate is None:
        certificate = Evaluation(problem, envelopes_of(problem)).solve()
    return Solution(problem, certificate)


def degenerate_certificate(problem: Problem) -> Certificate | None:
    """Return the proof that the mechanism guarantees nothing, or None if it guarantees something.

    Agents shun a resource with a utility f(1) <= 0, and crowd one with any cost f(j) <= 0.
    """
    if problem.f is None:
        return None
    if problem.sense is Sense.WELFARE:
        positions = np.argwhere(problem.f[:, :1] <= 0)
    else:
        positions = np.argwhere(problem.f <= 0)
    if len(positions) == 0:
        return None

    k, j = (positions[0] + 1).tolist()
    if problem.sense is Sense.WELFARE:
        row = (k, 0, 0, 1)
        mu = math.inf
    else:
        row = (k, j, 0, 0)
        mu = 0
    return Certificate(claim="mechanism", lam=0, mu=mu, theta={row: Fraction(1)}, attained=mu)


class FeasiblePoint(NamedTuple):
    """A lambda and a mu with which the mechanism meets every row."""

    lam: Number
    mu: Number
    tightest_row: Row


class Evaluation:
    """The rows of all bases under one mechanism, as cuts in lambda."""

    def __init__(self, problem: Problem, envelopes: Sequence[Envelope]) -> None:
        assert problem.f is not None
        self._problem = problem
        self._f = problem.f
        self._envelopes = envelopes
        self._sense = int(problem.sense)
        self._margin = Fraction(envelopes[0].arithmetic.margin)

        # The rows (0, 0, b) hold no mu. They bound lambda from below for welfare, and from above for costs.
        cuts = [self._cut_of((k, 0, 0, envelope.steepest_load())) for k, envelope in enumerate(envelopes, 1)]
        self._feasibility_cut = max(cuts, key=lambda cut: self._sense * cut.y_limit())
        # That bound, with room for the rounding of lambda to a float.
        self._lambda_limit = self._feasibility_cut.y_limit() * (1 + 2 * self._sense * self._margin)

    def solve(self) -> Certificate:
        """Search for the best lambda, and return the proofs of both sides."""
        guarantees = []

        def tightest_cut(lam: Fraction, direction: int) -> Cut:
            # The nudge is larger than the rounding of lambda to a float, and so sets its direction.
            guarantee = self.guarantee_near(lam * (1 + 4 * direction * self._margin))
            guarantees.append(guarantee)
            return self._cut_of(guarantee.tightest_row)

        if self._problem.sense is Sense.WELFARE:
            falling = self._feasibility_cut
            rising = self._cut_of((1, 1, 0, 0))
        else:
            falling = NON_NEGATIVE
            rising = self._feasibility_cut
        minimum = minimise(
            tightest_cut,
            falling=falling,
            rising=rising,
            start=self._feasibility_cut.y_limit(),
            tolerance=self._envelopes[0].arithmetic.margin,
        )

        best = min(guarantees, key=lambda guarantee: (self._sense * guarantee.mu, guarantee.lam))
        return Certificate(
            claim="mechanism",
            lam=best.lam,
            mu=best.mu,
            theta=normalise_weights(self._problem, minimum.theta),
            attained=abs(minimum.z),
        )

    def guarantee_near(self, lam: Number) -> FeasiblePoint:
        """Return the best mu at the feasible lambda that is nearest to `lam`."""
        lam = self._nearest_feasible(lam)
        required_mus = []
        triples = []
        for envelope, f in zip(self._envelopes, self._f, strict=True):
            required_mu, triple = envelope.required_mu(f, lam)
            required_mus.append(required_mu)
            triples.append(triple)

        required_mu = max(required_mus)
        worst_basis = required_mus.index(required_mu)
        if not self._problem.exact:
            required_mu = float(required_mu + self._margin * abs(required_mu))
        row = (worst_basis + 1, *triples[worst_basis])
        return FeasiblePoint(lam=lam, mu=self._sense * required_mu, tightest_row=row)

    def _nearest_feasible(self, lam: Number) -> Number:
        """Return the lambda nearest to `lam` that meets the rows (0, 0, b), even after it is rounded."""
        if self._problem.sense is Sense.WELFARE:
            lam = max(lam, self._lambda_limit)
        else:
            lam = max(min(lam, self._lambda_limit), Fraction(0))
        if self._problem.exact:
            return lam
        if lam != 0 and not _SMALLEST_LAMBDA < lam < _LARGEST_LAMBDA:
            raise PrecisionError("the scales of the basis and the mechanism are too far apart")
        return float(lam)

    def _cut_of(self, row: Row) -> Cut:
        return sum_rows(self._problem, {row: Fraction(1)}, f=partial(exact_entry, self._f))


def exact_entry(table: Array, k: int, j: int) -> Fraction:
    """Return the value that a table stores for the basis k and the load j, both counted from 1."""
    return Fraction(table[k - 1, j - 1])


def sum_rows(problem: Problem, theta: Theta, f: Callable[[int, int], Number]) -> Cut:
    """Return the exact sum of weighted rows, as a cut in the multiplier of f(k, j) and in z = sense * mu."""
    optimum = equilibrium = deviation = Fraction(0)
    tilt = problem.tilt
    for (k, a, x, b), weight in theta.items():
        row = terms(w=partial(exact_entry, problem.w, k), f=partial(f, k), a=a, x=x, b=b, tilt=tilt)
        optimum += weight * row.optimum
        equilibrium += weight * row.equilibrium
        deviation += weight * row.deviation
    return Cut(
        theta=theta, offset=problem.sense * optimum, slope=problem.sense * deviation, z_factor=equilibrium
    )


def normalise_weights(problem: Problem, theta: Theta) -> Theta:
    """Return the weights, scaled so that the equilibrium has a welfare or cost of 1."""
    equilibrium = sum_rows(problem, theta, f=lambda k, j: 0).z_factor
    return {row: weight / equilibrium for row, weight in theta.items()}
