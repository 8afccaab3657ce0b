"""Rechecks the certificate for equilibria in exact arithmetic. It shares no code with the solvers.

The certificate has two sides. With `lambda` and `mu`, the mechanism meets every row

    sense * (w(l) - mu w(j) + lambda [a f(j) - b f(j+1)]) <= 0,

where j = a + x and l = b + x, so no game is worse than 1 / mu. For epsilon-equilibria, a is a + tilt * j
in the bracket. The weights `theta` on `rows` make a game that is about as bad.

`sense` is 1 for welfare, and -1 for cost.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from pyomo_poa.checkers.saved import (
    PaddedRows,
    Saved,
    Sides,
    over_one_denominator,
    read_exact,
    read_table,
    require,
)
from pyomo_poa.checkers.upper_hull import UpperHull
from pyomo_poa.errors import VerificationError

WELFARE = 1


COST = -1


_MOST_IMBALANCE = 1e-8  # of a chain of rounded weights, summed over its links


_DRIFT_PER_IMBALANCE = 2.01  # both sums of the ratio can move, and 0.01 covers the terms of second order


class WeightedRow(NamedTuple):
    """One kind of resource in the game that theta describes."""

    weight: Fraction
    basis: int  # counted from 0
    a: int  # the agents who use it only at the equilibrium
    x: int  # those who use it at both the equilibrium and the optimum
    b: int  # those who use it only at the optimum


def read_epsilon(saved: Saved) -> Fraction:
    if "epsilon" not in saved:
        return Fraction(0)
    return read_exact(saved, "epsilon")


def prove_sides(saved: Saved, sense: int, w: PaddedRows, f: PaddedRows) -> Sides:
    """Return the guarantee that lambda and mu prove, and the ratio of the game that theta describes."""
    lam = read_exact(saved["certificate"], "lambda")
    mu = read_exact(saved["certificate"], "mu")
    require(lam >= 0 and mu > 0, "lambda or mu is negative")

    tilt = read_epsilon(saved)
    if sense == COST:
        tilt = -tilt / (1 + tilt)
    for basis, mechanism in zip(w, f, strict=True):
        _check_rows(basis, mechanism, sense=sense, lam=lam, mu=mu, tilt=tilt)
    return Sides(guaranteed=1 / mu, attained=_ratio_of_game(saved, sense, w, f, tilt))


# The first side: no game is worse than 1 / mu


def _check_rows(
    w: Sequence[Any], f: Sequence[Any], *, sense: int, lam: Fraction, mu: Fraction, tilt: Fraction
) -> None:
    """Require W(l) + a F(j) - b F(j+1) + tilt j F(j) <= mu W(j) in every row.

    W is sense * w and F is sense * lam * f, both as whole numbers on one scale.
    """
    W, w_denominator = over_one_denominator(w[:-1], factor=sense)
    F, f_denominator = over_one_denominator(f, factor=sense * lam)
    common = math.lcm(w_denominator, f_denominator)
    w_multiplier = common // w_denominator
    f_multiplier = common // f_denominator
    W = [value * w_multiplier for value in W]
    F = [value * f_multiplier for value in F]

    (whole_one, whole_tilt, whole_mu), _ = over_one_denominator([1, tilt, mu], factor=1)
    for j, left_side in _greatest_left_sides(W, F):
        if whole_one * left_side + whole_tilt * j * F[j] > whole_mu * W[j]:
            raise VerificationError(f"the mechanism violates a row at j = {j}")


def _greatest_left_sides(W: list[int], F: list[int]) -> Iterator[tuple[int, int]]:
    """Yield each load j twice, with values of W(l) + a F(j) - b F(j+1). One is the greatest in j's rows.

    For given j and l, the expression is linear in the overlap x. So the least x is the worst where
    F(j) >= F(j+1), and the greatest x elsewhere. That leaves four families of rows. In each, the expression
    is W(l) plus a linear function of l, over a range of l, and so a convex hull gives its maximum.
    """
    n = len(W) - 1
    low_loads = UpperHull()  # W(l), for l in 0..m
    high_loads = UpperHull()  # W(n - i), for i in 0..m
    for m in range(n + 1):
        low_loads.add(W[m])
        high_loads.add(W[n - m])

        j = m
        if F[j] >= F[j + 1]:  # a + x + b = n, and l >= n - j
            yield j, high_loads.greatest(-F[j]) - (n - j) * F[j + 1]
        else:  # b = 0, and l <= j
            yield j, low_loads.greatest(F[j]) + j * F[j]

        j = n - m
        if F[j] >= F[j + 1]:  # x = 0, and l <= n - j
            yield j, low_loads.greatest(F[j + 1]) + j * F[j]
        else:  # a = 0, and l >= j
            yield j, high_loads.greatest(-F[j + 1]) - (n - j) * F[j + 1]


# The second side: some game is about as bad


def read_theta(saved: Saved, bases: int) -> list[WeightedRow]:
    """Return the rows of theta, once each is shown to be a resource that n agents can have."""
    certificate = saved["certificate"]
    theta = []
    for weight, (k, a, x, b) in zip(read_exact(certificate, "theta"), certificate["rows"], strict=True):
        is_row = 1 <= k <= bases and min(a, x, b) >= 0 and 1 <= a + x + b <= saved["n"]
        if not is_row or weight < 0:
            raise VerificationError(f"theta has no valid weight on the row {[k, a, x, b]}")
        theta.append(WeightedRow(weight, k - 1, a, x, b))
    return theta


def _ratio_of_game(saved: Saved, sense: int, w: PaddedRows, f: PaddedRows, tilt: Fraction) -> Fraction:
    """Return the ratio of the game that theta describes, once it is shown to be the claimed equilibrium."""
    theta = read_theta(saved, bases=len(w))
    claim = saved["certificate"]["claim"]
    drift = Fraction(0)
    if claim == "mechanism":
        require(_is_equilibrium(theta, f, sense, tilt), "theta is not an equilibrium of this mechanism")
    elif claim == "optimal-constant":
        _check_every_constant_toll(theta, read_table(saved, "latency"), tilt)
    elif claim != "optimal":
        raise VerificationError("the claim is unknown")
    elif tilt == 0:
        drift = _check_chain(theta)
    else:
        _check_every_nonnegative_mechanism(theta, sense, tilt)

    at_equilibrium = Fraction(0)
    at_optimum = Fraction(0)
    for weight, basis, a, x, b in theta:
        at_equilibrium += weight * Fraction(w[basis][a + x])
        at_optimum += weight * Fraction(w[basis][b + x])
    return at_equilibrium / at_optimum * (1 + sense * drift)


def _factors(theta: list[WeightedRow], tilt: Fraction) -> dict[tuple[int, int], Fraction]:
    """Return, by basis and load j, the factor of f(j) in the sum of theta [(a + tilt j) f(j) - b f(j+1)]."""
    factors: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for weight, basis, a, x, b in theta:
        j = a + x
        factors[basis, j] += weight * (a + tilt * j)
        factors[basis, j + 1] -= weight * b
    return factors


def _is_equilibrium(theta: list[WeightedRow], f: PaddedRows, sense: int, tilt: Fraction) -> bool:
    """Return whether, under f, the agents together gain nothing by their moves to the optimum."""
    terms = (factor * Fraction(f[basis][j]) for (basis, j), factor in _factors(theta, tilt).items())
    return sense * sum(terms) >= 0


def _check_every_constant_toll(theta: list[WeightedRow], latencies: PaddedRows, tilt: Fraction) -> None:
    """Require an equilibrium under the latencies alone, and under a toll on each basis alone."""
    toll_factors: dict[int, Fraction] = defaultdict(Fraction)
    for (basis, _), factor in _factors(theta, tilt).items():
        toll_factors[basis] += factor
    holds = _is_equilibrium(theta, latencies, COST, tilt) and max(toll_factors.values()) <= 0
    require(holds, "theta is not an equilibrium of every constant toll")


def _check_every_nonnegative_mechanism(theta: list[WeightedRow], sense: int, tilt: Fraction) -> None:
    """Require each f(j) to have a factor of the right sign. That is enough, as epsilon needs f >= 0."""
    holds = all(sense * factor >= 0 for factor in _factors(theta, tilt).values())
    require(holds, "theta is not an equilibrium of every f >= 0")


def _check_chain(theta: list[WeightedRow]) -> Fraction:
    """Require every f(j) to cancel along the rows. Return how far rounded weights can move the ratio."""
    require(theta[0].a == 0 and theta[-1].b == 0, "the chain of theta is open at an end")
    imbalance = 0.0
    for row, next_row in pairwise(theta):
        is_linked = next_row.basis == row.basis and next_row.a + next_row.x == row.a + row.x + 1
        require(is_linked, "the chain of theta skips a load")
        balance = row.weight * row.b / (next_row.weight * next_row.a)
        imbalance += abs(float(balance - 1))
    require(imbalance < _MOST_IMBALANCE, "theta does not balance")
    return Fraction(_DRIFT_PER_IMBALANCE * imbalance)
