"""The PoA of a given mechanism, with its proof: a program in lambda and mu alone."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.cutting_planes import NON_NEGATIVE, Cut, Theta, minimise
from pyomo_poa.native.envelope import Envelope
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import Number
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Row, terms


def envelopes_of(problem: Problem) -> list[Envelope]:
    return [Envelope(w, problem.sense, problem.bases, problem.tilt) for w in problem.w]


def add_rows(problem: Problem, theta: Theta, f: Callable[[int, int], Number]) -> Cut:
    """The exact sum of weighted rows, as a cut in the multiplier of f(k, j) and in z = sense * mu."""
    optimum = equilibrium = deviation = Fraction(0)
    tilt = problem.tilt
    for (k, a, x, b), weight in theta.items():
        row = terms(lambda j, k=k: Fraction(problem.w[k - 1, j - 1]), lambda j, k=k: f(k, j), a, x, b, tilt)
        optimum += weight * row.optimum
        equilibrium += weight * row.equilibrium
        deviation += weight * row.deviation
    return Cut(theta, problem.sense * optimum, problem.sense * deviation, equilibrium)


class Evaluation:
    """The rows of all bases under one mechanism, as cuts in lambda."""

    def __init__(self, problem: Problem, envelopes: Sequence[Envelope]) -> None:
        assert problem.f is not None
        self.problem, self.f, self.envelopes, self.sense = problem, problem.f, envelopes, int(problem.sense)
        walls = (self.cut((k, 0, 0, basis.steepest())) for k, basis in enumerate(envelopes, 1))
        self.wall = max(walls, key=lambda wall: self.sense * wall.crossing())
        self.margin = Fraction(envelopes[0].margin)

    def cut(self, row: Row) -> Cut:
        return add_rows(self.problem, {row: Fraction(1)}, lambda k, j: Fraction(self.f[k - 1, j - 1]))

    def guarantee(self, lam: Number) -> tuple[Number, Number, Row]:
        """The allowed lambda next to `lam`, the mu that it proves, and the row that sets mu."""
        limit = self.wall.crossing() * (1 + 2 * self.sense * self.margin)
        lam = max(lam, limit) if self.sense > 0 else max(min(lam, limit), Fraction(0))
        if not self.problem.exact:
            if lam and not 1e-290 < lam < 1e290:
                raise PrecisionError("the scales of the basis and the mechanism are too far apart")
            lam = float(lam)
        found = [basis.worst(f, lam) for basis, f in zip(self.envelopes, self.f, strict=True)]
        k = max(range(len(found)), key=lambda k: found[k][0])
        required_mu, triple = found[k]
        required_mu = (
            required_mu if self.problem.exact else float(required_mu + self.margin * abs(required_mu))
        )
        return lam, self.sense * required_mu, (k + 1, *triple)

    def solve(self) -> Certificate:
        proved = []

        def oracle(lam: Fraction, side: int) -> Cut:
            lam, mu, row = self.guarantee(lam * (1 + 4 * side * self.margin))
            proved.append((self.sense * mu, lam))
            return self.cut(row)

        bracket = (self.wall, self.cut((1, 1, 0, 0))) if self.sense > 0 else (NON_NEGATIVE, self.wall)
        best = minimise(oracle, *bracket, self.wall.crossing(), tolerance=self.envelopes[0].margin)
        required_mu, lam = min(proved)
        return Certificate(
            "mechanism", lam, self.sense * required_mu, unit(self.problem, best.theta), abs(best.z)
        )


def unit(problem: Problem, theta: Theta) -> Theta:
    """The weights, scaled so that the equilibrium has a welfare or cost of 1."""
    total = add_rows(problem, theta, lambda k, j: 0).weight
    return {row: weight / total for row, weight in theta.items()}


def evaluate(problem: Problem) -> Solution:
    """The PoA of `problem.f`. Several bases share one lambda and one mu."""
    return Solution(
        problem, degenerate_certificate(problem) or Evaluation(problem, envelopes_of(problem)).solve()
    )


def degenerate_certificate(problem: Problem) -> Certificate | None:
    """Agents shun a resource with a utility f(1) <= 0, and crowd one with any cost f(j) <= 0."""
    if (f := problem.f) is None:
        return None
    welfare = problem.sense is Sense.WELFARE
    found = np.argwhere((f[:, :1] if welfare else f) <= 0)
    if not len(found):
        return None
    k, j = (int(index) + 1 for index in found[0])
    row, mu = ((k, 0, 0, 1), math.inf) if welfare else ((k, j, 0, 0), 0)
    return Certificate("mechanism", 0, mu, {row: Fraction(1)}, mu)
