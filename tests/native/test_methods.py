from fractions import Fraction

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.reference_programs import contains
from helpers.seeded_bases import HARD_SHAPES, basis


@seed_blocks(100, 10)
@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_the_default_is_never_wrong_on_hard_bases(shape, seeds):
    """1,100 bases in all. Through HiGHS, and so by the whole default path, for one in four."""
    for seed in seeds:
        w = basis(shape, seed, 24)
        solver = ("auto", "native", "native", "native")[seed % 4]
        mechanism = ("es", "mc", "es")[seed % 3]
        for verb, arguments in ((poa.design, ()), (poa.evaluate, (mechanism,)), (poa.design_costs, ())):
            result = verb(w, *arguments, solver=solver)
            exact_poa = verb(w, *arguments, exact=True).poa_exact
            assert result.poa == pytest.approx(float(exact_poa), rel=1e-9, abs=0), (seed, verb)
            assert contains(result, exact_poa), (seed, verb)
            poa.verify(result)


@pytest.mark.parametrize(
    "shape", ["concave", "convex", "uneven", "wide", "nearly flat", "nearly linear", "steep"]
)
def test_large_problems_have_tight_bounds_that_verify(shape):
    w = HARD_SHAPES[shape](np.random.default_rng(0), np.arange(1.0, 3001))
    for result in (poa.design(w), poa.evaluate(w, "mc"), poa.design_costs(w)):
        poa.verify(result)
        assert result.upper <= result.lower * (1 + 1e-9)


def test_a_basis_too_wide_for_floats_is_solved_in_fractions():
    result = poa.design(2.0 ** np.arange(1, 601))
    assert result.poa_exact == Fraction(600, 2**599)
    assert "fractions" in result.notes[0]
