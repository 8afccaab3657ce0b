"""The canonical mechanism where the backward sweep magnifies the rounding of mu, as for min(j, k).

Run forwards, the rows with b > 0 give the least feasible F. Along the chain of binding rows, that is the
greatest F too, and forwards is stable just where backwards is not. So wherever the two agree within the
sweep's error, we take the more stable one. This costs two more sweeps over the sensitive loads.
"""

from typing import NamedTuple

import numpy as np

from pyomo_poa.native.arithmetic import Buffer
from pyomo_poa.native.envelope import Envelope
from pyomo_poa.native.recurrence import BasisDesign, BindingRows, sensitivities
from pyomo_poa.native.row_search import BasisHulls, find_greatest_F, find_tightest_row
from pyomo_poa.support.kernels import kernel

MAX_STABLE_SENSITIVITY = 1e3  # from this magnification on, the two more sweeps are worth their time
_MAX_FORWARD_SENSITIVITY = MAX_STABLE_SENSITIVITY**2  # beyond it, the forward sweep is no use either
_MU_ERROR = 1e-11  # more than the relative distance of the sweep's mu from the optimum
_MAX_NEWTON_STEPS = 100  # at one load


class _ForwardSweep(NamedTuple):
    """For each load j, the least F(j) that the rows allow, and the size of its slope in mu."""

    F: Buffer
    slope: Buffer


def stabilise(envelope: Envelope, design: BasisDesign) -> BasisDesign:
    """Return the design with its sensitive values found again. Its binding rows are updated in place."""
    arithmetic = envelope.arithmetic
    backward_F = design.mechanism / envelope.scale
    is_stable = sensitivities(envelope, design.mu, backward_F, design.binding_rows) < MAX_STABLE_SENSITIVITY
    if is_stable.all():
        return design
    last_sensitive_load = int(np.flatnonzero(~is_stable)[-1]) + 1

    forward = _ForwardSweep(F=arithmetic.new_numbers(), slope=arithmetic.new_numbers())
    arithmetic.run(
        _sweep_forwards,
        hulls=envelope.hulls,
        mu=design.mu,
        margin=4 * arithmetic.margin,
        last_load=last_sensitive_load,
        forward=forward,
    )

    F = arithmetic.to_buffer(np.pad(backward_F, 1))
    arithmetic.run(
        _sweep_backwards,
        hulls=envelope.hulls,
        mu=design.mu,
        margin=4 * arithmetic.margin,
        last_load=last_sensitive_load,
        forward=forward,
        F=F,
        binding_rows=design.binding_rows,
    )

    stable_F = np.asarray(F[1:-1])
    sensitivity = float(sensitivities(envelope, design.mu, stable_F, design.binding_rows).max())
    return design._replace(mechanism=stable_F * envelope.scale, sensitivity=sensitivity)


@kernel
def _sweep_forwards(
    hulls: BasisHulls, mu: float, margin: float, last_load: int, forward: _ForwardSweep
) -> None:
    """Fill in `forward` for the loads 1..last_load."""
    W = hulls.W
    for j in range(last_load):
        # Start from the row (0, j, 1), and raise F(j+1) until it meets the tightest row: Newton's method.
        a = 0
        b = 1
        F_next = W[j + 1] - mu * W[j]
        for _ in range(_MAX_NEWTON_STEPS):
            left_side, tightest_a, tightest_b = find_tightest_row(hulls, j, forward.F[j], F_next)
            if tightest_b == 0:  # then F(j+1) is not in that row
                break
            raised_F = F_next + (left_side - mu * W[j]) / tightest_b
            if not raised_F > F_next:
                break
            a = tightest_a
            b = tightest_b
            F_next = raised_F

        forward.F[j + 1] = F_next + margin * abs(F_next)
        # The last term stands for the rounding of F(j+1) itself.
        forward.slope[j + 1] = (abs(W[j]) + a * forward.slope[j]) / b + abs(F_next) / mu


@kernel
def _sweep_backwards(
    hulls: BasisHulls,
    mu: float,
    margin: float,
    last_load: int,
    forward: _ForwardSweep,
    F: Buffer,
    binding_rows: BindingRows,
) -> None:
    """Sweep again from `last_load` down, and take the forward F wherever it agrees and is more stable."""
    W = hulls.W
    for j in range(last_load, 0, -1):
        F_next = F[j + 1] - margin * abs(F[j + 1])
        backward_F, a, b = find_greatest_F(hulls, j, mu, F_next)
        backward_slope = (abs(W[j]) + b * abs(binding_rows.slope[j + 1])) / a
        binding_rows.a[j] = a
        binding_rows.b[j] = b

        useless_slope = _MAX_FORWARD_SENSITIVITY * abs(backward_F) / mu
        forward_is_more_stable = forward.slope[j] < min(backward_slope, useless_slope)
        backward_error = _MU_ERROR * mu * backward_slope
        if forward_is_more_stable and abs(backward_F - forward.F[j]) <= backward_error:
            F[j] = forward.F[j]
            binding_rows.slope[j] = forward.slope[j]
        else:
            F[j] = backward_F - margin * abs(backward_F)
            binding_rows.slope[j] = backward_slope
