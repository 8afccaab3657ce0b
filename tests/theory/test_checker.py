import copy
import json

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
    from fractions import Fraction

    n = len(pairs)
    W, F = ([Fraction(0), *(Fraction(sense * pair[i]) for pair in pairs), Fraction(0)] for i in (0, 1))
    F[1] = max(W[l] / l for l in range(1, n + 1))
    needs = [(W[b + x] + a * F[a + x] - b * F[a + x + 1]) / abs(W[a + x]) for a, x, b in triples(n) if a + x]
    checker._check_rows(W, F, sense * max(needs))
    with pytest.raises(poa.VerificationError):
        checker._check_rows(W, F, sense * (max(needs) - Fraction(1, 1000)))
