import pytest
from hypothesis import given, strategies as st

import pyomo_poa as poa
from helpers.reference_programs import reference_poa
from helpers.seeded_bases import HARD_SHAPES, SHAPES, basis


@given(
    shape=st.sampled_from(list(SHAPES)),
    seed=st.integers(0, 10**6),
    design_and_sense=st.sampled_from([(poa.design, 1), (poa.design_costs, -1)]),
)
def test_a_design_agrees_with_one_dense_program(shape, seed, design_and_sense):
    design, sense = design_and_sense
    w = basis(shape, seed, 6)
    assert design(w, solver="native").poa == pytest.approx(reference_poa(w, sense=sense), rel=1e-7)


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_a_designed_mechanism_evaluates_to_its_poa(shape):
    for seed in range(20):
        designed = poa.design(basis(shape, seed, 24), solver="native")
        evaluated = poa.evaluate(designed.welfare, designed.mechanism, solver="native")
        assert evaluated.poa == pytest.approx(designed.poa, rel=1e-9, abs=0), seed


@pytest.mark.parametrize("scale", [1e-300, 1e-9, 1e9, 1e300])
def test_the_scale_of_the_basis_does_not_change_a_design(scale):
    w = poa.vehicle_target(0.5, 10)
    scaled = poa.design(w * scale)
    assert scaled.poa == pytest.approx(0.776788977492372, abs=1e-9)
    assert scaled.mechanism == pytest.approx(poa.design(w).mechanism, rel=1e-12)
