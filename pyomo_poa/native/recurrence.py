"""The design program of one basis, solved by the backward recurrence. docs/method.md derives it.

For a fixed mu, the rows with a > 0 cap F(j) by an increasing function of F(j+1), so one sweep from
n down to 1 gives the greatest F. That mu is feasible when F also meets the rows with a = 0.

Along the rows that a sweep picks, F(j) = mu P - Q is a line in mu that lies above the true F(j). So
each row with a = 0 gives a bound on the optimum, at the root of that line: a Newton step. The search
ends when such a bound is feasible. Far on the infeasible side the steps are tiny, and it bisects.
"""

from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.envelope import Envelope, best_above
from pyomo_poa.native.prefix_hulls import Hull, support, tangent
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.numbers import Array, Number
from pyomo_poa.theory.rows import Triple

_SWEEPS = 500
_STEPS_AT_ONE_LOAD = 8
_NEGLIGIBLE = 1e-20  # the share of a float proof below which its chain is cut short


class Canonical(NamedTuple):
    mechanism: Array  # the canonical one, at lambda = 1
    theta: dict[Triple, Number]  # the chain of binding rows
    sensitivity: float  # the most that a relative change in mu is magnified in the mechanism
    mu: Number  # at which it was found
    picks: "Picks"

    @property
    def caps(self) -> tuple[Any, Any]:
        return self.picks.a, self.picks.b


class Picks(NamedTuple):
    """For each j, the row that set F(j), and the slope P of F(j) in mu."""

    a: Any
    b: Any
    slope: Any


def optimise(envelope: Envelope) -> Canonical:
    """The canonical mechanism and the proof that none is better.

    In floats, each F(j) is shaved by more than its rounding error. The mechanism then meets every
    row with certainty, even where w(j) is too small to absorb the error of its neighbours.
    """
    F = envelope.numbers()
    picks, binding = (Picks(envelope.integers(), envelope.integers(), envelope.numbers()) for _ in range(2))
    mu = bound = step = envelope.zero + 1
    feasible, probing, overshoot, first = None, False, envelope.margin, (0, 1, 0)
    for _ in range(_SWEEPS):
        margins = 4 * envelope.margin, overshoot
        moved, root, j, b = envelope.run(sweep, envelope.left, envelope.right, mu, bound, *margins, F, picks)
        if moved == mu and not probing:
            greatest = np.asarray(F[1:-1])
            sensitivity = 0.0 if envelope.exact else float(sensitivities(envelope, mu, greatest, picks).max())
            return Canonical(
                greatest * envelope.unit, _chain(envelope, first, binding), sensitivity, mu, picks
            )
        if j >= 0:
            bound, first, picks, binding = root, (0, int(j), int(b)), binding, picks
        if moved == mu:
            feasible, probing, mu = mu, False, bound * (1 + envelope.sense * overshoot)
        elif abs(moved - mu) <= 16 * overshoot * mu:  # only rounding is left
            probing, mu, overshoot = False, moved, 4 * overshoot
        else:
            probing, step = not probing and 4 * abs(moved - mu) > step, abs(moved - mu)
            mu = _probe(moved, feasible, envelope.sense) if probing else moved
    raise PrecisionError(f"the recurrence did not settle in {_SWEEPS} sweeps")


def _probe(bound: Number, feasible: Number | None, sense: int) -> Number:
    """A mu on the feasible side of the bound, from which a Newton step is likely to be good."""
    if feasible is None:
        return bound * 2 if sense > 0 else bound / 2
    return bound + (feasible - bound) / 4


@kernel
def sweep(
    left: Hull, right: Hull, mu: Number, bound: Number, shave: Number, overshoot: Number, F: Any, picks: Picks
) -> tuple[Number, Number, int, int]:
    """One pass, which moves mu whenever a row with a = 0 fails.

    Returns mu, the best bound, and the j and b of the row that improved it, or -1 for j.
    """
    W = left.height
    n, sense = len(W) - 1, 1 if W[1] > 0 else -1
    best_j, best_b = -1, 0
    above = P = Q = W[0]
    for j in range(n, -1, -1):
        for _ in range(_STEPS_AT_ONE_LOAD if j < n else 0):
            l = best_above(left, right, j + 1, above)
            b = l - j
            root = (W[l] + b * Q) / (W[j] + b * P)
            if sense * root > sense * bound:
                bound, best_j, best_b = root, j, b
            if W[l] - b * above <= mu * W[j]:
                break
            mu = (root if sense * root > sense * mu else mu) * (1 + sense * overshoot)
            above = (W[l] - root * W[j]) / b + (mu - root) * P
        if j > 0:
            cap, a, b = cap_at(left, right, j, mu * W[j], above)
            loss = shave * abs(cap)
            P, Q = (W[j] + b * P) / a, (W[j - a + b] + b * Q) / a + 2 * loss
            F[j], above = cap - loss, cap - 2 * loss
            picks.a[j], picks.b[j], picks.slope[j] = a, b, P
    return mu, bound, best_j, best_b


@kernel
def cap_at(left: Hull, right: Hull, j: int, budget: Number, above: Number) -> tuple[Number, int, int]:
    """The least (budget - W(l) + b above) / a over the rows of j with a > 0, and its a and b."""
    W = left.height
    n = len(W) - 1
    a, b = j, support(left, n - j, above)
    cap = (budget - W[b] + b * above) / a

    reach = budget + (n - j) * above
    full_a = 1 + tangent(right, j - 1, -1, reach)
    full = (reach - W[n - full_a]) / full_a
    if full < cap:
        cap, a, b = full, full_a, n - j

    if cap < above:
        l = tangent(left, j - 1, j, budget)
        nested = (budget - W[l]) / (j - l)
        if nested <= cap:
            cap, a, b = nested, j - l, 0
    return cap, a, b


def _chain(envelope: Envelope, first: Triple, picks: Picks) -> dict[Triple, Number]:
    """Weights on the binding rows such that each f(j) cancels: what flows out by b flows in by a."""
    W = envelope.left.height
    _, j, b = first
    weight = envelope.zero + 1
    theta, total = {first: weight}, abs(W[j])
    while b:
        j, flow = j + 1, weight * b
        a, b = int(picks.a[j]), int(picks.b[j])
        if not envelope.exact and flow * (abs(picks.slope[j]) + abs(W[j])) < _NEGLIGIBLE * total:
            a, b = j, 0
        weight = theta[a, j - a, b] = flow / a
        total += weight * abs(W[j])
    return theta


def sensitivities(envelope: Envelope, mu: float, F: Array, picks: Picks) -> Array:
    """For each j, how much a relative change in mu is magnified in F(j)."""
    share = mu * np.abs(envelope.height[1:]) / np.arange(1, envelope.n + 1)
    return mu * np.abs(picks.slope[1:-1]) / np.maximum(np.abs(F), share)
