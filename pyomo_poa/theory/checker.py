"""Rechecks a saved result in exact arithmetic. It shares no code with the solvers.

The certificate has two sides. With `lambda` and `mu`, the mechanism meets every row

    sense * (w(l) - mu w(j) + lambda [a f(j) - b f(j+1)]) <= 0,

so no game is worse than 1 / mu. For epsilon-equilibria, a is a + tilt * j in the bracket.
The weights `theta` on `rows` make a game that is about as bad.
"""

import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pyomo_poa.errors import VerificationError

Saved = Mapping[str, Any]
Table = list[list[Any]]  # floats or fractions: a list for each basis, with 0 at the loads 0 and n + 1
Sides = Callable[[Saved, int, Table, Table], tuple[Fraction, Fraction]]

_FIRST = ("sense", "n", "poa", "lower", "upper", "welfare", "cost", "latency", "tolls", "mechanism", "form")
_STATED = (*_FIRST, "unbounded", "full_poa", "solver", "notes", "solver_objective", "solver_mechanism",
           "concept", "epsilon", "min_poa", "equilibrium_poa", "simple_guarantee")  # fmt: skip
_FORMS = {"full": None, "primal": "mechanism", "reduced": None, "covering": None}  # and the claim it implies


def digest(saved: Saved, keys: Sequence[str] = _STATED) -> str:
    """A checksum of all that a result states. It catches edits that happen to leave the proof valid."""
    stated = {key: value for key, value in saved.items() if key.removesuffix("_exact") in keys}
    return hashlib.sha256(json.dumps([stated, saved["certificate"]], sort_keys=True).encode()).hexdigest()


@contextmanager
def well_formed() -> Iterator[None]:
    try:
        yield
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed ({type(error).__name__}: {error})") from None


def check(saved: Saved, others: Mapping[str, Sides] | None = None) -> None:
    """Raise VerificationError unless the certificate proves all that is stated.

    `others` check the two sides for the concepts that are no equilibria.
    """
    with well_formed():
        concept, epsilon = saved.get("concept", "equilibrium"), saved.get("epsilon", 0)
        fits = epsilon >= 0 and (epsilon > 0) == (concept == "epsilon-equilibrium")
        require(
            fits and saved["format_version"] == 1 + (concept != "equilibrium"), "the concept does not fit"
        )
        _check(saved, {"equilibrium": _sides, "epsilon-equilibrium": _sides, **(others or {})}[concept])
        intact = saved["digest"] == digest(saved) or saved["digest"] == digest(
            saved, _FIRST
        )  # as in release 1
        require(intact, "the result was altered: its digest does not match")


def _check(saved: Saved, sides: Sides) -> None:
    n, sense = saved["n"], {"welfare": 1, "cost": -1}[saved["sense"]]
    w, f = _table(saved, saved["sense"]), _table(saved, "mechanism")
    require(len(w) == len(f) and all(len(row) == n + 2 for row in w + f), "the lengths do not match n")
    require(all(min(row[1:-1]) > 0 for row in w), "a basis is not positive")
    _check_kind(saved, sense, len(w))
    if "latency" in saved:
        _check_tolls(saved, w, f)
    require(not saved.get("epsilon") or min(map(min, f)) >= 0, "f is negative, which epsilon does not allow")
    degenerate = any(row[1] <= 0 if sense > 0 else min(row[1:-1]) <= 0 for row in f)
    require(saved.get("unbounded", False) is (degenerate and sense < 0), "`unbounded` is not true to f")
    if degenerate:
        _check_degenerate(saved, sense, f)
        return

    guaranteed, attained = sides(saved, sense, w, f)
    least, most = (guaranteed, min(attained, 1)) if sense > 0 else (max(attained, 1), guaranteed)
    require(saved["lower"] <= least and most <= saved["upper"], "the bounds claim more than is proved")
    require(saved["lower"] <= saved["poa"] <= saved["upper"], "poa is outside the bounds")
    require(saved["upper"] <= saved["lower"] * (1 + 1e-5), "the bounds are too wide to settle poa")
    if "poa_exact" in saved:
        require(least == read(saved, "poa") == most, "poa_exact is not the proved value")


def _sides(saved: Saved, sense: int, w: Table, f: Table) -> tuple[Fraction, Fraction]:
    """The guarantee that lambda and mu prove, and the ratio of the game that theta describes."""
    lam, mu = read(saved["certificate"], "lambda"), read(saved["certificate"], "mu")
    require(lam >= 0 and mu > 0, "lambda or mu is negative")
    epsilon = read(saved, "epsilon") if "epsilon" in saved else Fraction(0)
    tilt = epsilon if sense > 0 else -epsilon / (1 + epsilon)
    for basis, mechanism in zip(w, f, strict=True):
        _check_rows(basis, mechanism, mu, sense, sense * lam, tilt)
    return 1 / mu, _attained(saved, sense, w, f, tilt)


