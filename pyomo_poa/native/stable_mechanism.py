"""The canonical mechanism where the backward sweep magnifies the rounding of mu, as for min(j, k).

Run forwards, the rows with b > 0 give the least feasible F. Along the chain of binding rows, that is
the greatest F too, and forwards is stable just where backwards is not. So wherever the two agree
within the sweep's error, we take the steadier one. This costs two more sweeps over the sensitive loads.
"""

from typing import Any

import numpy as np

from pyomo_poa.native.envelope import Envelope, tightest_row
from pyomo_poa.native.prefix_hulls import Hull
from pyomo_poa.native.recurrence import Canonical, Picks, cap_at, sensitivities
from pyomo_poa.support.kernels import kernel

STEADY = 1e3  # the magnification from which it is worth the two sweeps
_MU_ERROR = 1e-11  # more than the relative distance of the sweep's mu from the optimum
_STEPS = 100  # of Newton's method at one load


def steadied(envelope: Envelope, canonical: Canonical) -> Canonical:
    mu, picks = canonical.mu, canonical.picks
    F = np.pad(canonical.mechanism / envelope.unit, 1)
    sensitive = np.flatnonzero(~(sensitivities(envelope, mu, F[1:-1], picks) < STEADY))
    if not sensitive.size:
        return canonical
    top, greatest = int(sensitive[-1]) + 1, envelope.buffer(F)
    least, slopes, hulls = envelope.numbers(), envelope.numbers(), (envelope.left, envelope.right)
    envelope.run(_forwards, *hulls, mu, envelope.margin, top, least, slopes)
    envelope.run(_backwards, *hulls, mu, envelope.margin, top, least, slopes, greatest, picks)
    F = np.asarray(greatest[1:-1])
    sensitivity = float(sensitivities(envelope, mu, F, picks).max())
    return canonical._replace(mechanism=F * envelope.unit, sensitivity=sensitivity)


@kernel
def _forwards(left: Hull, right: Hull, mu: float, margin: float, top: int, least: Any, slopes: Any) -> None:
    """The least F(1..top) that the rows allow, and the size of its slope in mu."""
    W = left.height
    for j in range(top):
        a, b = 0, 1
        above = W[j + 1] - mu * W[j]
        for _ in range(_STEPS):
            value, next_a, next_b = tightest_row(left, right, j, least[j], above)
            step = (value - mu * W[j]) / max(next_b, 1)
            if next_b == 0 or not above + step > above:
                break
            a, b, above = next_a, next_b, above + step
        least[j + 1] = above + 4 * margin * abs(above)
        slopes[j + 1] = (abs(W[j]) + a * slopes[j]) / b + abs(above) / mu


@kernel
def _backwards(
    left: Hull, right: Hull, mu: float, margin: float, top: int, least: Any, slopes: Any, F: Any, picks: Picks
) -> None:
    """The sweep again from `top`, which takes the least F wherever that is as good, and steadier."""
    W = left.height
    for j in range(top, 0, -1):
        cap, a, b = cap_at(left, right, j, mu * W[j], F[j + 1] - 4 * margin * abs(F[j + 1]))
        F[j], slope = cap - 4 * margin * abs(cap), (abs(W[j]) + b * abs(picks.slope[j + 1])) / a
        steadier = slopes[j] < min(slope, STEADY * STEADY * abs(cap) / mu)
        if steadier and abs(cap - least[j]) <= _MU_ERROR * mu * slope:
            F[j], slope = least[j], slopes[j]
        picks.a[j], picks.b[j], picks.slope[j] = a, b, slope
