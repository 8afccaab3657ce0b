"""Rechecks a saved result in exact arithmetic. It shares no code with the solvers.

The certificate has two sides. With `lambda` and `mu`, the mechanism meets every row

    sense * (w(l) - mu w(j) + lambda [a f(j) - b f(j+1)]) <= 0,

so no game is worse than 1 / mu. The weights `theta` on `rows` make a game that is about as bad.
"""

import hashlib
import json
import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pyomo_poa.errors import VerificationError

Saved = Mapping[str, Any]
Table = list[list[Fraction]]  # a list for each basis, padded with 0 at the loads 0 and n + 1

_STATED = ("sense", "n", "poa", "lower", "upper", "welfare", "cost", "latency", "tolls", "mechanism", "form")


def digest(saved: Saved) -> str:
    """A checksum of all that a result states. It catches edits that happen to leave the proof valid."""
    stated = {key: value for key, value in saved.items() if key.removesuffix("_exact") in _STATED}
    return hashlib.sha256(json.dumps([stated, saved["certificate"]], sort_keys=True).encode()).hexdigest()


def check(saved: Saved) -> None:
    """Raise VerificationError unless the certificate proves the stated bounds."""
    try:
        _check(saved)
        _require(saved["digest"] == digest(saved), "the result was altered: its digest does not match")
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed ({type(error).__name__}: {error})") from None


def _check(saved: Saved) -> None:
    proof, n, sense = saved["certificate"], saved["n"], {"welfare": 1, "cost": -1}[saved["sense"]]
    w, f = _table(saved, saved["sense"]), _table(saved, "mechanism")
    _require(len(w) == len(f) and all(len(row) == n + 2 for row in w + f), "the lengths do not match n")
    _require(all(min(row[1:-1]) > 0 for row in w), "a basis is not positive")
    if "latency" in saved:
        _check_tolls(saved, w, f)
    if any(row[1] <= 0 if sense > 0 else min(row[1:-1]) <= 0 for row in f):
        nothing = 0 if sense > 0 else None
        _require(saved["poa"] == saved["lower"] == saved["upper"] == nothing, "f guarantees nothing")
        return

    lam, mu = _read(proof, "lambda"), _read(proof, "mu")
    _require(lam >= 0 and mu > 0, "lambda or mu is negative")
    for basis, mechanism in zip(w, f, strict=True):
        _check_rows([sense * v for v in basis], [sense * lam * v for v in mechanism], mu)
    guaranteed, attained = 1 / mu, _attained(saved, sense, w, f)

    least, most = (guaranteed, min(attained, 1)) if sense > 0 else (max(attained, 1), guaranteed)
    _require(saved["lower"] <= least and most <= saved["upper"], "the bounds claim more than is proved")
    _require(saved["lower"] <= saved["poa"] <= saved["upper"], "poa is outside the bounds")
    _require(saved["upper"] <= saved["lower"] * (1 + 1e-5), "the bounds are too wide to settle poa")
    if "poa_exact" in saved:
        _require(least == _read(saved, "poa") == most, "poa_exact is not the proved value")


