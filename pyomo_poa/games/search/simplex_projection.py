"""The projection on a capped simplex: the nearest numbers from 0 to a cap that have a given total."""

import numpy as np

from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

_TOLERANCE = 1e-13  # relative, of the total
_MAX_PASSES = 100


@kernel
def project_on_capped_simplex(levels: Array, scales: Array, cap: int, total: int, guess: float) -> float:
    """Replace each level by (level - threshold) / scale, cut to 0..cap, and return the threshold.

    The threshold is the one at which these add up to the total. Their sum is piecewise linear in it, so
    Newton's method finds it from a near guess in a pass or two. Bisection stands in where that strays.
    """
    low = np.inf  # at which all are at the cap
    high = -np.inf  # at which all are 0
    for i in range(len(levels)):
        low = min(low, levels[i] - cap * scales[i])
        high = max(high, levels[i])

    threshold = min(max(guess, low), high)
    for _ in range(_MAX_PASSES):
        excess, slope = _excess_and_slope(levels, scales, cap, total, threshold)
        if excess > _TOLERANCE * total:
            low = threshold
        elif excess < -_TOLERANCE * total:
            high = threshold
        else:
            break

        next_threshold = (low + high) / 2
        if slope > 0 and low <= threshold + excess / slope <= high:
            next_threshold = threshold + excess / slope
        if next_threshold == threshold:  # floats hold nothing nearer
            break
        if next_threshold in (low, high):  # Newton's method has come back to where it was
            next_threshold = (low + high) / 2
        threshold = next_threshold

    for i in range(len(levels)):
        if levels[i] > threshold:
            levels[i] = min((levels[i] - threshold) / scales[i], cap)
        else:
            levels[i] = 0.0
    return threshold


@kernel
def _excess_and_slope(
    levels: Array, scales: Array, cap: int, total: int, threshold: float
) -> tuple[float, float]:
    """Return by how much the sum exceeds the total at a threshold, and how fast it falls there."""
    excess = -float(total)
    slope = 0.0
    for i in range(len(levels)):
        if levels[i] >= threshold:
            share = (levels[i] - threshold) / scales[i]
            if share < cap:
                excess += share
                slope += 1 / scales[i]
            else:
                excess += cap
    return excess, slope
