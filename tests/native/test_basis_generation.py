"""Row generation over the bases gives the PoA of all of them together."""

import math

import numpy as np
import pytest

import pyomo_poa as poa
from pyomo_poa.native.basis_generation import poa_of_many_bases
from pyomo_poa.native.methods import EVALUATION
from pyomo_poa.problems.making import make_problem
from pyomo_poa.theory.behaviour import Behaviour


def generated_poa(bases, payoffs, symbol, *, epsilon=0, block_size=3):
    def select(rows):
        rows = list(rows)
        return make_problem(
            bases[rows], payoffs[rows], basis_symbol=symbol, behaviour=Behaviour.of(epsilon=epsilon)
        )

    blocks = [range(len(bases))[start : start + block_size] for start in range(0, len(bases), block_size)]
    return float(poa_of_many_bases(EVALUATION, select, blocks, likely_worst=[0]))


@pytest.mark.parametrize("epsilon", [0, 0.2])
@pytest.mark.parametrize("seed", range(15))
def test_it_agrees_with_a_solver_on_all_bases_at_once(seed, epsilon):
    rng = np.random.default_rng(seed)
    bases = rng.uniform(0.5, 2, (11, 4)).cumsum(axis=1) ** rng.uniform(0, 2, (11, 1))
    payoffs = rng.uniform(0.2, 2, (11, 4))
    of_welfare = poa.evaluate(bases, payoffs, epsilon=epsilon, solver="highs").poa
    of_tolls = poa.evaluate_tolls(bases, payoffs, epsilon=epsilon, solver="highs").poa
    assert generated_poa(bases, payoffs, "w", epsilon=epsilon) == pytest.approx(of_welfare, rel=1e-11)
    assert generated_poa(bases, payoffs, "t", epsilon=epsilon) == pytest.approx(of_tolls, rel=1e-11)


def test_two_bases_in_different_blocks_are_worse_together_than_either_alone():
    costs = np.array([[1.0, 4, 9], [1, 2, 3]])
    payments = np.array([[1.0, 2, 3], [1, 2, 3]])
    assert generated_poa(costs, payments, "c", block_size=1) == pytest.approx(13 / 5, rel=1e-14)


def test_one_mechanism_that_guarantees_nothing_decides():
    bases = np.ones((5, 3))
    payoffs = np.ones((5, 3))
    payoffs[4, 0] = -1
    assert generated_poa(bases, payoffs, "w") == 0
    assert generated_poa(bases, payoffs, "t") == math.inf


def test_a_basis_that_floats_cannot_test_is_evaluated_in_fractions():
    latencies = np.array([[1.0, 2, 3], [1, 1, 1], [1, 3, 5], [1e-80, 1, 1e80]])
    expected = poa.evaluate_tolls(latencies, "none", solver="native").poa
    assert generated_poa(latencies, 0 * latencies, "t") == pytest.approx(expected, rel=1e-12)
