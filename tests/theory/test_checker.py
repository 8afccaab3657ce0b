import copy
import json
import re
from fractions import Fraction

import pytest
from hypothesis import given, strategies as st
from support import triples

import pyomo_poa as poa
from pyomo_poa.theory import checker

RESULTS = {
    "design": lambda: poa.design("vehicle-target:0.5", n=6, solver="native"),
    "exact": lambda: poa.design("1,2,2,2", exact=True),
    "evaluate": lambda: poa.evaluate([1, 3, 2, 5], "es", solver="native"),
    "bases": lambda: poa.design(["coverage", "power:0.5"], n=5, solver="native"),
    "tolls": lambda: poa.design_tolls("polynomial:2", n=6, solver="native"),
    "constant": lambda: poa.design_tolls("polynomial:2", n=6, constant=True, solver="native"),
    "zero": lambda: poa.evaluate([1, 2], [0, 1]),
    "unbounded": lambda: poa.evaluate_costs([1, 2], [1, 0]),
}


def places(value, path=()):
    """The path to every number in a document."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(item, (*path, key))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield path


def altered(saved, path, change, sign=True):
    """A copy with one entry changed. A forger would also make the digest fit."""
    forged = target = copy.deepcopy(saved)
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = change(target[path[-1]])
    return forged | ({"digest": checker.digest(forged)} if sign else {})


@pytest.mark.parametrize("name", RESULTS)
def test_any_altered_number_is_caught(name):
    saved = json.loads(json.dumps(RESULTS[name]().to_dict(), allow_nan=False))
    poa.verify(saved)
    for path in places(saved):
        with pytest.raises(poa.PoaError):
            poa.verify(altered(saved, path, lambda value: value + 1e-3, sign=False))


@pytest.mark.parametrize("name", ["design", "exact", "evaluate", "bases", "tolls", "constant"])
@pytest.mark.parametrize("factor", [1 - 1e-9, 1 + 1e-9])
def test_a_forged_value_fails_the_mathematics(name, factor):
    forged = RESULTS[name]().to_dict()
    for key in ("poa", "lower", "upper"):
        forged = altered(forged, [key], lambda value: value * factor)
    with pytest.raises(poa.VerificationError, match="claim more"):
        poa.verify(forged)
    with pytest.raises(poa.VerificationError):
        poa.verify(altered(forged, ["certificate", "mu"], lambda value: value / factor))


@pytest.mark.parametrize(
    ("name", "path", "change", "message"),
    [
        ("design", ["mechanism", 1], lambda v: v * 1.001, "breaks a row"),
        ("design", ["certificate", "theta", 1], lambda v: v * 1.001, "does not balance"),
        ("design", ["certificate", "rows", 0], lambda v: [1, 0, 0, 7], "no valid weight"),
        ("design", ["lower"], lambda v: 0.1, "too wide"),
        ("design", ["welfare"], lambda v: v[:-1], "lengths"),
        ("design", ["mechanism"], lambda v: "none", "malformed"),
        ("exact", ["poa_exact"], lambda v: "1/2", "differ"),
        ("evaluate", ["certificate", "claim"], lambda v: "optimal", "chain"),
        ("constant", ["certificate", "claim"], lambda v: "optimal", "chain"),
        ("tolls", ["certificate", "claim"], lambda v: "optimal-constant", "not constant"),
        ("tolls", ["tolls", 1, 1], lambda v: v + 1, "do not follow"),
        ("zero", ["poa"], lambda v: 0.5, "guarantees nothing"),
    ],
)
def test_a_forged_proof_is_caught(name, path, change, message):
    with pytest.raises(poa.VerificationError, match=message):
        poa.verify(altered(RESULTS[name]().to_dict(), path, change))


@given(
    st.lists(st.tuples(st.integers(1, 9), st.integers(-3, 9)), min_size=1, max_size=7),
    st.sampled_from([1, -1]),
)
def test_the_row_check_is_that_of_brute_force(pairs, sense):
    n = len(pairs)
    W, F = ([Fraction(0), *(Fraction(sense * pair[i]) for pair in pairs), Fraction(0)] for i in (0, 1))
    F[1] = max(W[l] / l for l in range(1, n + 1))
    needs = [(W[b + x] + a * F[a + x] - b * F[a + x + 1]) / abs(W[a + x]) for a, x, b in triples(n) if a + x]
    checker._check_rows(W, F, sense * max(needs))
    with pytest.raises(poa.VerificationError):
        checker._check_rows(W, F, sense * (max(needs) - Fraction(1, 1000)))


def resigned(saved, **changes):
    """Entries of the result, or of its certificate, replaced."""
    forged = copy.deepcopy(saved)
    for key, value in changes.items():
        target = forged["certificate"] if key in ("claim", "rows", "theta", "lambda_", "mu") else forged
        target[key.rstrip("_")] = value
        if f"{key}_exact" not in changes:
            target.pop(f"{key.rstrip('_')}_exact", None)
    return forged | {"digest": checker.digest(forged)}


def at(saved, poa_, **changes):
    return resigned(saved, poa=poa_, lower=poa_, upper=poa_, **changes)


def saved(result):
    return json.loads(json.dumps(result.to_dict()))


def plain(result):
    return {key: value for key, value in saved(result).items() if not key.startswith("solver_")}


def rows(*listed):
    return {"rows": [[1, *row] for row, _ in listed], "theta": [weight for _, weight in listed]}


ONE = plain(poa.evaluate([1], [1]))  # its PoA is 1
COVER = plain(poa.evaluate([1, 1], [1, 0]))  # 1/2, where the best is 2/3
ROAD = plain(poa.evaluate_tolls([1, 2], "none"))  # 2
FLAT = plain(poa.evaluate_tolls([1, 1], [0, 1e-9]))  # just above 1
ZERO, UNBOUNDED, DESIGN = (saved(RESULTS[name]()) for name in ("zero", "unbounded", "design"))
HALF = rows(((1, 0, 0), 1), ((0, 0, 1), 2))  # a game with the ratio 1/2 that is no equilibrium
FREE = {"lambda_": 1.0, "mu": 2.0}  # a true but slack guarantee for one agent

# Each is a proof that one condition alone rejects: without that line, the checker would accept it.
FORGERIES = {
    "no equilibrium of this mechanism": at(ONE, 0.5, **FREE, **HALF),
    "no equilibrium of every constant toll": at(
        plain(poa.evaluate_tolls([1, 1], "none")), 2.0, claim="optimal-constant", lambda_=1.0, mu=0.5,
        **rows(((1, 0, 0), 1), ((0, 1, 0), 1)),
    ),
    "open at an end": at(
        plain(poa.evaluate([1, 2], "es")), 0.5, claim="optimal", **FREE, **rows(((0, 1, 1), 1))
    ),
    "skips a load": resigned(
        plain(poa.evaluate([1, 4], "es")), claim="optimal", **rows(((0, 1, 1), 1), ((1, 0, 0), 1))
    ),
    "does not balance": resigned(ONE, claim="optimal", **rows(((0, 0, 1), 1), ((1, 0, 0), 1 - 1e-7))),
    "no valid weight": at(ONE, 0.5, **FREE, **rows(((0, 1, 0), -3), ((1, 0, 0), 2), ((0, 0, 1), 1))),
    "lambda or mu is negative": at(
        plain(poa.evaluate_costs([1], [1])), 1.0, lambda_=-1.0, mu=-1.0, **rows(((0, 1, 0), 1))
    ),
    "breaks a row": at(COVER, 1.0, lambda_=1.0, mu=1.0, **rows(((0, 1, 0), 1))),
    "claim more than is proved": at(COVER, 0.6),
    "outside the bounds": resigned(COVER, poa=0.6),
    "too wide": resigned(COVER, lower=0.1),
    "not the proved value": resigned(DESIGN, poa_exact=str(Fraction(DESIGN["poa"]))),
    "claim is unknown": resigned(DESIGN, claim="best"),
    "lengths do not match": resigned(ONE, n=2),
    "basis is not positive": resigned(ZERO, welfare=[1.0, -2.0]),
    "welfare is not finite": resigned(ZERO, welfare=[1.0, float("inf")]),
    "cannot hold": resigned(ONE, tolls=[5.0]),
    "form does not fit": resigned(ROAD, form="covering"),
    "`unbounded` is not true": resigned(ROAD, unbounded=True),
    "f guarantees nothing$": at(ZERO, 0.5),
    "so it is not optimal": resigned(ZERO, claim="optimal"),
    "does not show where f fails": resigned(UNBOUNDED, **rows(((1, 0, 0), 1))),
    "toll is negative": resigned(
        plain(poa.design_tolls([1, 1])), tolls=[-0.5, -0.5], mechanism=[0.5, 0.5], lambda_=2.0, mu=1.0,
        poa=1.0, lower=1 - 1e-9, upper=1 + 1e-9,
    ),
    "toll is not constant": resigned(FLAT, claim="optimal-constant", lower=1.0, **rows(((0, 1, 0), 1))),
    "do not follow": resigned(ROAD, tolls=[0.0, 7.0]),
    "is no fraction": resigned(ONE, welfare_exact=["1e0"]),
    "welfare and welfare_exact differ": resigned(ONE, welfare=[7.0], welfare_exact=["1"]),
    "digest does not match": ONE | {"notes": ["trust me"]},
    "not the unrestricted optimum": resigned(plain(poa.design([1, 2, 2], form="reduced")), full_poa=0.8),
}  # fmt: skip


@pytest.mark.parametrize("message", FORGERIES)
def test_each_condition_has_a_forgery_that_only_it_rejects(message, monkeypatch):
    with pytest.raises(poa.VerificationError, match=message):
        poa.verify(FORGERIES[message])
    honest = checker.require
    monkeypatch.setattr(checker, "require", lambda holds, why: re.search(message, why) or honest(holds, why))
    poa.verify(FORGERIES[message])


def test_a_degenerate_result_cannot_claim_to_be_optimal_or_bounded():
    for forged in (
        resigned(saved(poa.evaluate([1, 1, 1], [0, 1, 1])), claim="optimal"),
        resigned(UNBOUNDED, unbounded=False),
        resigned(ZERO, poa_exact="1/2"),
    ):
        with pytest.raises(poa.VerificationError):
            poa.verify(forged)


def test_restricted_designs_verify_with_their_full_optimum(tmp_path):
    for result in (
        poa.design([1, 2, 2], form="reduced"),
        poa.design_tolls("polynomial:1", n=5, constant=True, constraints=lambda m: m.sigma[2] <= 0.1 * m.nu),
        poa.design_costs([1, 4, 9], constraints=lambda m: m.f[2] <= m.f[1]),
    ):
        poa.save(result, tmp_path / "r.json")
        poa.verify(tmp_path / "r.json")
