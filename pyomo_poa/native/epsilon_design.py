"""The design program of one basis for epsilon-equilibria: "With ε" in docs/method.md.

In a row, the factor of F(j) is a + tilt * j in place of a. The backward sweep still gives the greatest F: a
row with a positive factor bounds F(j) from above by a function that rises with F(j+1). That mu is feasible
if F also meets the other rows, and f is not negative. A row that fails starts a chain, which proves a better
dual bound on mu. The search alternates such bounds with bisection.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.arithmetic import Buffer
from pyomo_poa.native.envelope import Envelope
from pyomo_poa.native.recurrence import BasisDesign, BindingRows, double_towards_feasible, new_binding_rows
from pyomo_poa.native.row_search import BasisHulls, find_tightest_row
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.rows import Triple

_MAX_SWEEPS = 2000
_GAP_TOLERANCE = 4e-14  # relative, in floats; a little more than the overshoot of a trial
_OVERSHOOT_MARGINS = 16  # how far past the dual bound a trial goes, so that rounding cannot fail it
_NEGLIGIBLE_SHARE = Fraction(1, 10**20)  # of a proof in floats, below which its chain is cut short
# The range of the weights that floats can hold.
_SMALLEST_WEIGHT = 1e-300
_LARGEST_WEIGHT = 1e300

# A kernel returns only numbers. These stand for the j and the a of a row.
_NO_FAILURE = -1
_NEGATIVE_PAYOFF = -1


class _Failure(NamedTuple):
    """Why a mu is infeasible: a row of the load j fails, or if a is `_NEGATIVE_PAYOFF`, f(j) < 0."""

    j: int
    a: int
    b: int


def design_for_epsilon(envelope: Envelope) -> BasisDesign:
    """Narrow a bracket around the optimal mu, and return the design at its feasible end."""
    F = envelope.arithmetic.new_numbers()
    binding_rows = new_binding_rows(envelope.arithmetic)
    bracket = _Bracket(envelope)
    for sweep_count in range(_MAX_SWEEPS):
        mu = bracket.next_mu(must_bisect=sweep_count % 2 == 1)
        failure = _find_failure(envelope, mu, F, binding_rows)
        if failure is None:
            bracket.feasible_end = mu
        else:
            bracket.exclude(mu, theta=_weigh_chain(envelope, failure, binding_rows))

        if bracket.is_closed():
            # The buffers hold the last sweep, which may have been at the other end.
            _find_failure(envelope, bracket.feasible_end, F, binding_rows)
            return BasisDesign(
                mechanism=np.asarray(F[1:-1]) * envelope.scale,
                mu=bracket.feasible_end,
                theta=bracket.theta,
                binding_rows=binding_rows,
                sensitivity=0.0,
            )
    raise PrecisionError(f"the recurrence did not converge in {_MAX_SWEEPS} sweeps")


class _Bracket:
    """An interval that holds the optimal mu, and the best dual bound so far, which `theta` proves."""

    def __init__(self, envelope: Envelope) -> None:
        self._envelope = envelope
        self.theta = _weigh_first_chain(envelope)
        self.dual_bound = _mu_proved_by(envelope, self.theta)
        self.excluded_end = self.dual_bound  # the dual bound, or a mu beyond it that is infeasible
        self.feasible_end: Number | None = None

    def next_mu(self, *, must_bisect: bool) -> Number:
        """Return the mu to try next: the dual bound if it may still be feasible, and else a bisection."""
        sense = self._envelope.sense
        if self.excluded_end == self.dual_bound and not must_bisect:
            return self.dual_bound * (1 + sense * _OVERSHOOT_MARGINS * self._envelope.arithmetic.margin)
        if self.feasible_end is None:
            return double_towards_feasible(self.excluded_end, sense)
        return (self.excluded_end + self.feasible_end) / 2

    def exclude(self, mu: Number, theta: dict[Triple, Number]) -> None:
        """Record that mu is infeasible, with the chain that its failure starts."""
        sense = self._envelope.sense
        proved_mu = _mu_proved_by(self._envelope, theta)
        if sense * proved_mu > sense * self.dual_bound:
            self.theta = theta
            self.dual_bound = proved_mu
        if sense * mu > sense * self.dual_bound:
            self.excluded_end = mu
        else:
            self.excluded_end = self.dual_bound

    def is_closed(self) -> bool:
        """Return whether the two ends have met, which in floats is within a tolerance."""
        if self.feasible_end is None:
            return False
        gap = self._envelope.sense * (self.feasible_end - self.excluded_end)
        if self._envelope.arithmetic.exact:
            return gap <= 0
        return gap <= _GAP_TOLERANCE * self.excluded_end


def _find_failure(envelope: Envelope, mu: Number, F: Buffer, binding_rows: BindingRows) -> _Failure | None:
    """Sweep at this mu, into the two buffers. Return why mu is infeasible, or None if it is feasible."""
    j, a, b = envelope.arithmetic.run(
        _sweep_with_tilt,
        hulls=envelope.hulls,
        mu=mu,
        tilt=envelope.tilt,
        margin=4 * envelope.arithmetic.margin,
        F=F,
        binding_rows=binding_rows,
    )
    if j == _NO_FAILURE:
        return None
    return _Failure(j, a, b)


@kernel
def _sweep_with_tilt(
    hulls: BasisHulls, mu: Number, tilt: Number, margin: Number, F: Buffer, binding_rows: BindingRows
) -> tuple[int, int, int]:
    """Fill in the greatest F from n down, up to the first failure. Return its j, a and b."""
    W = hulls.W
    n = len(W) - 1
    is_welfare = W[1] > 0
    F_next = W[0]
    for j in range(n, 0, -1):
        right_side = mu * W[j]
        extra_factor = tilt * j

        # Start from the row (j, 0, 0), and lower F(j) until it meets the tightest row: Newton's method.
        a = j
        b = 0
        F_j = right_side / (j + extra_factor)
        while True:
            binding_rows.a[j] = a
            binding_rows.b[j] = b
            left_side, a, b = find_tightest_row(hulls, j, F_j, F_next)
            factor = a + extra_factor
            if factor <= 0:  # then a lower F(j) cannot help
                if left_side + extra_factor * F_j > right_side:
                    return j, a, b
                break
            lowered_F = (right_side - W[j - a + b] + b * F_next) / factor
            if not lowered_F < F_j:
                break
            F_j = lowered_F

        if is_welfare and F_j < 0:
            return j, _NEGATIVE_PAYOFF, 0
        # In floats, F(j) is lowered by more than its rounding error.
        F[j] = F_j - margin * abs(F_j)
        F_next = F_j - 2 * margin * abs(F_j)

    # The rows of j = 0 ask that F(1) be large enough.
    left_side, a, b = find_tightest_row(hulls, 0, W[0], F_next)
    if left_side > 0:
        return 0, a, b
    return _NO_FAILURE, a, b


def _weigh_first_chain(envelope: Envelope) -> dict[Triple, Number]:
    """Return the chain of the rows (0, 0, 1) and (1, 0, 0), which gives a dual bound before any sweep."""
    ending_rows = BindingRows(a=[0, 1], b=[0, 0], slope=None)
    return _weigh_chain(envelope, _Failure(j=0, a=0, b=1), ending_rows)


def _weigh_chain(envelope: Envelope, failure: _Failure, binding_rows: BindingRows) -> dict[Triple, Number]:
    """Return weights on a failure and the binding rows above it, under which no f >= 0 gains by deviating.

    At each load j, the rows so far take a multiple of f(j) from the sum, and the binding row puts that back.
    The work is in fractions. In floats, each weight is rounded to the side that keeps the claim true, so
    the chain is checked exactly.
    """
    W = envelope.hulls.W
    tilt = envelope.exact_tilt
    exact = envelope.arithmetic.exact

    # The multiples of f(j) and of f(j+1) that the failure leaves to cancel.
    theta: dict[Triple, Fraction] = {}
    j = failure.j
    to_cancel_next = 0
    if failure.a == _NEGATIVE_PAYOFF:  # f(j) >= 0 takes the place of a row
        to_cancel = Fraction(1)
    elif j == 0:  # its row holds only f(1)
        theta[0, 0, failure.b] = Fraction(1)
        j = 1
        to_cancel = Fraction(failure.b)
    else:
        theta[failure.a, j - failure.a, failure.b] = Fraction(1)
        to_cancel = -(failure.a + tilt * j)
        to_cancel_next = failure.b

    equilibrium_welfare = Fraction(0)
    while to_cancel or to_cancel_next:
        a = int(binding_rows.a[j])
        b = int(binding_rows.b[j])
        welfare = abs(Fraction(W[j]))
        if not exact and to_cancel * welfare < _NEGLIGIBLE_SHARE * equilibrium_welfare * (j + tilt * j):
            # End the chain with the row (j, 0, 0).
            a = j
            b = 0
        weight = to_cancel / (a + tilt * j)
        if not exact:
            weight = _round_weight(weight, envelope.sense)
        theta[a, j - a, b] = weight
        equilibrium_welfare += weight * welfare

        j += 1
        to_cancel = weight * b + to_cancel_next
        to_cancel_next = 0
    return _as_stored(theta, exact=exact)


def _round_weight(weight: Fraction, sense: int) -> Fraction:
    """Return the weight as a fraction that a float holds: rounded up for welfare, and down for costs."""
    if weight == 0:
        return weight
    if not _SMALLEST_WEIGHT < weight < _LARGEST_WEIGHT:
        raise PrecisionError("the weights of the proof leave the range of floating point")
    return Fraction(math.nextafter(float(weight), sense * math.inf))


def _as_stored(theta: dict[Triple, Fraction], *, exact: bool) -> dict[Triple, Number]:
    """Return the weights that are not 0, in the range of floats, and unless `exact`, as floats."""
    largest = max(theta.values())
    if largest > _LARGEST_WEIGHT:  # as under a tiny epsilon; a saved proof holds its weights as floats too
        theta = {row: weight / largest for row, weight in theta.items()}
    if exact:
        return {row: weight for row, weight in theta.items() if weight}
    return {row: float(weight) for row, weight in theta.items() if weight}


def _mu_proved_by(envelope: Envelope, theta: dict[Triple, Number]) -> Number:
    """Return the dual bound of a chain: its welfare at the optimum over that at the equilibrium."""
    W = envelope.hulls.W
    optimum = envelope.arithmetic.sum(weight * W[b + x] for (_, x, b), weight in theta.items())
    equilibrium = envelope.arithmetic.sum(weight * W[a + x] for (a, x, _), weight in theta.items())
    return optimum / equilibrium
