"""A PoA with its proof."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pyomo_poa.support.frozen import Frozen
from pyomo_poa.theory.numbers import Number, to_float
from pyomo_poa.theory.problem import Problem

Claim = Literal["mechanism", "optimal", "optimal-constant"]


@dataclass(frozen=True, eq=False, repr=False)
class Certificate(Frozen):
    """Two proofs that pin down mu = 1 / PoA from both sides.

    With `lam` and `mu`, the mechanism meets every row: no game is worse than 1 / mu. The weights
    `theta`, on rows (k, a, x, b), make a game as bad as 1 / `attained`. `claim` says for whom:
    for this mechanism, for every mechanism, or for all constant tolls. After one round, there is a
    `lam` for each agent, and a row is a resource's type.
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
        if self.degenerate:
            return math.inf if self.attained == 0 else Fraction(0)
        crossed = (self.mu - 1) * (self.attained - 1) < 0  # by rounding alone
        return 1.0 if crossed else 1 / self.attained

    @property
    def gap(self) -> float:
        """The distance between the two sides, relative to the answer."""
        if self.degenerate:
            return 0.0
        return float(min(abs(Fraction(self.mu) / Fraction(self.attained) - 1), Fraction(1)))

    def bounds(self) -> tuple[float, float]:
        """Floats that contain the PoA. Neither crosses 1, which no PoA does."""
        if self.degenerate:
            return float(self.poa), float(self.poa)
        poa, guarantee = Fraction(self.poa), 1 / Fraction(self.mu)
        radius = abs(poa - guarantee)  # on both sides, so as to cover the rounding of the input too
        if isinstance(self.attained, float):  # a chain of rounded weights
            radius += poa * (len(self.theta) + 4) / 2**50
        least, most = poa - radius, poa + radius
        least, most = (least, min(most, Fraction(1))) if guarantee <= 1 else (least, most)
        least, most = (max(least, Fraction(1)), most) if guarantee >= 1 else (least, most)
        lower, upper = to_float(least, "the PoA"), to_float(most, "the PoA")
        return (
            lower if lower <= least else math.nextafter(lower, 0),
            upper if upper >= most else math.nextafter(upper, math.inf),
        )


class Solution(NamedTuple):
    problem: Problem  # with the designed f, and any tolls
    certificate: Certificate
    ill_conditioned: bool = False  # optimal within the bounds, but visibly not the canonical mechanism
    caps: tuple[tuple[Any, Any], ...] = ()  # for each basis, by load: the a and the b of the row that set f
