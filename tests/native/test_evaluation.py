import numpy as np
import pytest
from hypothesis import given, strategies as st

import pyomo_poa as poa
from helpers.reference_programs import reference_poa
from helpers.seeded_bases import SHAPES, basis


@given(shape=st.sampled_from(list(SHAPES)), seed=st.integers(0, 10**6), sense=st.sampled_from([1, -1]))
def test_an_evaluation_agrees_with_one_dense_program(shape, seed, sense):
    if sense > 0:
        evaluate = poa.evaluate
        least_payoff = -0.5
    else:
        evaluate = poa.evaluate_costs
        least_payoff = 0.1
    w = basis(shape, seed, 6)
    f = np.r_[1, np.random.default_rng(seed).uniform(least_payoff, 2, len(w) - 1)]
    assert evaluate(w, f, solver="native").poa == pytest.approx(reference_poa(w, f, sense), rel=1e-7)


@pytest.mark.parametrize("scale", [1e-300, 1e-9, 1e9, 1e300])
def test_the_scale_of_the_basis_or_the_mechanism_does_not_change_the_poa(scale):
    w = poa.vehicle_target(0.5, 10)
    expected_poa = pytest.approx(0.634576018857391, rel=1e-12)
    assert poa.evaluate(w * scale, "es").poa == expected_poa
    assert poa.evaluate(w, poa.equal_share(w) * scale).poa == expected_poa
