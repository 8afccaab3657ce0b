"""A game's problem, made in blocks, is the problem that would be made whole."""

import numpy as np
import pytest

import pyomo_poa as poa
from helpers.many_bases import one_resource_each, treat_as_large
from pyomo_poa.games import problem_blocks
from pyomo_poa.games.compiled_game import CompiledGame

LATENCIES = ["power:1", "bpr:2,3", "coefficients:1,0,2", "power:3", "coefficients:4,1"]
ZERO = [0] * 6


def payoffs_in_blocks(game, **payoff):
    problem = CompiledGame.of(game, **payoff).problem
    return np.concatenate([problem.select(rows).stated_payoffs for rows in problem.block_rows])


@pytest.mark.parametrize("mechanism", ["optimal", "gairing", "equal-share"])
@pytest.mark.parametrize(
    "bases",
    [
        ["coverage", "power:0.5", "detection:0.3"],  # the last is alone in its block
        [ZERO, "detection:0.3", [*ZERO, 1], "detection:0.5"],  # each block has one basis that is not 0
        [ZERO, [*ZERO, 1], "detection:0.3"],  # and so has the whole game
    ],
)
def test_a_mechanism_keeps_the_scale_that_it_has_among_all_bases(bases, mechanism, monkeypatch):
    game = one_resource_each("welfare", bases, agents=6)
    expected = payoffs_in_blocks(game, mechanism=mechanism)
    treat_as_large(monkeypatch)
    assert payoffs_in_blocks(game, mechanism=mechanism) == pytest.approx(expected, rel=1e-12)


def test_optimal_tolls_are_those_for_all_the_agents(monkeypatch):
    treat_as_large(monkeypatch)
    game = one_resource_each("latency", LATENCIES, agents=8)
    design = poa.design_tolls(LATENCIES, n=8)
    assert payoffs_in_blocks(game, toll="optimal") == pytest.approx(design.problem.tolls, rel=1e-9)
    assert poa.equilibrium(game, toll="optimal").guarantee == pytest.approx(design.poa, rel=1e-9)


def test_a_design_is_mixed_for_each_latency(monkeypatch):
    treat_as_large(monkeypatch)
    game = one_resource_each("latency", [f"coefficients:2,{slope}" for slope in range(5)], agents=8)
    design = poa.design_tolls("polynomial:1", n=8, constant=True)
    expected = np.array([[2, slope] for slope in range(5)]) @ design.problem.tolls
    assert payoffs_in_blocks(game, toll=design) == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_the_bases_at_a_few_loads_are_the_same_whether_they_are_kept_or_not(monkeypatch):
    treat_as_large(monkeypatch)
    monkeypatch.setattr(problem_blocks, "_VALUES_WORTH_KEEPING", 3 * len(LATENCIES))
    problem = CompiledGame.of(one_resource_each("latency", LATENCIES, agents=8)).problem
    costs = poa.congestion_problem(LATENCIES, n=8).w
    for loads in (2, 3, 2, 4):
        assert np.array_equal(np.concatenate(list(problem.basis_blocks(loads))), costs[:, :loads])


def test_a_design_that_needs_fractions_is_played_in_floats():
    game = one_resource_each("welfare", [[1e-80, 1, 1e80], [1, 1, 1]], agents=3)
    assert CompiledGame.of(game, mechanism="optimal").f.dtype == float


def test_a_fault_beyond_reach_is_refused_with_its_resource(monkeypatch):
    treat_as_large(monkeypatch)
    game = one_resource_each("latency", [*LATENCIES, "coefficients:6,-1"], agents=8)
    with pytest.raises(poa.InputError, match=r"resource 5: t\(7\) = -1 must not be negative"):
        poa.equilibrium(game)


def test_a_zero_beyond_reach_leaves_no_guarantee(monkeypatch):
    treat_as_large(monkeypatch)
    result = poa.equilibrium(one_resource_each("latency", [*LATENCIES, "coefficients:8,-1"], agents=8))
    assert result.guarantee is None
    assert "that of 5 is 0 at j = 8" in result.notes[0]


def test_a_result_is_not_verified_for_a_game_that_differs_beyond_reach(monkeypatch):
    treat_as_large(monkeypatch)
    result = poa.equilibrium(one_resource_each("latency", [*LATENCIES, [1, 2, 3, 4]], agents=4))
    with pytest.raises(poa.VerificationError, match="other bases"):
        poa.verify(result, one_resource_each("latency", [*LATENCIES, [1, 2, 3, 5]], agents=4))