def _check_rows(W: list[Fraction], F: list[Fraction], mu: Fraction) -> None:
    """W(l) + a F(j) - b F(j+1) <= mu W(j) on I_R, as its four families for each j."""
    n, scale = len(W) - 2, math.lcm(*{value.denominator for value in W + F})
    w, f = ([value.numerator * (scale // value.denominator) for value in part] for part in (W[:-1], F))
    loads, down = range(n + 1), range(n, -1, -1)
    families = (
        (down, w, (f[j + 1] for j in down), lambda j: j * f[j]),  # x = 0, l in 0..n-j
        (loads, w, f, lambda j: j * f[j]),  # b = 0, l in 0..j
        (loads, w[::-1], (-v for v in f), lambda j: -(n - j) * f[j + 1]),  # a + x + b = n, a in 0..j
        (down, w[::-1], (-f[j + 1] for j in down), lambda j: -(n - j) * f[j + 1]),  # a = 0, n - l in 0..n-j
    )
    for order, heights, slopes, rest in families:
        for j, best in zip(order, _running_maxima(heights, iter(slopes)), strict=True):
            holds = (best + rest(j)) * mu.denominator <= mu.numerator * w[j]
            _require(holds, f"the mechanism breaks a row at j = {j}")


def _running_maxima(y: list[int], slopes: Iterator[int]) -> Iterator[int]:
    """For m = 0, 1, ...: the greatest y[i] - slope * i over i <= m, on the upper hull so far."""
    hull: list[int] = []
    for m, slope in zip(range(len(y)), slopes, strict=False):
        while len(hull) > 1 and (y[hull[-1]] - y[hull[-2]]) * (m - hull[-1]) <= (y[m] - y[hull[-1]]) * (
            hull[-1] - hull[-2]
        ):
            hull.pop()
        hull.append(m)

        def falls(at: int, slope: int = slope) -> bool:
            return y[hull[at + 1]] - y[hull[at]] <= slope * (hull[at + 1] - hull[at])

        top = hull[bisect_left(range(len(hull) - 1), True, key=falls)]
        yield y[top] - slope * top


def _attained(saved: Saved, sense: int, w: Table, f: Table) -> Fraction:
    """The PoA of the game that theta describes, once theta is shown to be an equilibrium."""
    proof = saved["certificate"]
    theta = [(weight, *row) for weight, row in zip(_read(proof, "theta"), proof["rows"], strict=True)]
    for weight, k, a, x, b in theta:
        valid = weight >= 0 and 1 <= k <= len(w) and min(a, x, b) >= 0 and 1 <= a + x + b <= saved["n"]
        _require(valid, f"theta has no valid weight on the row {[k, a, x, b]}")

    def gain(g: Table, basis: int | None = None) -> Any:
        chosen = (row for row in theta if basis in (None, row[1]))
        return sense * sum(v * (a * g[k - 1][a + x] - b * g[k - 1][a + x + 1]) for v, k, a, x, b in chosen)

    drift = Fraction(0)
    if proof["claim"] == "mechanism":
        _require(gain(f) >= 0, "theta is no equilibrium of this mechanism")
    elif proof["claim"] == "optimal-constant":
        ones = [[Fraction(1)] * len(w[0])] * len(w)
        gains = [gain(_table(saved, "latency")), *(gain(ones, k + 1) for k in range(len(w)))]
        _require(min(gains) >= 0, "theta is no equilibrium of every constant toll")
    else:
        _require(proof["claim"] == "optimal", "the claim is unknown")
        drift = _chain_drift(theta)
    equilibrium = sum(v * w[k - 1][a + x] for v, k, a, x, _ in theta)
    optimum = sum(v * w[k - 1][b + x] for v, k, _, x, b in theta)
    return Fraction(equilibrium) / optimum * (1 + sense * drift)


def _chain_drift(theta: list[Any]) -> Fraction:
    """Every f(j) must cancel along the chain. Returns how far rounded weights can move its ratio."""
    _require(theta[0][2] == 0 and theta[-1][4] == 0, "the chain of theta is open at an end")
    drift = 0.0
    for (weight, k, a, x, b), (next_weight, next_k, next_a, next_x, _) in pairwise(theta):
        _require(next_k == k and next_a + next_x == a + x + 1, "the chain of theta skips a load")
        drift += abs(float(weight * b / (next_weight * next_a) - 1))
    _require(drift < 1e-8, "theta does not balance")
    return Fraction(2.01 * drift)


def _check_tolls(saved: Saved, cost: Table, f: Table) -> None:
    claim = saved["certificate"]["claim"]
    for t, tolls, c, paid in zip(_table(saved, "latency"), _table(saved, "tolls"), cost, f, strict=True):
        _require(claim == "mechanism" or min(tolls) >= 0, "a designed toll is negative")
        _require(claim != "optimal-constant" or len(set(tolls[1:-1])) == 1, "a toll is not constant")
        for j, (latency, toll) in enumerate(zip(t, tolls, strict=True)):
            agree = float(j * latency) == float(c[j]) and float(latency + toll) == float(paid[j])
            _require(agree, f"the costs do not follow from the latency and the toll at j = {j}")


def _table(saved: Saved, key: str) -> Table:
    values = _read(saved, key)
    return [[Fraction(0), *row, Fraction(0)] for row in (values if isinstance(values[0], list) else [values])]


def _read(saved: Saved, key: str) -> Any:
    """A number or list as fractions: from `key_exact` if there is one, of which `key` is the rounding."""

    def convert(value: Any, text: Any) -> Any:
        if isinstance(value, list):
            return [convert(*pair) for pair in zip(value, text or [None] * len(value), strict=True)]
        if text is None:
            return Fraction(*value.as_integer_ratio())
        _require(not text.strip("-0123456789/") and "e" not in text.lower(), f"{key}_exact is no fraction")
        exact = Fraction(*(int(Decimal(part)) for part in text.split("/")))
        _require(float(exact) == value, f"{key} and {key}_exact differ")
        return exact

    return convert(saved[key], saved.get(f"{key}_exact"))


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise VerificationError(otherwise)
