"""Cutting planes in one variable, in fractions: the least of a maximum of lines."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from pyomo_poa.errors import PrecisionError
from pyomo_poa.theory.rows import Row

Theta = dict[Row, Fraction]

_CUTS = 1000


class Cut(NamedTuple):
    """The rows of `theta`, added up: offset + slope * y <= weight * z. With no weight it is a wall."""

    theta: Theta
    offset: Fraction
    slope: Fraction
    weight: Fraction

    def crossing(self, z: Fraction = Fraction(0)) -> Fraction:
        return (self.weight * z - self.offset) / self.slope


NON_NEGATIVE = Cut({}, Fraction(0), Fraction(-1), Fraction(0))


class Minimum(NamedTuple):
    y: Fraction
    z: Fraction
    theta: Theta  # proves that no y does better than z


def minimise(
    oracle: Callable[[Fraction, int], Cut], falling: Cut, rising: Cut, start: Fraction, tolerance: float
) -> Minimum:
    """Minimise z over y, between a cut that falls and one that rises. Ties go to the greatest y.

    `oracle(y, side)` gives the tightest cut at y. If it must round y, it rounds towards `side`,
    where the cuts are flatter.
    """
    y, z = start, None
    for _ in range(_CUTS):
        side = 1 if -falling.slope * rising.weight > rising.slope * falling.weight else -1
        cut = oracle(y, side)
        if z is not None and cut.offset + cut.slope * y <= cut.weight * (z + Fraction(tolerance) * abs(z)):
            break
        falling, rising = (falling, cut) if cut.slope > 0 else (cut, rising)
        up, down = rising.slope, -falling.slope
        z = (up * falling.offset + down * rising.offset) / (up * falling.weight + down * rising.weight)
        y, previous = rising.crossing(z), y
        if y == previous:
            break
    else:
        raise PrecisionError(f"the cutting planes did not settle in {_CUTS} rounds")
    theta: Theta = {}
    for factor, part in ((rising.slope, falling), (-falling.slope, rising)):
        for row, weight in part.theta.items() if factor else ():
            theta[row] = theta.get(row, Fraction(0)) + factor * weight
    return Minimum(y, z, theta)
