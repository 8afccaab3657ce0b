"""A basis as a non-negative mix of those that a design was made for."""

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.mixes import find_mix


def powers(degree, n):
    """Return the rows j^0, ..., j^degree over the loads j = 1..n."""
    return np.arange(1.0, n + 1) ** np.arange(degree + 1)[:, None]


def one_road(latency, cars):
    return poa.Game({"road": {"latency": latency}}, {"car": {"count": cars, "actions": [["road"]]}})


def test_tolls_for_quartics_serve_a_road_whose_latency_spans_nine_orders():
    design = poa.design_tolls("polynomial:4", n=5000, solver="native")
    compiled_game = CompiledGame.of(one_road("coefficients:1,0,0,0,1e-6", cars=5000), toll=design)
    assert compiled_game.problem.select([0]).tolls[0] == pytest.approx(1e-6 * design.tolls[4], rel=1e-9)


def test_tolls_are_refused_for_a_latency_that_needs_a_negative_weight():
    with pytest.raises(poa.InputError, match="other bases"):
        poa.check(one_road("coefficients:10,-1", cars=3), toll=poa.design_tolls("polynomial:1", n=3))


@seed_blocks(600, 60)
def test_every_polynomial_with_non_negative_coefficients_is_a_mix(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        bases = powers(degree=rng.integers(1, 9), n=rng.choice([2, 3, 5, 50, 5000]))
        coefficients = 10 ** rng.uniform(-12, 3, len(bases)) * rng.integers(0, 2, len(bases))
        target = coefficients @ bases
        weights = find_mix(target, bases)
        assert weights.min() >= 0, seed
        assert np.allclose(weights @ bases, target, rtol=1e-9, atol=0), seed


def test_dependent_bases_are_mixed_where_the_mix_of_least_norm_is_negative():
    bases = np.array([1 + 0.15 * (np.arange(1, 41) / capacity) ** 4 for capacity in range(1, 21)])
    target = bases[18] + 3 * bases[19]
    assert np.linalg.lstsq(bases.T, target, rcond=None)[0].min() < -1e-4
    weights = find_mix(target, bases)
    assert weights.min() >= 0
    assert weights @ bases == pytest.approx(target, rel=1e-9)


@pytest.mark.parametrize(
    "target",
    [
        pytest.param(
            [1, 0, 0, 0, 1e-6] @ powers(4, 5000) + (np.arange(5000) == 0) * 1e-6, id="one load is off"
        ),
        pytest.param([1, -1e-4, 0, 0, 1e-6] @ powers(4, 5000), id="a small negative coefficient"),
        pytest.param(np.arange(5000.0), id="zero at the first load"),
    ],
)
def test_a_near_miss_is_no_mix(target):
    assert find_mix(target, powers(4, 5000)) is None
