import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.proofs import verified_poa
from helpers.reference_programs import contains, reference_poa
from helpers.seeded_bases import HARD_SHAPES, SHAPES, basis

EVALUATE_BY_SENSE = {1: poa.evaluate, -1: poa.evaluate_costs}
DESIGN_BY_SENSE = {1: poa.design, -1: poa.design_costs}


def random_case(seed):
    """Return a basis, a mechanism, an epsilon and a sense."""
    w = basis(list(SHAPES)[seed % 3], seed, 6)
    rng = np.random.default_rng(seed)
    f = np.r_[1, rng.uniform(0.1, 2, len(w) - 1)]
    epsilon = float(rng.choice([0.01, 0.25, 1, 4]))
    sense = (1, -1)[seed % 2]
    return w, f, epsilon, sense


def assert_both_prove(expected_poa, *, in_floats, in_fractions, seed):
    assert in_floats.solver == "highs", seed
    assert verified_poa(in_floats) == pytest.approx(expected_poa, rel=1e-7), seed
    assert verified_poa(in_fractions) == pytest.approx(expected_poa, rel=1e-7), seed
    assert contains(in_floats, in_fractions.poa_exact), seed


@seed_blocks(120, 24)
def test_an_evaluation_agrees_with_one_dense_program(seeds):
    for seed in seeds:
        w, f, epsilon, sense = random_case(seed)
        evaluate = EVALUATE_BY_SENSE[sense]
        assert_both_prove(
            reference_poa(w, f, sense=sense, epsilon=epsilon),
            in_floats=evaluate(w, f, epsilon=epsilon),
            in_fractions=evaluate(w, f, epsilon=epsilon, exact=True),
            seed=seed,
        )


@seed_blocks(120, 24)
def test_a_design_agrees_with_one_dense_program_and_is_the_mechanism_named_optimal(seeds):
    for seed in seeds:
        w, _, epsilon, sense = random_case(seed)
        design = DESIGN_BY_SENSE[sense]
        designed = design(w, epsilon=epsilon)
        assert_both_prove(
            reference_poa(w, sense=sense, epsilon=epsilon),
            in_floats=designed,
            in_fractions=design(w, epsilon=epsilon, exact=True),
            seed=seed,
        )

        named_optimal = EVALUATE_BY_SENSE[sense](w, "optimal", epsilon=epsilon)
        assert named_optimal.mechanism.tolist() == designed.mechanism.tolist(), seed


@pytest.mark.parametrize("shape", HARD_SHAPES)
@pytest.mark.parametrize("design", [poa.design, poa.design_costs])
def test_floats_agree_with_fractions_on_hard_bases(shape, design):
    for seed in range(2):
        w = basis(shape, seed, 16)
        in_floats = design(w, epsilon=0.125, solver="native")
        in_fractions = design(w, epsilon=0.125, exact=True)
        assert verified_poa(in_floats) == pytest.approx(in_fractions.poa, rel=1e-9, abs=0), seed


def test_a_large_design_evaluates_to_its_poa():
    designed = poa.design("power:0.5", n=400, epsilon=0.1)
    assert verified_poa(designed) == pytest.approx(poa.evaluate(designed, epsilon=0.1).poa, rel=1e-11)


def test_a_large_design_agrees_with_highs():
    designed = poa.design("power:0.5", n=400, epsilon=0.1)
    by_highs = poa.design("power:0.5", n=400, epsilon=0.1, solver="highs")
    assert by_highs.run.objective == pytest.approx(1 / designed.poa)
