import numpy as np
import pytest
from scipy.optimize import brentq

from pyomo_poa.games.search.simplex_projection import project_on_capped_simplex


def projection_by_root_finding(levels, scales, cap, total):
    def shares(threshold):
        return np.clip((levels - threshold) / scales, 0, cap)

    ends = (levels - 2 * cap * scales).min(), levels.max()
    return shares(brentq(lambda threshold: shares(threshold).sum() - total, *ends, xtol=1e-15))


def test_the_projection_is_found_from_any_guess():
    for seed in range(500):
        rng = np.random.default_rng(seed)
        count = int(rng.integers(1, 12))
        levels = rng.normal(size=count).round(seed % 3)  # with ties
        scales = 10.0 ** rng.integers(-4, 2, count)
        cap = int(rng.integers(1, 5))
        total = cap * int(rng.integers(1, count + 1))
        expected = projection_by_root_finding(levels, scales, cap, total)

        project_on_capped_simplex(levels, scales, cap, total, guess=rng.normal() * 10.0 ** rng.integers(3))
        assert levels == pytest.approx(expected, abs=1e-9), seed