def _check_kind(saved: Saved, sense: int, bases: int) -> None:
    """The keys and the form fit one kind of problem, so that nothing is stated beside the proof."""
    tables = {key.removesuffix("_exact") for key in saved} & {"welfare", "cost", "latency", "tolls"}
    kinds = [{"welfare"}] if sense > 0 else [{"cost"}, {"cost", "latency", "tolls"}]
    require(tables in kinds, f"a {saved['sense']} result cannot hold {', '.join(sorted(tables))}")
    form, claim = saved["form"], saved["certificate"]["claim"]
    fits = form in ("full", "primal") or (sense > 0 and bases == 1)
    require(form in _FORMS and fits and _FORMS[form] in (None, claim), "the form does not fit the result")


def _check_degenerate(saved: Saved, sense: int, f: Table) -> None:
    """One resource shows that nothing is guaranteed. That is a fact about this mechanism alone."""
    proof, nothing = saved["certificate"], 0 if sense > 0 else None
    exact = saved.get("poa_exact", "0") == "0" and (sense > 0 or "poa_exact" not in saved)
    require(saved["poa"] == saved["lower"] == saved["upper"] == nothing and exact, "f guarantees nothing")
    require(proof["claim"] == "mechanism", "f guarantees nothing, so it is not optimal")
    ((k, a, x, b),), (weight,) = proof["rows"], read(proof, "theta")
    shape = (a, x, b) == (0, 0, 1) if sense > 0 else 1 <= a <= saved["n"] and x == b == 0
    require(shape and weight > 0 and k >= 1 and f[k - 1][a + b] <= 0, "theta does not show where f fails")


