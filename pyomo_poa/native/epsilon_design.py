"""The design program for epsilon-equilibria, in which a row's a is a + tilt * j.

The backward sweep still gives the greatest F: a row with a positive factor caps F(j) by a function that
rises with F(j+1). That mu is feasible if F also meets the other rows, and f is not negative. A row that
fails starts a chain, which proves a better bound on mu. The search alternates such bounds with bisection.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.native.envelope import Envelope, tightest_row
from pyomo_poa.native.prefix_hulls import Hull
from pyomo_poa.native.recurrence import Canonical, Picks
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.numbers import Number
from pyomo_poa.theory.rows import Triple

_SWEEPS = 2000
_CLOSE = 1e-14
_LARGEST_WEIGHT = 1e300
_NEGLIGIBLE = Fraction(1, 10**20)  # the share of a float proof below which its chain is cut short


def optimise_tilted(envelope: Envelope) -> Canonical:
    sense, W = envelope.sense, envelope.left.height
    F, picks = envelope.numbers(), Picks(envelope.integers(), envelope.integers(), envelope.numbers())

    def failure(mu: Number) -> tuple[int, int, int]:
        return envelope.run(
            _sweep, envelope.left, envelope.right, mu, envelope.tilt, 4 * envelope.margin, F, picks
        )

    theta = _chain(envelope, 0, 0, 1, Picks(range(len(W)), [0] * len(W), None))
    low = bound = _ratio(envelope, theta)  # low is infeasible or a bound, and high feasible
    high = None
    for turn in range(_SWEEPS):
        probe = _beyond(low, sense) if high is None else (low + high) / 2
        mu = probe if turn % 2 or (low != bound) else bound * (1 + sense * 16 * envelope.margin)
        j, a, b = failure(mu)
        if j < 0:
            high = mu
        else:
            chain = _chain(envelope, j, a, b, picks)
            if sense * (ratio := _ratio(envelope, chain)) > sense * bound:
                theta, bound = chain, ratio
            low = sense * max(sense * bound, sense * mu)
        if high is not None and sense * (high - low) <= (0 if envelope.exact else 4 * _CLOSE * low):
            failure(high)
            return Canonical(np.asarray(F[1:-1]) * envelope.unit, theta, 0.0, high, picks)
    raise PrecisionError(f"the recurrence did not settle in {_SWEEPS} sweeps")


def _beyond(mu: Number, sense: int) -> Number:
    """Return a mu that lies a factor of 2 further towards the feasible side. A fraction stays one."""
    if sense > 0:
        return mu * 2
    return mu / 2


@kernel
def _sweep(
    left: Hull, right: Hull, mu: Number, tilt: Number, shave: Number, F: Any, picks: Picks
) -> tuple[int, int, int]:
    """Returns the j, a and b of a row that fails, or -1 for j. If f(j) is negative, a is -1."""
    W = left.height
    above = W[0]
    for j in range(len(W) - 1, 0, -1):
        a, b = j, 0
        here = mu * W[j] / (j + tilt * j)
        while True:  # Newton's method, from above
            picks.a[j], picks.b[j] = a, b
            value, a, b = tightest_row(left, right, j, here, above)
            if a + tilt * j <= 0:
                if value + tilt * j * here > mu * W[j]:
                    return j, a, b
                break
            cap = (mu * W[j] - W[j - a + b] + b * above) / (a + tilt * j)
            if not cap < here:
                break
            here = cap
        if W[1] > 0 and here < 0:
            return j, -1, 0
        F[j], above = here - shave * abs(here), here - 2 * shave * abs(here)
    value, a, b = tightest_row(left, right, 0, W[0], above)
    return (0 if value > 0 else -1), a, b


def _chain(envelope: Envelope, j: int, a: int, b: int, picks: Picks) -> dict[Triple, Number]:
    """Weights under which no f >= 0 gains by deviating: at each load, what flows in by b is made up by a.

    Floats are rounded to the side that keeps this true, so the chain is checked exactly.
    """
    W, tilt, sense = envelope.left.height, envelope.exact_tilt, envelope.sense

    def rounded(weight: Fraction) -> Fraction:
        if envelope.exact or not weight:
            return weight
        if not 1e-300 < weight < _LARGEST_WEIGHT:
            raise PrecisionError("the weights of the proof leave the range of floating point")
        return Fraction(math.nextafter(float(weight), sense * math.inf))

    theta: dict[Triple, Fraction] = {}
    flow, onward = Fraction(1), 0
    if a >= 0:  # the row that failed
        theta[a, j - a, b] = Fraction(1)
        j, flow, onward = (j, -(a + tilt * j), b) if j else (1, Fraction(b), 0)
    total = Fraction(0)
    while flow or onward:
        a, b = int(picks.a[j]), int(picks.b[j])
        if not envelope.exact and flow * abs(Fraction(W[j])) < _NEGLIGIBLE * total * (j + tilt * j):
            a, b = j, 0
        weight = rounded(flow / (a + tilt * j))
        theta[a, j - a, b], total = weight, total + weight * abs(Fraction(W[j]))
        j, flow, onward = j + 1, weight * b + onward, 0
    largest = max(theta.values())
    if largest > _LARGEST_WEIGHT:  # as under a tiny epsilon; a saved proof holds its weights as floats too
        theta = {row: weight / largest for row, weight in theta.items()}
    return {row: weight if envelope.exact else float(weight) for row, weight in theta.items() if weight}


def _ratio(envelope: Envelope, theta: dict[Triple, Number]) -> Number:
    W, add = envelope.left.height, sum if envelope.exact else math.fsum
    return add(v * W[b + x] for (_, x, b), v in theta.items()) / add(
        v * W[a + x] for (a, x, _), v in theta.items()
    )
