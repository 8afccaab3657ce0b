import math
from fractions import Fraction

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.proofs import verified_poa
from helpers.reference_programs import reference_poa
from helpers.seeded_bases import basis
from helpers.solver_answers import solvers_poa


@pytest.mark.parametrize(("mechanism", "expected"), [("mc", 0.476190), ("gairing", 0.594539)])
def test_covering_with_epsilon_has_the_known_poa(mechanism, expected):
    result = poa.evaluate("coverage", mechanism, n=20, epsilon=0.1)
    assert verified_poa(result) == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(("epsilon", "expected"), [(0.1, "55/19"), (0.5, "33/7"), (1, "22/3")])
def test_affine_latencies_with_epsilon_have_the_known_poa(epsilon, expected):
    result = poa.evaluate_tolls("polynomial:1", n=20, epsilon=epsilon, exact=True)
    assert str(result.poa_exact) == expected
    poa.verify(result)


@pytest.mark.parametrize(
    ("mechanism", "values"),
    [
        ("mc", [1 / 2] * 4),
        ("es", [2 / 5, 0.3243243, 0.2611670, 0.2198895]),
        ("gairing", [7 / 17, 0.3503185, 0.2982874, 0.2630277]),
    ],
)
def test_covering_after_one_round_has_the_known_guarantee(mechanism, values):
    for n, expected in zip((3, 5, 10, 20), values, strict=True):
        result = poa.evaluate("coverage", mechanism, n=n, concept="one-round")
        assert verified_poa(result) == pytest.approx(expected, abs=5e-8)
        assert result.upper - result.lower < 1e-10


@pytest.mark.parametrize(("mechanism", "expected"), [("mc", "1/2"), ("es", "2/5"), ("gairing", "7/17")])
def test_one_round_gives_the_known_fractions(mechanism, expected):
    result = poa.evaluate("coverage", mechanism, n=3, exact=True, concept="one-round")
    assert str(result.poa_exact) == expected
    verified_poa(result)


@pytest.mark.parametrize(("n", "scaled"), [(4, True), (9, False)])
def test_every_solver_reaches_the_guarantee_after_one_round(solver, n, scaled):
    instance = poa.build_model(
        "evaluate", "coverage", "es", n=n, lazy=True, scaled=scaled, concept="one-round"
    )
    result = poa.solve(instance, solver=solver)
    assert result.run.objective == pytest.approx(1 / result.poa, rel=1e-7)


@pytest.mark.parametrize(
    ("degree", "none", "marginal"),
    [(1, "5/2", "3"), (2, "115/12", "13"), (3, "1163/28", "631/11"), (6, "1432043/116", "21337")],
)
def test_polynomial_latencies_give_the_known_fractions(degree, none, marginal):
    for toll, expected in (("none", none), ("marginal-cost", marginal)):
        result = poa.evaluate_tolls(f"polynomial:{degree}", toll, n=30, exact=True)
        assert result.poa_exact == Fraction(expected)


def test_two_bases_together_can_be_worse_than_either_alone():
    costs = [[1, 4, 9], [1, 2, 3]]
    agent_costs = [[1, 2, 3], [1, 2, 3]]
    assert poa.evaluate_costs(costs[0], agent_costs[0], exact=True).poa_exact == Fraction(5, 2)
    assert poa.evaluate_costs(costs[1], agent_costs[1], exact=True).poa_exact == 2
    assert poa.evaluate_costs(costs, agent_costs, exact=True).poa_exact == Fraction(13, 5)


def test_sharing_a_fixed_cost_equally_has_the_poa_n():
    assert poa.evaluate_costs("coverage", "equal-share", n=7).poa == pytest.approx(7)


def test_a_free_ride_makes_the_cost_unbounded():
    result = poa.evaluate_costs("coverage", "marginal-contribution", n=7)
    assert result.poa == math.inf
    assert "unbounded" in str(result)


def test_road_latencies_have_the_known_poa():
    assert round(poa.evaluate_tolls("bpr:50", n=50).poa, 2) == 36.09


@pytest.mark.parametrize("seed", range(6))
def test_full_reduced_primal_and_closed_form_agree(solver, seed):
    w = basis("concave", seed, 12) * (1e-9, 1, 1e9)[seed % 3]
    for mechanism in ("es", "mc"):
        for form in ("full", "reduced", "primal"):
            result = poa.evaluate(w, mechanism, form=form, solver=solver)
            assert result.solver == solver
            expected = pytest.approx(poa.theorem2(w, mechanism), abs=1e-7)
            assert result.poa == expected
            assert solvers_poa(result) == expected


@pytest.mark.parametrize("first", [0, -1])
def test_a_mechanism_that_repels_guarantees_nothing(first):
    result = poa.evaluate([1, 2], [first, 1], solver="highs")
    assert result.poa == 0
    assert result.lower == 0
    assert result.upper == 0


@pytest.fixture
def three_bases():
    """Three shapes, each at a random scale."""
    shapes = np.array([[1, 1, 1], [1, 2, 2], [1, 3, 2.0]])
    return [basis("uneven", seed, 1)[0] * shape for seed, shape in enumerate(shapes)]


def test_several_bases_share_one_lambda(three_bases):
    mechanisms = [[1, 0.5, 0.2], [3, 1, 1], [0.2, 0.3, -0.1]]
    expected = reference_poa(three_bases, mechanisms)
    assert poa.evaluate(three_bases, mechanisms).poa == pytest.approx(expected, rel=1e-7)


def test_the_design_for_several_bases_keeps_its_poa_only_at_their_common_scale(three_bases):
    best = poa.design(three_bases)
    assert best.poa == pytest.approx(min(map(reference_poa, three_bases)), rel=1e-7)
    assert poa.evaluate(three_bases, best.mechanism).poa == pytest.approx(best.poa, rel=1e-12)
    each_at_unit_scale = best.mechanism / best.mechanism[:, :1]
    assert poa.evaluate(three_bases, each_at_unit_scale).poa < best.poa


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poa.evaluate([1, 2, 2], [1, 0.5, 0.4], form="reduced"), "j = 2"),
        (lambda: poa.evaluate([1, 2]), "no mechanism"),
        (lambda: poa.evaluate([1, 2], [1]), "lengths differ"),
        (lambda: poa.evaluate([1, 2], "fair"), "unknown mechanism 'fair'"),
        (lambda: poa.evaluate([[1, 2], [1, 1]], [1, 1]), r"mechanisms \(1\).*bases \(2\)"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(poa.InputError, match=message):
        call()
