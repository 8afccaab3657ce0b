"""All 2 n^2 + 1 rows of one basis, searched in O(n log n).

The kernels see W = sense * w and F = sense * lambda * f, so that every row reads

    W(l) + a F(j) - b F(j+1) <= mu W(j).

For a fixed j the rows fall into four families, each over a prefix or a suffix of l:

    x = 0            a = j      b = l      l in 0..n-j
    a + x + b = n    a = n - l  b = n - j  l in n-j..n
    b = 0            a = j - l             l in 0..j
    a = 0                       b = l - j  l in j..n

The first two have the least overlap x, and are the tighter ones when F(j) >= F(j+1).
`left` holds the hulls of the prefixes. `right` holds those of the suffixes, mirrored: i = n - 1 - l.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.prefix_hulls import Hull, link, support
from pyomo_poa.support.kernels import compiled, kernel
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import Array, Number, is_exact
from pyomo_poa.theory.rows import Triple

MARGIN = 2.0**-49  # 16 roundings: more than one row can lose, relative to its terms
COMPILE_FROM = 300  # n, or a tenth of all the values; below it, Python is done before numba has loaded
_FLOAT_SPREAD = 1e150  # mu w(j) can reach the square of the spread of w


class Envelope:
    """The rows of one basis, and the arithmetic to search them in: fractions, floats or compiled."""

    def __init__(self, w: Array, sense: Sense, bases: int = 1, tilt: Fraction = Fraction(0)) -> None:
        self.n, self.sense, self.exact = len(w), int(sense), is_exact(w)
        self._compiled = not self.exact and max(self.n, self.n * bases // 10) >= COMPILE_FROM
        self.zero: Number = Fraction(0) if self.exact else 0.0
        self.exact_tilt, self.tilt = tilt, tilt if self.exact else float(tilt)
        self.margin: Number = 0 if self.exact else MARGIN
        self.unit: Number = self.sense * (Fraction(1) if self.exact else _middle(w))
        self.height = np.concatenate([[self.zero], w / self.unit])
        self.left, self.right = self._hull(self.height), self._hull(self.height[-2::-1])
        self._found = self.numbers(), self.integers(), self.integers()

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return (compiled(function) if self._compiled else function)(*arguments)

    def buffer(self, values: Array) -> Any:
        return np.require(values, requirements=["C", "W"]) if self._compiled else values.tolist()

    def numbers(self) -> Any:
        return np.zeros(self.n + 2) if self._compiled else [self.zero] * (self.n + 2)

    def integers(self) -> Any:
        return np.zeros(self.n + 2, dtype=np.int32) if self._compiled else [0] * (self.n + 2)

    def _hull(self, height: Array) -> Hull:
        hull = Hull(self.buffer(height), self.numbers(), *(self.integers() for _ in range(4)))
        self.run(link, hull, self.integers())
        return hull

    def steepest(self) -> int:
        """The b of the tightest row (0, 0, b). These rows bound f(1), whatever mu is."""
        return int(np.argmax(self.height[1:] / np.arange(1, self.n + 1).astype(self.height.dtype))) + 1

    def shortfall(self, f: Array) -> float:
        """By how much f, at lambda = 1, breaks the tightest row (0, 0, b), as a share of its w(b)."""
        b = self.steepest()
        return float((self.height[b] - b * f[0] / self.unit) / abs(self.height[b]))

    def tightest(self, f: Array, lam: Number = 1) -> tuple[Array, Array, Array]:
        """For each j in 1..n, the least sense * mu that its rows allow, and the a and b that set it.

        In floats the figure errs on the safe side. The next call overwrites the arrays.
        """
        self.run(
            scan, self.left, self.right, self.buffer(f), lam / self.unit, self.tilt, self.margin, *self._found
        )
        required_mu, a, b = (np.asarray(column[1:-1]) for column in self._found)
        return required_mu, a, b

    def worst(self, f: Array, lam: Number = 1) -> tuple[Number, Triple]:
        """The least sense * mu that all rows with j >= 1 allow, and the row that sets it."""
        required_mu, a, b = self.tightest(f, lam)
        at = int(np.argmax(required_mu))
        if not self.exact and not math.isfinite(required_mu[at]):
            raise PrecisionError("the rows overflow in floating point")
        return required_mu[at], (int(a[at]), at + 1 - int(a[at]), int(b[at]))


def _middle(w: Array) -> float:
    """A power of two in the middle of the range of w. Dividing by it rounds nothing."""
    least, most = float(w.min()), float(w.max())
    if most / least > _FLOAT_SPREAD:
        raise PrecisionError("the basis spans more than 150 orders of magnitude")
    return math.ldexp(1.0, (math.frexp(least)[1] + math.frexp(most)[1]) // 2 - 1)


@kernel
def best_above(left: Hull, right: Hull, j: int, gradient: Number) -> int:
    """The l in j..n with the greatest W(l) - gradient * l."""
    W = left.height
    n = len(W) - 1
    if j == n:
        return n
    l = n - 1 - support(right, n - 1 - j, -gradient)
    return n if W[n] - W[l] > gradient * (n - l) else l


@kernel
def scan(
    left: Hull,
    right: Hull,
    f: Any,
    scale: Number,
    tilt: Number,
    margin: Number,
    required_mu: Any,
    best_a: Any,
    best_b: Any,
) -> None:
    """Find the tightest row of each j for F = scale * f, with F(j) rounded up and F(j+1) down."""
    W = left.height
    n = len(W) - 1
    for j in range(1, n + 1):
        here, above = scale * f[j - 1], scale * f[j] if j < n else W[0]
        here, above = here + margin * abs(here), above - margin * abs(above)
        value, best_a[j], best_b[j] = tightest_row(left, right, j, here, above)
        if tilt:  # which may turn the factor of F(j) negative
            value += j * (tilt * here + 4 * margin * abs(tilt * here))
        required_mu[j] = value / abs(W[j])


@kernel
def tightest_row(left: Hull, right: Hull, j: int, here: Number, above: Number) -> tuple[Number, int, int]:
    """The greatest W(l) + a here - b above over the rows of j, and its a and b."""
    W = left.height
    n = len(W) - 1
    if here >= above:
        l = support(left, n - j, above)
        a, b = j, l
        other = best_above(left, right, n - j, here)
        other_a, other_b = n - other, n - j
    else:
        l = support(left, j, here)
        a, b = j - l, 0
        other = best_above(left, right, j, above)
        other_a, other_b = 0, other - j
    value = W[l] + a * here - b * above
    other_value = W[other] + other_a * here - other_b * above
    if other_value > value:
        value, a, b = other_value, other_a, other_b
    return value, a, b
