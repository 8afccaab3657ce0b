import json
from itertools import product

import numpy as np
import pytest
from support import (
    HARD_SHAPES,
    SHAPES,
    basis,
    contains,
    reference_poa,
    seed_blocks,
)

import pyomo_poa as poa


def proved(result):
    poa.verify(json.loads(json.dumps(result.to_dict())))
    return result.poa


@seed_blocks(120, 24)
def test_epsilon_against_one_dense_program(seeds):
    for seed in seeds:
        w, rng, sense = (
            basis(list(SHAPES)[seed % 3], seed, 6),
            np.random.default_rng(seed),
            1 - 2 * (seed % 2),
        )
        f, epsilon = np.r_[1, rng.uniform(0.1, 2, len(w) - 1)], float(rng.choice([0.01, 0.25, 1, 4]))
        evaluate, design = (poa.evaluate, poa.design) if sense > 0 else (poa.evaluate_costs, poa.design_costs)
        for verb, given in ((evaluate, [f]), (design, [])):
            found, exact = (verb(w, *given, epsilon=epsilon, exact=exact) for exact in (False, True))
            expected = pytest.approx(reference_poa(w, f if given else None, sense, epsilon), rel=1e-7)
            assert (proved(found), proved(exact), found.solver) == (expected, expected, "highs"), seed
            assert contains(found, exact.poa_exact), seed
        assert evaluate(w, "optimal", epsilon=epsilon).mechanism.tolist() == found.mechanism.tolist()


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_epsilon_on_hard_bases(shape):
    for seed, design in product(range(2), (poa.design, poa.design_costs)):
        w = basis(shape, seed, 16)
        found, exact = design(w, epsilon=0.125, solver="native"), design(w, epsilon=0.125, exact=True)
        assert proved(found) == pytest.approx(exact.poa, rel=1e-9, abs=0)


def test_a_large_design_with_epsilon():
    best = poa.design("power:0.5", n=400, epsilon=0.1)
    assert proved(best) == pytest.approx(poa.evaluate(best, epsilon=0.1).poa, rel=1e-11)
    assert poa.design("power:0.5", n=400, epsilon=0.1, solver="highs").run.objective == pytest.approx(
        1 / best.poa
    )
