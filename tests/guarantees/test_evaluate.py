import json
from fractions import Fraction

import numpy as np
import pytest
from support import (
    basis,
    reference_poa,
)

import pyomo_poa as poa

ROUND = {"concept": "one-round"}


def proved(result):
    poa.verify(json.loads(json.dumps(result.to_dict())))
    return result.poa


def test_the_known_values_with_epsilon():
    found = [poa.evaluate("coverage", f, n=20, epsilon=0.1) for f in ("mc", "gairing")]
    found.append(poa.design("coverage", n=20, epsilon=0.1))
    assert list(map(proved, found)) == pytest.approx([0.476190, 0.594539, 0.597110], abs=5e-7)
    affine = [poa.evaluate_tolls("polynomial:1", n=20, epsilon=e, exact=True) for e in (0.1, 0.5, 1)]
    assert [(str(result.poa_exact), poa.verify(result))[0] for result in affine] == ["55/19", "33/7", "22/3"]


@pytest.mark.parametrize(
    ("mechanism", "values"),
    [
        ("mc", [1 / 2] * 4),
        ("es", [2 / 5, 0.3243243, 0.2611670, 0.2198895]),
        ("gairing", [7 / 17, 0.3503185, 0.2982874, 0.2630277]),
    ],
)
def test_the_known_values_after_one_round(mechanism, values):
    found = [poa.evaluate("coverage", mechanism, n=n, **ROUND) for n in (3, 5, 10, 20)]
    assert list(map(proved, found)) == pytest.approx(values, abs=5e-8)
    assert all(result.upper - result.lower < 1e-10 for result in found)


def test_one_round_in_fractions():
    found = [poa.evaluate("coverage", f, n=3, exact=True, **ROUND) for f in ("mc", "es", "gairing")]
    assert [(str(result.poa_exact), proved(result))[0] for result in found] == ["1/2", "2/5", "7/17"]


def test_one_round_on_every_solver(solver):
    for n, scaled in ((4, True), (9, False)):
        instance = poa.build_model("evaluate", "coverage", "es", n=n, lazy=True, scaled=scaled, **ROUND)
        found = poa.solve(instance, solver=solver)
        assert found.run.objective == pytest.approx(1 / found.poa, rel=1e-7)
    half = poa.design((np.arange(1, 9) + 1) / 2, solver=solver, **ROUND)
    assert (proved(half), half.simple_guarantee) == pytest.approx((3 / 4, 3 / 4))
    assert half.mechanism == pytest.approx([1] + [2 / 3] * 7)


@pytest.mark.parametrize(
    ("degree", "none", "marginal"),
    [(1, "5/2", "3"), (2, "115/12", "13"), (3, "1163/28", "631/11"), (6, "1432043/116", "21337")],
)
def test_the_known_fractions(degree, none, marginal):
    for toll, expected in (("none", none), ("marginal-cost", marginal)):
        assert poa.evaluate_tolls(f"polynomial:{degree}", toll, n=30, exact=True).poa_exact == Fraction(
            expected
        )


def test_evaluation_does_not_split():
    costs, paid = [[1, 4, 9], [1, 2, 3]], [[1, 2, 3], [1, 2, 3]]
    alone = [poa.evaluate_costs(c, f, exact=True).poa_exact for c, f in zip(costs, paid, strict=True)]
    assert alone == [Fraction(5, 2), 2]
    assert poa.evaluate_costs(costs, paid, exact=True).poa_exact == Fraction(13, 5)


def test_road_latencies():
    assert round(poa.evaluate_tolls("bpr:50", n=50).poa, 2) == 36.09


def solvers_own(result):
    return 1 / result.run.objective


@pytest.mark.parametrize("seed", range(6))
def test_full_reduced_primal_and_closed_form_agree(solver, seed):
    w = basis("concave", seed, 12) * (1e-9, 1, 1e9)[seed % 3]
    for mechanism in ("es", "mc"):
        for form in ("full", "reduced", "primal"):
            result = poa.evaluate(w, mechanism, form=form, solver=solver)
            assert result.solver == solver
            assert [result.poa, solvers_own(result)] == pytest.approx(
                [poa.theorem2(w, mechanism)] * 2, abs=1e-7
            )


@pytest.mark.parametrize("first", [0, -1])
def test_a_mechanism_that_repels_guarantees_nothing(first):
    result = poa.evaluate([1, 2], [first, 1], solver="highs")
    assert (result.poa, result.lower, result.upper) == (0, 0, 0)


def test_several_bases_share_one_lambda():
    ws = [
        basis("uneven", seed, 1)[0] * np.array(w)
        for seed, w in enumerate(([1, 1, 1], [1, 2, 2], [1, 3, 2.0]))
    ]
    fs = [[1, 0.5, 0.2], [3, 1, 1], [0.2, 0.3, -0.1]]
    assert poa.evaluate(ws, fs).poa == pytest.approx(reference_poa(ws, fs), rel=1e-7)
    best = poa.design(ws)
    assert best.poa == pytest.approx(min(map(reference_poa, ws)), rel=1e-7)
    assert poa.evaluate(ws, best.mechanism).poa == pytest.approx(best.poa, rel=1e-12)
    assert poa.evaluate(ws, best.mechanism / best.mechanism[:, :1]).poa < best.poa
