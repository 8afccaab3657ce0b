"""The design program of one basis, solved by the backward recurrence: "Design" in docs/method.md.

For a fixed mu, the rows with a > 0 bound F(j) from above by an increasing function of F(j+1), so one sweep
from n down to 1 gives the greatest F. That mu is feasible when F also meets the rows with a = 0.

Along the rows that bind in a sweep, F(j) is a line in mu that lies above the true F(j). So each
row with a = 0 gives a dual bound on the optimum, at the mu where that line meets it: a Newton step. The
search ends when such a bound is feasible. Far on the infeasible side the steps are tiny, and it bisects.

The words here are for welfare, where a greater mu is easier to meet. For costs a smaller one is.
"""

from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.arithmetic import Arithmetic, Buffer
from pyomo_poa.native.envelope import Envelope
from pyomo_poa.native.row_search import BasisHulls, find_greatest_F, find_suffix_maximiser
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array, Number
from pyomo_poa.theory.rows import Triple

_MAX_SWEEPS = 500
_MAX_NEWTON_STEPS = 8  # at one load; the next sweep takes up what is left
_NEGLIGIBLE_SHARE = 1e-20  # of a proof in floats, below which its chain is cut short
_NO_ROW = -1


class BindingRows(NamedTuple):
    """For each load j, the a and b of the row that set F(j), and the slope of F(j) in mu."""

    a: Buffer
    b: Buffer
    slope: Buffer


def new_binding_rows(arithmetic: Arithmetic) -> BindingRows:
    """Return empty buffers for a sweep to fill."""
    return BindingRows(
        a=arithmetic.new_integers(), b=arithmetic.new_integers(), slope=arithmetic.new_numbers()
    )


class BasisDesign(NamedTuple):
    """The canonical mechanism of one basis, and the proof that none is better."""

    mechanism: Array  # at lambda = 1
    mu: Number  # at which it was found
    theta: dict[Triple, Number]  # the proof: weights on a chain of binding rows
    binding_rows: BindingRows
    sensitivity: float  # the most that a relative change in mu is magnified in the mechanism


def design_by_recurrence(envelope: Envelope) -> BasisDesign:
    """Sweep at one mu after another, until a dual bound is feasible, and return the design at that mu."""
    arithmetic = envelope.arithmetic
    search = _MuSearch(envelope)
    F = arithmetic.new_numbers()
    binding_rows = new_binding_rows(arithmetic)

    # The proof of the dual bound: a row with a = 0, and the binding rows of the sweep that found it.
    proof_start = (0, 1, 0)  # by itself, this row proves the first bound, mu = 1
    proof_rows = new_binding_rows(arithmetic)

    for _ in range(_MAX_SWEEPS):
        final_mu, dual_bound, proof_x, proof_b = arithmetic.run(
            _sweep,
            hulls=envelope.hulls,
            sense=envelope.sense,
            mu=search.mu,
            dual_bound=search.dual_bound,
            margin=4 * arithmetic.margin,
            overshoot=search.overshoot,
            F=F,
            binding_rows=binding_rows,
        )
        if final_mu == search.mu and not search.is_bisecting:
            theta = _weigh_chain(envelope, proof_start, proof_rows)
            return _to_design(envelope, F=F, mu=search.mu, theta=theta, binding_rows=binding_rows)

        if proof_x != _NO_ROW:
            search.dual_bound = dual_bound
            proof_start = (0, int(proof_x), int(proof_b))
            # Keep this sweep's rows, and let the next sweep overwrite those of the old proof.
            proof_rows, binding_rows = binding_rows, proof_rows
        search.choose_next_mu(final_mu)
    raise PrecisionError(f"the recurrence did not converge in {_MAX_SWEEPS} sweeps")


class _MuSearch:
    """The choice of the mu for each sweep: Newton's method, with bisection where its steps stall."""

    def __init__(self, envelope: Envelope) -> None:
        one = envelope.arithmetic.one
        self.mu = one
        self.dual_bound = one  # no mechanism has a better mu
        self.is_bisecting = False  # if so, mu is a guess, and need not be optimal if it is feasible
        self.overshoot = envelope.arithmetic.margin  # how far a step goes past its target, as a share of mu
        self._sense = envelope.sense
        self._feasible_mu: Number | None = None
        self._last_step = one

    def choose_next_mu(self, final_mu: Number) -> None:
        """Move on from a sweep that began at `self.mu`, and whose Newton steps led to `final_mu`."""
        if final_mu == self.mu:
            # The guess was feasible. See whether the dual bound is, too.
            self._feasible_mu = self.mu
            self.is_bisecting = False
            self.mu = self.dual_bound * (1 + self._sense * self.overshoot)
            return

        step = abs(final_mu - self.mu)
        if step <= 16 * self.overshoot * self.mu:
            # Only rounding is left, and a longer overshoot gets past it.
            self.is_bisecting = False
            self.mu = final_mu
            self.overshoot = 4 * self.overshoot
            return

        has_stalled = 4 * step > self._last_step  # near the optimum, the steps shrink far faster
        self._last_step = step
        if has_stalled and not self.is_bisecting:
            self.is_bisecting = True
            self.mu = self._guess_beyond(final_mu)
        else:
            self.is_bisecting = False
            self.mu = final_mu

    def _guess_beyond(self, mu: Number) -> Number:
        """Return a value further to the feasible side, from which a Newton step is likely to be good."""
        if self._feasible_mu is None:
            return double_towards_feasible(mu, self._sense)
        return mu + (self._feasible_mu - mu) / 4


