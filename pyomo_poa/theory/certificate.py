"""A PoA with its proof."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pyomo_poa.support.frozen import Frozen
from pyomo_poa.theory.number_types import Number, to_float
from pyomo_poa.theory.problem import Problem

Claim = Literal["mechanism", "optimal", "optimal-constant"]

_ROUNDING_PER_ROW = Fraction(1, 2**50)  # relative; more than a step along a chain of float weights can lose
_ROUNDING_STEPS_AFTER_CHAIN = 4  # for its two sums and their ratio


@dataclass(frozen=True, eq=False, repr=False)
class Certificate(Frozen):
    """A proof of a lower and an upper bound on mu = 1 / PoA.

    `lam` and `mu` are feasible for the linear program, so no game has a ratio worse than 1 / mu. `theta`
    is a dual solution: its weights on the rows (k, a, x, b) describe a game with the ratio 1 / `attained`.
    `claim` says whether such a game exists for this mechanism, for every mechanism, or for all constant
    tolls. For one round, there is a `lam` for each agent, and a row is the type of a resource.
    """

    claim: Claim
    lam: Number
    mu: Number
    theta: dict[Any, Number]
    attained: Number

    def __repr__(self) -> str:
        return f"<Certificate: claim={self.claim!r}, mu={float(self.mu):.12g}, rows={len(self.theta)}>"

    @property
    def degenerate(self) -> bool:
        """Whether nothing is guaranteed: a welfare PoA of 0, or an unbounded cost PoA."""
        return bool(self.attained in (0, math.inf))

    @property
    def poa(self) -> Number:
        """The PoA of the game that `theta` makes."""
        if self.attained == 0:
            return math.inf
        if self.attained == math.inf:
            return Fraction(0)
        # No PoA crosses 1. So only rounding can put the two proofs on either side of it.
        sides_straddle_one = (self.mu - 1) * (self.attained - 1) < 0
        if sides_straddle_one:
            return 1.0
        return 1 / self.attained

    @property
    def gap(self) -> float:
        """The distance between the two sides, relative to the answer, and at most 1."""
        if self.degenerate:
            return 0.0
        distance = abs(Fraction(self.mu) / Fraction(self.attained) - 1)
        return float(min(distance, Fraction(1)))

    def bounds(self) -> tuple[float, float]:
        """Return floats that contain the PoA. Neither crosses 1, which no PoA does."""
        if self.degenerate:
            return float(self.poa), float(self.poa)
        poa = Fraction(self.poa)
        guarantee = 1 / Fraction(self.mu)
        radius = abs(poa - guarantee)  # on both sides, so as to cover the rounding of the input too
        if isinstance(self.attained, float):  # a chain of rounded weights, which cancel only nearly
            radius += poa * (len(self.theta) + _ROUNDING_STEPS_AFTER_CHAIN) * _ROUNDING_PER_ROW

        lower = poa - radius
        upper = poa + radius
        if guarantee <= 1:
            upper = min(upper, Fraction(1))
        if guarantee >= 1:
            lower = max(lower, Fraction(1))
        return _round_outwards(lower, upper)


def _round_outwards(lower: Fraction, upper: Fraction) -> tuple[float, float]:
    """Return the nearest floats that enclose two bounds on a PoA."""
    float_lower = to_float(lower, "the PoA")
    if float_lower > lower:
        float_lower = math.nextafter(float_lower, 0)
    float_upper = to_float(upper, "the PoA")
    if float_upper < upper:
        float_upper = math.nextafter(float_upper, math.inf)
    return float_lower, float_upper


class Solution(NamedTuple):
    """A problem that has been solved, and the proof."""

    problem: Problem  # with the designed f, and any tolls
    certificate: Certificate
    ill_conditioned: bool = False  # optimal within the bounds, but visibly not the canonical mechanism
    binding_rows: tuple[
        tuple[Any, Any], ...
    ] = ()  # for each basis, by load: the a and the b of the row that set f
