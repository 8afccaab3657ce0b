"""The upper envelope of all 2 n^2 + 1 rows of one basis, searched in O(n log n)."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.arithmetic import Arithmetic, Buffer
from pyomo_poa.native.row_search import BasisHulls, build_basis_hulls, find_tightest_row
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array, Number, is_exact
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import Triple

COMPILE_FROM = 300  # n, or a tenth of all the values; below it, Python is done before numba has loaded
_MAX_FLOAT_SPREAD = 1e150  # mu w(j) can reach the square of the spread of w


class TightestRows(NamedTuple):
    """For each load j, the least sense * mu that its rows allow, and the a and b of the row that sets it."""

    required_mu: Buffer
    a: Buffer
    b: Buffer


class Envelope:
    """The rows of one basis, and the arithmetic to search them in.

    The kernels work on W = w / scale and F = lambda * f / scale. The scale has the sign of the sense, so
    that one code serves welfare and costs. In floats, it also brings w near 1.
    """

    def __init__(self, w: Array, sense: Sense, *, basis_count: int = 1, tilt: Fraction = Fraction(0)) -> None:
        self.n = len(w)
        self.sense = int(sense)
        self.exact_tilt = tilt
        if is_exact(w):
            self.arithmetic = Arithmetic(self.n, exact=True, is_compiled=False)
            self.tilt: Number = tilt
            self.scale: Number = Fraction(self.sense)
        else:
            is_large = max(self.n, self.n * basis_count // 10) >= COMPILE_FROM
            self.arithmetic = Arithmetic(self.n, exact=False, is_compiled=is_large)
            self.tilt = float(tilt)
            self.scale = self.sense * _central_power_of_two(w)

        self.W = np.concatenate([[self.arithmetic.zero], w / self.scale])  # for the loads 0..n
        self.hulls = build_basis_hulls(self.W, self.arithmetic)
        self._tightest_rows = TightestRows(
            required_mu=self.arithmetic.new_numbers(),
            a=self.arithmetic.new_integers(),
            b=self.arithmetic.new_integers(),
        )

    def steepest_load(self) -> int:
        """Return the b of the tightest row (0, 0, b). These rows bound f(1), whatever mu is."""
        loads = np.arange(1, self.n + 1).astype(self.W.dtype)
        return int(np.argmax(self.W[1:] / loads)) + 1

    def shortfall(self, f: Array) -> float:
        """Return by how much f, at lambda = 1, breaks the tightest row (0, 0, b), as a share of its w(b)."""
        b = self.steepest_load()
        left_side = self.W[b] - b * f[0] / self.scale
        return float(left_side / abs(self.W[b]))

    def tightest_rows(self, f: Array, lam: Number = 1) -> TightestRows:
        """Return the tightest row of each load 1..n, as arrays. The next call overwrites them.

        In floats, the required mu errs on the safe side.
        """
        rows = self._tightest_rows
        self.arithmetic.run(
            _scan_loads,
            hulls=self.hulls,
            f=self.arithmetic.to_buffer(f),
            F_per_f=lam / self.scale,
            tilt=self.tilt,
            margin=self.arithmetic.margin,
            rows=rows,
        )
        return TightestRows(
            required_mu=np.asarray(rows.required_mu[1:-1]),
            a=np.asarray(rows.a[1:-1]),
            b=np.asarray(rows.b[1:-1]),
        )

    def required_mu(self, f: Array, lam: Number = 1) -> tuple[Number, Triple]:
        """Return the least sense * mu that all rows with j >= 1 allow, and the row that sets it."""
        rows = self.tightest_rows(f, lam)
        position = int(np.argmax(rows.required_mu))
        required_mu = rows.required_mu[position]
        if not self.arithmetic.exact and not math.isfinite(required_mu):
            raise PrecisionError("the rows overflow in floating point")
        j = position + 1
        a = int(rows.a[position])
        b = int(rows.b[position])
        return required_mu, (a, j - a, b)


def envelopes_of(problem: Problem) -> list[Envelope]:
    """Return the envelope of each basis."""
    tilt = problem.tilt
    return [Envelope(w, problem.sense, basis_count=problem.bases, tilt=tilt) for w in problem.w]


def _central_power_of_two(w: Array) -> float:
    """Return a power of two in the middle of the range of w. Dividing by it rounds nothing."""
    least = float(w.min())
    greatest = float(w.max())
    if greatest / least > _MAX_FLOAT_SPREAD:
        raise PrecisionError("the basis spans more than 150 orders of magnitude")
    _, least_exponent = math.frexp(least)
    _, greatest_exponent = math.frexp(greatest)
    return math.ldexp(1.0, (least_exponent + greatest_exponent) // 2 - 1)


@kernel
def _scan_loads(
    hulls: BasisHulls, f: Buffer, F_per_f: Number, tilt: Number, margin: Number, rows: TightestRows
) -> None:
    """Write the tightest row of each load into `rows`. The buffer f starts at the load 1."""
    W = hulls.W
    n = len(W) - 1
    for j in range(1, n + 1):
        F_j = F_per_f * f[j - 1]
        if j < n:
            F_next = F_per_f * f[j]
        else:
            F_next = W[0]  # a zero of the right type

        # Round both to the side on which the rows are harder to meet.
        F_j = F_j + margin * abs(F_j)
        F_next = F_next - margin * abs(F_next)

        left_side, a, b = find_tightest_row(hulls, j, F_j, F_next)
        if tilt:
            # The tilt adds the same to every row of j. It may turn the factor of F(j) negative, so its
            # term has a margin of its own.
            tilt_term = tilt * F_j
            left_side += j * (tilt_term + 4 * margin * abs(tilt_term))
        rows.required_mu[j] = left_side / abs(W[j])
        rows.a[j] = a
        rows.b[j] = b
