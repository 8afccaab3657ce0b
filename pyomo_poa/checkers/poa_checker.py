"""Rechecks a saved PoA in exact arithmetic. It shares no code with the solvers.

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

from pyomo_poa.checkers.digests import digest
from pyomo_poa.checkers.saved import (
    Findings,
    PaddedRows,
    ProveSides,
    Saved,
    Sides,
    list_not_checked,
    over_one_denominator,
    read_exact,
    read_number,
    read_table,
    require,
    well_formed,
    with_exact_keys,
)
from pyomo_poa.checkers.saved_fields import POA_FIELDS
from pyomo_poa.checkers.upper_hull import UpperHull
from pyomo_poa.errors import VerificationError

_WELFARE = 1
_COST = -1
_SENSES = {"welfare": _WELFARE, "cost": _COST}
_TABLES = ("welfare", "cost", "latency", "tolls")
_WIDEST_BOUNDS = 1 + 1e-5  # upper over lower
_MOST_IMBALANCE = 1e-8  # of a chain of rounded weights, summed over its links
_DRIFT_PER_IMBALANCE = 2.01  # both sums of the ratio can move, and 0.01 covers the terms of second order


class WeightedRow(NamedTuple):
    """One kind of resource in the game that theta describes."""

    weight: Fraction
    basis: int  # counted from 0
    a: int  # the agents who use it only at the equilibrium
    x: int  # those who use it at both the equilibrium and the optimum
    b: int  # those who use it only at the optimum


def check_poa(saved: Saved, concept_checker: ProveSides) -> Findings:
    """Return what the certificate proves. Raise VerificationError if the result states anything false."""
    with well_formed():
        sense = _SENSES[saved["sense"]]
        w = read_table(saved, saved["sense"])
        f = read_table(saved, "mechanism")
        _check_problem(saved, sense, w, f)

        if _guarantees_nothing(sense, f):
            _check_no_guarantee(saved, sense, f)
            proof_keys = ["theta"]
        else:
            _check_bounds(saved, sense, concept_checker(saved, sense, w, f))
            proof_keys = ["theta", "lambda", "mu"]

        is_intact = saved["digest"] == digest(saved) or saved["digest"] == digest(saved, release=1)
        require(is_intact, "the result was altered: its digest does not match")
        return _findings(saved, proof_keys)


def _findings(saved: Saved, proof_keys: list[str]) -> Findings:
    """Return the figures that were proved, and the keys that were not read."""
    certificate = saved["certificate"]
    proved = {
        "poa": saved["poa"],
        "lower": saved["lower"],
        "upper": saved["upper"],
        "concept": saved.get("concept", "equilibrium"),
        "epsilon": float(_read_epsilon(saved)),
        "claim": certificate["claim"],
    }
    checked = {field.key for field in POA_FIELDS if field.is_checked}
    checked |= with_exact_keys(saved, [field.key for field in POA_FIELDS if field.has_exact_form])
    reasons = {field.key: field.why_not_checked for field in POA_FIELDS if field.why_not_checked}
    not_checked = list_not_checked(saved, checked, reasons)

    checked_in_certificate = {"claim", "rows", *with_exact_keys(certificate, proof_keys)}
    for key, reason in list_not_checked(certificate, checked_in_certificate, reasons={}).items():
        not_checked[f"certificate.{key}"] = reason
    return Findings(proved, not_checked)


# The problem that the result states


def _read_epsilon(saved: Saved) -> Fraction:
    if "epsilon" not in saved:
        return Fraction(0)
    return read_exact(saved, "epsilon")


def check_concept(saved: Saved, *, has_epsilon: bool, format_version: int) -> None:
    """Require the result's epsilon and format version to be those that its concept has."""
    epsilon = _read_epsilon(saved)
    require(epsilon >= 0, "epsilon is negative")
    require((epsilon > 0) == has_epsilon, "the concept does not fit epsilon")
    require(saved["format_version"] == format_version, "the concept does not fit the format version")


def _check_problem(saved: Saved, sense: int, w: PaddedRows, f: PaddedRows) -> None:
    """Require the tables and the form to describe one problem that the theory covers."""
    require(len(w) == len(f), "there is not one mechanism for each basis")
    require(all(len(row) == saved["n"] + 2 for row in w + f), "the lengths do not match n")
    require(all(min(basis[1:-1]) > 0 for basis in w), "a basis is not positive")
    _check_table_keys(saved, sense)
    require(_form_fits(saved, sense, bases=len(w)), "the form does not fit the result")
    if "latency" in saved:
        _check_tolls(saved, costs=w, payments=f)
    if _read_epsilon(saved) > 0:
        require(min(map(min, f)) >= 0, "f is negative, which epsilon does not allow")
    is_unbounded = sense == _COST and _guarantees_nothing(sense, f)
    require(saved.get("unbounded", False) is is_unbounded, "`unbounded` is not true to f")


def _check_table_keys(saved: Saved, sense: int) -> None:
    """Require the result to hold no table that its proof is silent about."""
    tables = {key for key in _TABLES if key in saved or f"{key}_exact" in saved}
    if sense == _WELFARE:
        fits = tables == {"welfare"}
    else:
        fits = tables in ({"cost"}, {"cost", "latency", "tolls"})
    require(fits, f"a {saved['sense']} result cannot hold {', '.join(sorted(tables))}")