def integers(values: Sequence[Any], factor: Fraction) -> tuple[list[int], int]:
    """The values times a factor, over one denominator. Fractions in such numbers would be slow."""
    denominators = {value.as_integer_ratio()[1] for value in values}
    common = math.lcm(*denominators)
    up = {denominator: factor.numerator * (common // denominator) for denominator in denominators}
    ratios = (value.as_integer_ratio() for value in values)
    return [top * up[bottom] for top, bottom in ratios], common * factor.denominator


def _check_rows(
    basis: Sequence[Any], mechanism: Sequence[Any], mu: Fraction, sense: Any = 1, lam: Any = 1, tilt: Any = 0
) -> None:
    """W(l) + a F(j) - b F(j+1) <= mu W(j) on I_R, with W = sense * basis and F = lam * mechanism.

    For given j and l, the left side is linear in the overlap x. So the least x is the worst where
    F(j) >= F(j+1), and the greatest x elsewhere. Each case is two families of rows, over a range of l.
    """
    (W, below_w), (F, below_f) = integers(basis[:-1], Fraction(sense)), integers(mechanism, Fraction(lam))
    shared = math.gcd(below_w, below_f)
    for_w, for_f, n = below_f // shared, below_w // shared, len(W) - 1
    W, F = [value * for_w for value in W], [value * for_f for value in F]
    top, bottom = mu.numerator * tilt.denominator, mu.denominator * tilt.denominator
    tilted = tilt.numerator * mu.denominator

    def meets(j: int, left: int) -> None:
        if left * bottom + (tilted and tilted * j * F[j]) > top * W[j]:
            require(False, f"the mechanism breaks a row at j = {j}")

    for m, best in enumerate(running_maxima(W)):  # over l in 0..m
        if F[j := n - m] >= F[j + 1]:  # x = 0
            meets(j, best(F[j + 1]) + j * F[j])
        if F[m] < F[m + 1]:  # b = 0
            meets(m, best(F[m]) + m * F[m])
    for m, best in enumerate(running_maxima(W[::-1])):  # over n - l in 0..m
        if F[m] >= F[m + 1]:  # a + x + b = n
            meets(m, best(-F[m]) - (n - m) * F[m + 1])
        if F[j := n - m] < F[j + 1]:  # a = 0
            meets(j, best(-F[j + 1]) - m * F[j + 1])


def running_maxima(y: list[int]) -> Iterator[Callable[[Any], Any]]:
    """For m = 0, 1, ...: a function from a slope to the greatest y[i] - slope * i over i <= m."""
    hull, rise, run, at = [0], list[int](), list[int](), 0  # the upper hull, and its edges

    def best(slope: Any) -> Any:
        """It lies at the first edge that is no steeper. Try beside the previous answer, then bisect."""
        nonlocal at
        low, high = 0, len(rise)
        for edge in (at, at - 1, at + 1, at - 2):
            if low <= edge < high:
                low, high = (low, edge) if rise[edge] <= slope * run[edge] else (edge + 1, high)
        while low < high:
            edge = (low + high) // 2
            low, high = (low, edge) if rise[edge] <= slope * run[edge] else (edge + 1, high)
        at = low
        return y[hull[at]] - slope * hull[at]

    yield best
    for m in range(1, len(y)):
        up, across = y[m] - y[m - 1], 1
        while rise and rise[-1] * across <= up * run[-1]:
            up, across = up + rise.pop(), across + run.pop()
            hull.pop()
        hull.append(m)
        rise.append(up)
        run.append(across)
        yield best


def _attained(saved: Saved, sense: int, w: Table, f: Table, tilt: Fraction) -> Fraction:
    """The PoA of the game that theta describes, once theta is shown to be an equilibrium."""
    proof = saved["certificate"]
    theta = [(weight, *row) for weight, row in zip(read(proof, "theta"), proof["rows"], strict=True)]
    for weight, k, a, x, b in theta:
        valid = weight >= 0 and 1 <= k <= len(w) and min(a, x, b) >= 0 and 1 <= a + x + b <= saved["n"]
        require(valid, f"theta has no valid weight on the row {[k, a, x, b]}")

    def gain(g: Table, basis: int | None = None) -> Any:
        chosen = ((v, g[k - 1], a, x, b) for v, k, a, x, b in theta if basis in (None, k))
        return sense * sum(
            v * ((a + tilt * (a + x)) * Fraction(h[a + x]) - b * Fraction(h[a + x + 1]))
            for v, h, a, x, b in chosen
        )

    drift = Fraction(0)
    if proof["claim"] == "mechanism":
        require(gain(f) >= 0, "theta is no equilibrium of this mechanism")
    elif proof["claim"] == "optimal-constant":
        ones = [[1] * len(w[0])] * len(w)
        gains = [gain(_table(saved, "latency")), *(gain(ones, k + 1) for k in range(len(w)))]
        require(min(gains) >= 0, "theta is no equilibrium of every constant toll")
    else:
        require(proof["claim"] == "optimal", "the claim is unknown")
        drift = _require_no_gain(theta, sense, tilt) if tilt else _chain_drift(theta)
    equilibrium = sum(v * Fraction(w[k - 1][a + x]) for v, k, a, x, _ in theta)
    optimum = sum(v * Fraction(w[k - 1][b + x]) for v, k, _, x, b in theta)
    return Fraction(equilibrium) / optimum * (1 + sense * drift)


def _require_no_gain(theta: list[Any], sense: int, tilt: Fraction) -> Fraction:
    """Since f >= 0, it is enough that each f(j) has a factor of the right sign. So nothing drifts."""
    factors: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for weight, k, a, x, b in theta:
        factors[k, a + x] += weight * (a + tilt * (a + x))
        factors[k, a + x + 1] -= weight * b
    require(
        all(sense * factor >= 0 for factor in factors.values()), "theta is no equilibrium of every f >= 0"
    )
    return Fraction(0)


def _chain_drift(theta: list[Any]) -> Fraction:
    """Every f(j) must cancel along the chain. Returns how far rounded weights can move its ratio."""
    require(theta[0][2] == 0 and theta[-1][4] == 0, "the chain of theta is open at an end")
    drift = 0.0
    for (weight, k, a, x, b), (next_weight, next_k, next_a, next_x, _) in pairwise(theta):
        require(next_k == k and next_a + next_x == a + x + 1, "the chain of theta skips a load")
        drift += abs(float(weight * b / (next_weight * next_a) - 1))
    require(drift < 1e-8, "theta does not balance")
    return Fraction(2.01 * drift)


def _check_tolls(saved: Saved, cost: Table, f: Table) -> None:
    """The cost and the mechanism follow from the latency and the toll, to the nearest float."""
    claim = saved["certificate"]["claim"]
    for t, tolls, c, paid in zip(_table(saved, "latency"), _table(saved, "tolls"), cost, f, strict=True):
        require(len(t) == len(c), "the lengths do not match n")
        require(claim == "mechanism" or min(tolls) >= 0, "a designed toll is negative")
        require(claim != "optimal-constant" or len(set(tolls[1:-1])) == 1, "a toll is not constant")
        for j, (latency, toll) in enumerate(zip(t, tolls, strict=True)):
            if float(j * latency) != float(c[j]) or float(latency + toll) != float(paid[j]):
                require(False, f"the costs do not follow from the latency and the toll at j = {j}")


def _table(saved: Saved, key: str) -> Table:
    values = read(saved, key) if f"{key}_exact" in saved else saved[key]
    table = [[0, *row, 0] for row in (values if isinstance(values[0], list) else [values])]
    require(all(all(map(math.isfinite, row)) for row in table), f"the {key} is not finite")
    return table


def read(saved: Saved, key: str) -> Any:
    """A number or list as fractions: from `key_exact` if there is one, of which `key` is the rounding."""

    def convert(value: Any, text: Any) -> Any:
        if isinstance(value, list):
            return [convert(*pair) for pair in zip(value, text or [None] * len(value), strict=True)]
        if text is None:
            return Fraction(*value.as_integer_ratio())
        require(not text.strip("-0123456789/") and "e" not in text.lower(), f"{key}_exact is no fraction")
        exact = Fraction(*(int(Decimal(part)) for part in text.split("/")))
        require(float(exact) == value, f"{key} and {key}_exact differ")
        return exact

    return convert(saved[key], saved.get(f"{key}_exact"))


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise VerificationError(otherwise)