def double_towards_feasible(mu: Number, sense: int) -> Number:
    """Return a mu that lies a factor of 2 further towards the feasible side. A fraction stays one."""
    if sense > 0:
        return mu * 2
    return mu / 2


@kernel
def _sweep(
    hulls: BasisHulls,
    sense: int,
    mu: Number,
    dual_bound: Number,
    margin: Number,
    overshoot: Number,
    F: Buffer,
    binding_rows: BindingRows,
) -> tuple[Number, Number, int, int]:
    """Fill in F and its binding rows from n down to 1, and move mu whenever a row with a = 0 fails.

    Return the final mu and dual bound, and the x and b of the row (0, x, b) that improved the bound. If none
    did, x is `_NO_ROW`. The mu that was given is feasible exactly if it comes back unchanged.
    """
    W = hulls.W
    n = len(W) - 1
    proof_x = _NO_ROW
    proof_b = 0
    zero = W[0]  # a fraction or a float, like the rest
    # While the same rows bind, the F that was set last is linear in mu: it is mu * slope - offset.
    F_next = zero
    slope = zero
    offset = zero

    for j in range(n, 0, -1):
        # The rows with a > 0 set F(j). In floats it is lowered by more than its rounding error. It then
        # meets every row with certainty, even where w(j) is too small to absorb the error of its neighbours.
        F_j, a, b = find_greatest_F(hulls, j, mu, F_next)
        rounding = margin * abs(F_j)
        F[j] = F_j - rounding
        F_next = F_j - 2 * rounding
        slope = (W[j] + b * slope) / a
        offset = (W[j - a + b] + b * offset) / a + 2 * rounding
        binding_rows.a[j] = a
        binding_rows.b[j] = b
        binding_rows.slope[j] = slope

        # The rows (0, x, b) of the load below ask that this F(j) be large enough.
        x = j - 1
        for _ in range(_MAX_NEWTON_STEPS):
            l = find_suffix_maximiser(hulls, j, F_next)
            b = l - x
            newton_mu = (W[l] + b * offset) / (W[x] + b * slope)
            if sense * newton_mu > sense * dual_bound:
                dual_bound = newton_mu
                proof_x = x
                proof_b = b
            if W[l] - b * F_next <= mu * W[x]:
                break

            # The row fails. Take the Newton step, and move F(j) along its line.
            if sense * newton_mu > sense * mu:
                mu = newton_mu
            mu = mu * (1 + sense * overshoot)
            F_next = (W[l] - newton_mu * W[x]) / b + (mu - newton_mu) * slope
    return mu, dual_bound, proof_x, proof_b


def _weigh_chain(envelope: Envelope, start: Triple, binding_rows: BindingRows) -> dict[Triple, Number]:
    """Return weights on a row with a = 0 and the binding rows above it, under which each f(j) cancels.

    A row takes b f(j+1) from the sum, and the next row puts that back with its a. A row with b = 0 ends it.
    """
    W = envelope.hulls.W
    exact = envelope.arithmetic.exact
    _, j, b = start
    weight = envelope.arithmetic.one
    theta = {start: weight}
    equilibrium_welfare = abs(W[j])
    while b > 0:
        j += 1
        to_cancel = weight * b
        a = int(binding_rows.a[j])
        b = int(binding_rows.b[j])
        if not exact:
            rest_of_chain = to_cancel * (abs(binding_rows.slope[j]) + abs(W[j]))
            if rest_of_chain < _NEGLIGIBLE_SHARE * equilibrium_welfare:
                a = j
                b = 0
        weight = to_cancel / a
        theta[a, j - a, b] = weight
        equilibrium_welfare += weight * abs(W[j])
    return theta


def _to_design(
    envelope: Envelope, *, F: Buffer, mu: Number, theta: dict[Triple, Number], binding_rows: BindingRows
) -> BasisDesign:
    """Return the outcome of the last sweep, in the scale of w."""
    F_by_load = np.asarray(F[1:-1])
    if envelope.arithmetic.exact:
        sensitivity = 0.0  # mu is not rounded
    else:
        sensitivity = float(sensitivities(envelope, mu, F_by_load, binding_rows).max())
    return BasisDesign(
        mechanism=F_by_load * envelope.scale,
        mu=mu,
        theta=theta,
        binding_rows=binding_rows,
        sensitivity=sensitivity,
    )


def sensitivities(envelope: Envelope, mu: float, F: Array, binding_rows: BindingRows) -> Array:
    """Return, for each load 1..n, how much a relative change in mu is magnified in F(j)."""
    # An F(j) may be 0, so the change is measured against an equal share of mu W(j) at least.
    equal_share = mu * np.abs(envelope.W[1:]) / np.arange(1, envelope.n + 1)
    return mu * np.abs(binding_rows.slope[1:-1]) / np.maximum(np.abs(F), equal_share)