def _form_fits(saved: Saved, sense: int, bases: int) -> bool:
    """Return whether a program of the stated form can have given this result."""
    form = saved["form"]
    if form == "primal":
        return saved["certificate"]["claim"] == "mechanism"
    if form in ("reduced", "covering"):
        return sense == _WELFARE and bases == 1
    return form == "full"


def _check_tolls(saved: Saved, costs: PaddedRows, payments: PaddedRows) -> None:
    """Require the cost and the mechanism to follow from the latency and the toll, to the nearest float."""
    claim = saved["certificate"]["claim"]
    latencies = read_table(saved, "latency")
    tolls = read_table(saved, "tolls")
    require(len(latencies) == len(tolls) == len(costs), "there is not one latency and toll for each cost")
    for basis, cost in enumerate(costs):
        latency = latencies[basis]
        toll = tolls[basis]
        require(
            len(latency) == len(toll) == len(cost), "the lengths of a latency and its toll do not match n"
        )
        if claim != "mechanism":
            require(min(toll) >= 0, "a designed toll is negative")
        if claim == "optimal-constant":
            require(len(set(toll[1:-1])) == 1, "a toll is not constant")
        for j, payment in enumerate(payments[basis]):
            cost_follows = float(j * latency[j]) == float(cost[j])
            payment_follows = float(latency[j] + toll[j]) == float(payment)
            if not (cost_follows and payment_follows):
                raise VerificationError(f"the costs do not follow from the latency and the toll at j = {j}")


# The figures that the result states


def _guarantees_nothing(sense: int, f: PaddedRows) -> bool:
    """Return whether agents gain nothing from a resource that is free, or pay nothing at some load."""
    if sense == _WELFARE:
        return any(mechanism[1] <= 0 for mechanism in f)
    return any(min(mechanism[1:-1]) <= 0 for mechanism in f)


def _check_no_guarantee(saved: Saved, sense: int, f: PaddedRows) -> None:
    """Require a PoA of 0 or an unbounded one, and a single resource in theta that shows it."""
    certificate = saved["certificate"]
    figure_keys = ("poa", "lower", "upper")
    if sense == _WELFARE:
        is_zero = all(read_number(saved, key) == 0 for key in figure_keys)
        states_nothing = is_zero and saved.get("poa_exact", "0") == "0"
    else:
        is_null = all(saved[key] is None for key in figure_keys)
        states_nothing = is_null and "poa_exact" not in saved
    require(states_nothing, "f guarantees nothing")
    require(certificate["claim"] == "mechanism", "f guarantees nothing, so it is not optimal")

    (row,) = _read_theta(saved, bases=len(f))
    mechanism = f[row.basis]
    if sense == _WELFARE:
        shows_failure = (row.a, row.x, row.b) == (0, 0, 1) and mechanism[1] <= 0
    else:
        shows_failure = (row.x, row.b) == (0, 0) and mechanism[row.a] <= 0
    require(shows_failure and row.weight > 0, "theta does not show where f fails")


def _check_bounds(saved: Saved, sense: int, sides: Sides) -> None:
    """Require `lower` and `upper` to contain what the certificate proves, and to settle `poa`."""
    if sense == _WELFARE:
        least = sides.guaranteed
        most = min(sides.attained, Fraction(1))
    else:
        least = max(sides.attained, Fraction(1))
        most = sides.guaranteed
    lower = read_number(saved, "lower")
    upper = read_number(saved, "upper")
    require(lower <= least and most <= upper, "the bounds claim more than is proved")
    require(lower <= read_number(saved, "poa") <= upper, "poa is outside the bounds")
    require(upper <= lower * _WIDEST_BOUNDS, "the bounds are too wide to settle poa")
    if "poa_exact" in saved:
        require(least == read_exact(saved, "poa") == most, "poa_exact is not the proved value")


def prove_sides(saved: Saved, sense: int, w: PaddedRows, f: PaddedRows) -> Sides:
    """Return the guarantee that lambda and mu prove, and the ratio of the game that theta describes."""
    lam = read_exact(saved["certificate"], "lambda")
    mu = read_exact(saved["certificate"], "mu")
    require(lam >= 0 and mu > 0, "lambda or mu is negative")

    tilt = _read_epsilon(saved)
    if sense == _COST:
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
            raise VerificationError(f"the mechanism breaks a row at j = {j}")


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


def _read_theta(saved: Saved, bases: int) -> list[WeightedRow]:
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
    theta = _read_theta(saved, bases=len(w))
    claim = saved["certificate"]["claim"]
    drift = Fraction(0)
    if claim == "mechanism":
        require(_is_equilibrium(theta, f, sense, tilt), "theta is no equilibrium of this mechanism")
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
    holds = _is_equilibrium(theta, latencies, _COST, tilt) and max(toll_factors.values()) <= 0
    require(holds, "theta is no equilibrium of every constant toll")


def _check_every_nonnegative_mechanism(theta: list[WeightedRow], sense: int, tilt: Fraction) -> None:
    """Require each f(j) to have a factor of the right sign. That is enough, as epsilon needs f >= 0."""
    holds = all(sense * factor >= 0 for factor in _factors(theta, tilt).values())
    require(holds, "theta is no equilibrium of every f >= 0")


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
