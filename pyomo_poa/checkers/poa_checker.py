"""Rechecks what every saved PoA states: its problem, its figures and its digest.

The two sides of its certificate are proved by the checker of its concept.
"""

from fractions import Fraction

from pyomo_poa.checkers.digests import digest
from pyomo_poa.checkers.equilibrium_checker import COST, WELFARE, read_epsilon, read_theta
from pyomo_poa.checkers.saved import (
    Findings,
    PaddedRows,
    ProveSides,
    Saved,
    Sides,
    list_not_checked,
    read_exact,
    read_number,
    read_table,
    require,
    well_formed,
    with_exact_keys,
)
from pyomo_poa.checkers.saved_fields import POA_FIELDS
from pyomo_poa.errors import VerificationError

_SENSES = {"welfare": WELFARE, "cost": COST}
_TABLES = ("welfare", "cost", "latency", "tolls")
_WIDEST_BOUNDS = 1 + 1e-5  # upper over lower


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
        "epsilon": float(read_epsilon(saved)),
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


def check_concept(saved: Saved, *, has_epsilon: bool, format_version: int) -> None:
    """Require the result's epsilon and format version to be those that its concept has."""
    epsilon = read_epsilon(saved)
    require(epsilon >= 0, "epsilon is negative")
    require((epsilon > 0) == has_epsilon, "the concept does not fit epsilon")
    require(saved["format_version"] == format_version, "the concept does not fit the format version")


def _check_problem(saved: Saved, sense: int, w: PaddedRows, f: PaddedRows) -> None:
    """Require the tables and the form to describe one problem that the theory covers."""
    require(len(w) == len(f), "the numbers of mechanisms and bases differ")
    require(all(len(row) == saved["n"] + 2 for row in w + f), "the lengths do not match n")
    require(all(min(basis[1:-1]) > 0 for basis in w), "a basis is not positive")
    _check_table_keys(saved, sense)
    require(_form_fits(saved, sense, bases=len(w)), "the form does not fit the result")
    if "latency" in saved:
        _check_tolls(saved, costs=w, payments=f)
    if read_epsilon(saved) > 0:
        require(min(map(min, f)) >= 0, "f is negative, which epsilon does not allow")
    is_unbounded = sense == COST and _guarantees_nothing(sense, f)
    require(saved.get("unbounded", False) is is_unbounded, "`unbounded` does not match the mechanism")


def _check_table_keys(saved: Saved, sense: int) -> None:
    """Require the result to hold no table that its proof is silent about."""
    tables = {key for key in _TABLES if key in saved or f"{key}_exact" in saved}
    if sense == WELFARE:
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
        return sense == WELFARE and bases == 1
    return form == "full"


def _check_tolls(saved: Saved, costs: PaddedRows, payments: PaddedRows) -> None:
    """Require the cost and the mechanism to follow from the latency and the toll, to the nearest float."""
    claim = saved["certificate"]["claim"]
    latencies = read_table(saved, "latency")
    tolls = read_table(saved, "tolls")
    require(len(latencies) == len(tolls) == len(costs), "the numbers of latencies, tolls and costs differ")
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
    if sense == WELFARE:
        return any(mechanism[1] <= 0 for mechanism in f)
    return any(min(mechanism[1:-1]) <= 0 for mechanism in f)


def _check_no_guarantee(saved: Saved, sense: int, f: PaddedRows) -> None:
    """Require a PoA of 0 or an unbounded one, and a single resource in theta that shows it."""
    certificate = saved["certificate"]
    figure_keys = ("poa", "lower", "upper")
    if sense == WELFARE:
        is_zero = all(read_number(saved, key) == 0 for key in figure_keys)
        states_nothing = is_zero and saved.get("poa_exact", "0") == "0"
    else:
        is_null = all(saved[key] is None for key in figure_keys)
        states_nothing = is_null and "poa_exact" not in saved
    require(states_nothing, "f guarantees nothing, but the result states a guarantee")
    require(certificate["claim"] == "mechanism", "f guarantees nothing, so it is not optimal")

    (row,) = read_theta(saved, bases=len(f))
    mechanism = f[row.basis]
    if sense == WELFARE:
        shows_failure = (row.a, row.x, row.b) == (0, 0, 1) and mechanism[1] <= 0
    else:
        shows_failure = (row.x, row.b) == (0, 0) and mechanism[row.a] <= 0
    require(shows_failure and row.weight > 0, "theta does not show where f fails")


def _check_bounds(saved: Saved, sense: int, sides: Sides) -> None:
    """Require `lower` and `upper` to contain what the certificate proves, and to settle `poa`."""
    if sense == WELFARE:
        least = sides.guaranteed
        most = min(sides.attained, Fraction(1))
    else:
        least = max(sides.attained, Fraction(1))
        most = sides.guaranteed
    lower = read_number(saved, "lower")
    upper = read_number(saved, "upper")
    require(lower <= least and most <= upper, "the bounds claim more than is proved")
    require(lower <= read_number(saved, "poa") <= upper, "poa is outside the bounds")
    require(upper <= lower * _WIDEST_BOUNDS, "the bounds are too wide to determine poa")
    if "poa_exact" in saved:
        require(least == read_exact(saved, "poa") == most, "poa_exact is not the proved value")
