import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

import pyomo_poa as poa
from helpers.reference_programs import is_exactly_optimal
from helpers.seeded_bases import HARD_SHAPES, basis


@pytest.mark.parametrize(
    ("n", "expected_poa"), [(1, "1"), (2, "2/3"), (3, "7/11"), (4, "31/49"), (5, "55/87"), (6, "1031/1631")]
)
def test_covering_has_the_known_exact_poa(n, expected_poa):
    assert str(poa.design("coverage", n=n, exact=True).poa_exact) == expected_poa


def test_covering_has_the_known_exact_mechanism():
    result = poa.design("coverage", n=3, exact=True)
    assert [str(value) for value in result.mechanism_exact] == ["1", "3/7", "2/7"]


def test_a_concave_basis_has_the_known_exact_design():
    result = poa.design([1, 2, 2], exact=True)
    assert str(result.poa_exact) == "9/11"
    assert [str(value) for value in result.mechanism_exact] == ["1", "8/9", "4/9"]


@pytest.mark.parametrize("k", [1, 2, 5, 40])
def test_min_j_k_reaches_its_limit_for_many_agents(k):
    limit = 1 - k**k / math.factorial(k) / math.e**k
    assert poa.design(f"coverage:{k}", n=5000).poa == pytest.approx(limit, rel=1e-12)


@pytest.mark.parametrize("n", [400, 100_000, 1_000_000])
def test_the_square_root_has_the_same_tight_poa_at_any_size(n):
    result = poa.design("power:0.5", n=n)
    assert result.solver == "native"
    assert f"{result.poa:.12f}" == "0.773180596528"
    assert result.upper - result.lower < 1e-12
    assert poa.evaluate(result.welfare, result.mechanism).poa == pytest.approx(result.poa, rel=1e-12)


def test_the_canonical_mechanism_for_covering_is_gairings():
    assert poa.design("coverage", n=2000).mechanism == pytest.approx(poa.gairing(2000), rel=1e-12)


def test_the_canonical_mechanism_for_a_convex_basis_is_equal_share():
    equal_share = np.arange(1, 501) ** 0.7
    assert poa.design("power:1.7", n=500).mechanism == pytest.approx(equal_share, rel=1e-12)


@given(
    shape=st.sampled_from(list(HARD_SHAPES)),
    seed=st.integers(0, 10**6),
    design=st.sampled_from([poa.design, poa.design_costs]),
)
def test_the_exact_design_is_optimal_by_brute_force(shape, seed, design):
    assert is_exactly_optimal(design(basis(shape, seed, 9), exact=True))
