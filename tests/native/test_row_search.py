from fractions import Fraction

import numpy as np
import pytest

from helpers.reference_programs import triples
from pyomo_poa.native.arithmetic import Arithmetic
from pyomo_poa.native.row_search import build_basis_hulls, find_greatest_F, find_tightest_row
from pyomo_poa.theory.rows import index_set

N = 12
ALL_TRIPLES = triples(N)


def random_fractions(rng, count):
    """Return positive fractions from so few values that there are many ties."""
    return [Fraction(int(numerator), 3) for numerator in rng.integers(1, 12, count)]


def random_hulls(rng, sense):
    W = sense * np.array([Fraction(0), *random_fractions(rng, N)])
    return build_basis_hulls(W, Arithmetic(N, exact=True, is_compiled=False))


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("seed", range(5))
def test_the_tightest_row_is_the_tightest_of_all_triples(seed, sense):
    rng = np.random.default_rng(seed)
    hulls = random_hulls(rng, sense)
    for j in range(1, N + 1):
        F_j, F_next = (sense * value / 4 for value in random_fractions(rng, 2))
        rows = [(a, x, b) for a, x, b in ALL_TRIPLES if a + x == j]
        left_sides = {(a, b): hulls.W[b + x] + a * F_j - b * F_next for a, x, b in rows}

        left_side, a, b = find_tightest_row(hulls, j, F_j, F_next)
        assert left_side == max(left_sides.values())
        assert left_side == left_sides[a, b]


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("seed", range(5))
def test_the_greatest_payoff_is_the_least_limit_of_the_index_set(seed, sense):
    rng = np.random.default_rng(seed)
    hulls = random_hulls(rng, sense)
    W = hulls.W
    for j in range(1, N + 1):
        mu, payoff = random_fractions(rng, 2)
        F_next = sense * payoff / 4
        rows = [(a, x, b) for a, x, b in index_set(N) if a + x == j and a > 0]
        limits = {(a, b): (mu * W[j] - W[b + x] + b * F_next) / a for a, x, b in rows}

        F_j, a, b = find_greatest_F(hulls, j, mu, F_next)
        assert F_j == min(limits.values())
        assert F_j == limits[a, b]
