import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

import pyomo_poa as poa
from helpers.seeded_bases import basis

seeds = st.integers(0, 10**6)


def poa_of_full_program(w, f):
    return pytest.approx(poa.evaluate(w, f, solver="native").poa, rel=1e-10)


@given(seeds, st.floats(0, 1), st.sampled_from([1e-9, 1, 1e9]))
def test_theorem2_and_corollary1_are_the_full_program(seed, mix, scale):
    w = basis("concave", seed, 15)
    f = mix * poa.equal_share(w) + (1 - mix) * poa.marginal_contribution(w)
    assert poa.theorem2(w * scale, f / scale) == poa_of_full_program(w, f)
    assert poa.corollary1_equal_share(w * scale) == poa_of_full_program(w, "es")
    assert poa.corollary1_marginal_contribution(w * scale) == poa_of_full_program(w, "mc")


@given(seeds)
def test_theorem3_and_corollary2_are_the_full_program(seed):
    f = basis("uneven", seed, 15)
    assert poa.theorem3(f) == poa_of_full_program(np.ones(len(f)), f)
    falling_f = -np.sort(-f)
    assert poa.corollary2(falling_f) == poa_of_full_program(np.ones(len(f)), falling_f)


@given(seeds)
def test_theorem4_is_the_full_program(seed):
    w = basis("convex", seed, 15)
    f = np.r_[1, np.random.default_rng(seed).uniform(1, 5, len(w) - 1)]
    assert poa.theorem4(w, f) == poa_of_full_program(w, f)


def test_rounding_does_not_break_a_condition():
    line = 0.1 * np.arange(1, 200)
    assert poa.theorem2(line, "es") == pytest.approx(1)
    assert poa.theorem4(line, "es") == pytest.approx(1)
    assert poa.curvature_bound(poa.vehicle_target(0.8, 300)) == pytest.approx(1 - 1 / math.e)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (poa.theorem2, ([1, 2, 4, 3], "es"), "concave w.*j = 3"),
        (poa.theorem2, ([1, 2, 1.5], "es"), "non-decreasing w.*j = 3"),
        (poa.theorem2, ([1, 1, 1], [1, 0.2, 0.3]), "non-increasing f.*j = 3"),
        (poa.theorem2, ([1, 2, 2], [1, 0.5, 0.1]), r"f\(j\) >= w.*j = 2"),
        (poa.corollary1_equal_share, ([1, 3],), "j = 2"),
        (poa.corollary1_marginal_contribution, ([1, 3],), "j = 2"),
        (poa.theorem3, ([1, -0.1],), "f >= 0.*j = 2"),
        (poa.corollary2, ([1, 0.1, 0.2],), "non-increasing f.*j = 3"),
        (poa.theorem4, ([1, 3, 4], "es"), "convex w.*j = 3"),
        (poa.theorem4, ([1, 3, 6], [1, 0.9, 2]), "j = 2"),
        (poa.curvature_bound, ([1, 4],), "concave"),
    ],
)
def test_each_form_checks_its_conditions(function, arguments, message):
    with pytest.raises(poa.InputError, match=message):
        function(*arguments)
