"""Cutting planes in one variable y, in fractions: the least z that lies above a set of lines."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from pyomo_poa.errors import PrecisionError
from pyomo_poa.theory.rows import Row

Theta = dict[Row, Fraction]

_MAX_CUTS = 1000


class Cut(NamedTuple):
    """The rows of `theta`, added up: offset + slope * y <= z_factor * z.

    With a z_factor of 0 it is a feasibility cut, which only bounds y.
    """

    theta: Theta
    offset: Fraction
    slope: Fraction
    z_factor: Fraction

    def y_at(self, z: Fraction) -> Fraction:
        """Return the y at which the cut is tight for this z."""
        return (self.z_factor * z - self.offset) / self.slope

    def y_limit(self) -> Fraction:
        """Return the bound that a feasibility cut puts on y."""
        return -self.offset / self.slope

    def holds_at(self, y: Fraction, z: Fraction) -> bool:
        return self.offset + self.slope * y <= self.z_factor * z


NON_NEGATIVE = Cut(theta={}, offset=Fraction(0), slope=Fraction(-1), z_factor=Fraction(0))  # y >= 0

# Returns the tightest cut at a y. If it must round y, it rounds in the direction that it is given, +1 or -1.
Oracle = Callable[[Fraction, int], Cut]


class Minimum(NamedTuple):
    y: Fraction
    z: Fraction
    theta: Theta  # proves that no y does better than z


def minimise(oracle: Oracle, *, falling: Cut, rising: Cut, start: Fraction, tolerance: float) -> Minimum:
    """Return the least z over all y, to a relative tolerance. Ties go to the greatest y.

    The minimum lies between a cut that falls and one that rises. The tightest cut at the point where they
    cross replaces one of them, until that point meets it.
    """
    y = start
    z = None
    for _ in range(_MAX_CUTS):
        cut = oracle(y, _flatter_direction(falling, rising))
        if z is not None and cut.holds_at(y, z + Fraction(tolerance) * abs(z)):
            break
        if cut.slope > 0:
            rising = cut
        else:
            falling = cut

        previous_y = y
        z = _z_at_crossing(falling, rising)
        y = rising.y_at(z)
        if y == previous_y:
            break
    else:
        raise PrecisionError(f"the cutting planes did not converge in {_MAX_CUTS} rounds")
    return Minimum(y=y, z=z, theta=_cancel_slopes(falling, rising))


def _flatter_direction(falling: Cut, rising: Cut) -> int:
    """Return the direction in which an error in y raises z less: +1 if the rising cut is the flatter."""
    if -falling.slope * rising.z_factor > rising.slope * falling.z_factor:
        return 1
    return -1


def _z_at_crossing(falling: Cut, rising: Cut) -> Fraction:
    """Return the z at which two cuts cross, from the sum of them in which y cancels."""
    falling_weight = rising.slope
    rising_weight = -falling.slope
    offset = falling_weight * falling.offset + rising_weight * rising.offset
    z_factor = falling_weight * falling.z_factor + rising_weight * rising.z_factor
    return offset / z_factor


def _cancel_slopes(falling: Cut, rising: Cut) -> Theta:
    """Return the weights on the rows of two cuts under which y cancels."""
    theta: Theta = {}
    for cut, cut_weight in ((falling, rising.slope), (rising, -falling.slope)):
        if cut_weight == 0:
            continue
        for row, weight in cut.theta.items():
            theta[row] = theta.get(row, Fraction(0)) + cut_weight * weight
    return theta
