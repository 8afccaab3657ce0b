from fractions import Fraction
from functools import partial

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.marks import every_solver, long_except, seed_blocks
from helpers.proofs import verified_poa
from helpers.reference_programs import contains, reference_poa, triples
from helpers.seeded_bases import basis
from helpers.solver_answers import solvers_poa
from pyomo_poa.reproduction.reproduce import published


@pytest.mark.parametrize("degree", range(1, 7))
def test_tolls_match_the_published_table(degree):
    row = published("tolls_n100").set_index("degree").loc[degree]
    latency = f"polynomial:{degree}"
    assert round(poa.evaluate_tolls(latency, n=100).poa, 2) == row["no-toll"]
    assert round(poa.design_tolls(latency, n=100).poa, 3) == row["optimal"]
    assert round(poa.design_tolls(latency, n=100, constant=True).poa, 2) == row["constant"]
    assert round(poa.evaluate_tolls(latency, "marginal-cost", n=100).poa, 2) == row["marginal-cost"]


@pytest.mark.parametrize("degree", long_except((6, 7, 8), range(6, 13)))
def test_steep_tolls_are_right_by_default(degree):
    in_floats = poa.design_tolls(f"polynomial:{degree}", n=100)
    exact = poa.design_tolls(f"polynomial:{degree}", n=100, exact=True)
    assert in_floats.poa == pytest.approx(exact.poa, rel=1e-12)
    assert contains(in_floats, exact.poa_exact)
    poa_by_degree = {6: 967.53349317, 7: 4734.64999597, 8: 24419.6544618}
    if degree in poa_by_degree:
        assert in_floats.poa == pytest.approx(poa_by_degree[degree], rel=1e-11)


@pytest.mark.parametrize("constant", [False, True])
@every_solver
def test_named_solvers_reach_steep_tolls(solver, constant):
    result = poa.design_tolls("polynomial:7", n=30, constant=constant, solver=solver)
    exact = poa.design_tolls("polynomial:7", n=30, constant=constant, exact=True)
    assert solvers_poa(result) == pytest.approx(exact.poa, rel=1e-6)


@pytest.mark.parametrize("constant", [False, True])
@pytest.mark.parametrize("latency", ["polynomial:0", "polynomial:4", "polynomial:12", "bpr:5", "1,3,2,5,4,9"])
def test_designed_tolls_are_non_negative_and_evaluate_to_their_poa(latency, constant):
    best = poa.design_tolls(latency, n=6, constant=constant)
    assert best.tolls.min() >= 0
    if constant:
        assert np.ptp(best.tolls, axis=-1).max() == 0
    assert poa.evaluate_tolls(latency, best.tolls, n=6).poa == pytest.approx(best.poa, rel=1e-10)
    poa.verify(best)
    poa.verify(poa.design_tolls(latency, n=6, constant=constant, exact=True))


@pytest.mark.parametrize("seed", range(20))
def test_constant_tolls_agree_with_one_dense_program(seed):
    latencies = np.cumsum(np.random.default_rng(seed).uniform(0.1, 3, (2, 5)), axis=1)
    highs = highspy.Highs()
    highs.silent()
    mu, nu = highs.addVariables(2)
    for t in np.pad(latencies, [(0, 0), (1, 1)]).tolist():
        sigma = highs.addVariable(0)
        for a, x, b in triples(5):
            j = a + x
            l = b + x
            highs.addConstr(l * t[l] - j * t[j] * mu + (a * t[j] - b * t[j + 1]) * nu + (a - b) * sigma >= 0)
    highs.maximize(mu)

    result = poa.design_tolls(latencies, constant=True, solver="native")
    assert result.poa == pytest.approx(1 / highs.val(mu), rel=1e-7)


def test_each_latency_is_tolled_by_its_own_poa():
    best = poa.design_tolls("polynomial:3", n=6, exact=True)
    for t, tolls in zip(best.problem.t, best.problem.tolls, strict=True):
        assert tolls.tolist() == poa.design_tolls(t, exact=True).problem.tolls[0].tolist()
    assert not best.tolls[0].any()
    poa.verify(best)


def test_tolls_scaled_by_the_common_poa_are_higher_and_no_better():
    best = poa.design_tolls("polynomial:3", n=6, exact=True)
    common_tolls = best.poa * poa.design_costs(best.welfare).mechanism - best.problem.t.astype(float)
    assert (best.tolls <= common_tolls + 1e-9).all()
    assert poa.evaluate_tolls(best.problem.t, common_tolls).poa == pytest.approx(best.poa)


def test_the_toll_named_optimal_is_the_designed_one():
    t = [1, 1, 1, 1e12, 1e12]
    named = poa.evaluate_tolls(t, "optimal")
    designed = poa.design_tolls(t)
    assert designed.poa == pytest.approx(6.2609e11, rel=1e-4)
    assert named.poa == designed.poa
    assert named.tolls.tolist() == designed.tolls.tolist()


def test_the_mechanism_named_optimal_is_the_designed_one_even_where_floats_fail():
    w = 2.0 ** np.arange(1, 601)
    assert poa.evaluate(w, "optimal").poa_exact == poa.design(w).poa_exact


def test_constant_tolls_claim_no_more_than_the_non_negative_ones():
    t = 1 + 0.15 * (np.arange(1, 11) / 10) ** 4
    best = poa.design_tolls(t, constant=True)
    subsidised = poa.evaluate_tolls(t, [-0.55] * 10)
    assert best.poa == pytest.approx(1.07455, abs=1e-5)
    assert subsidised.poa == pytest.approx(1.03249, abs=1e-5)
    assert "no non-negative constant tolls do better" in str(best)


def test_an_exact_design_of_tolls_with_epsilon_is_saved_in_fractions():
    saved = poa.design_tolls([8, 5, 2], epsilon=0.01, exact=True).to_dict()
    poa.verify(saved)
    expected = reference_poa([8, 10, 6], sense=-1, epsilon=0.01)
    assert float(Fraction(saved["poa_exact"])) == pytest.approx(expected)


@pytest.mark.parametrize("epsilon", [1e-300, 1e-16, 1e-15])
@pytest.mark.parametrize("latency", [[[1, 1], [2, 2]], [[1, 1]], [[4, 4, 4]]])
def test_constant_latencies_need_no_constant_toll_under_a_tiny_epsilon(latency, epsilon):
    result = poa.design_tolls(latency, constant=True, epsilon=epsilon)
    assert not result.tolls.any()
    assert contains(result, 1 + Fraction(str(epsilon)))


def test_an_exact_proof_whose_weights_would_overflow_a_float_is_saved():
    result = poa.design([2, 3, 3, 9], epsilon=1e-300, exact=True)
    poa.verify(result.to_dict())
    assert result.poa == pytest.approx(reference_poa([2, 3, 3, 9]))


@seed_blocks(120, 4)
@pytest.mark.parametrize(
    "design",
    [poa.design, poa.design_costs, poa.design_tolls, partial(poa.design_tolls, constant=True)],
    ids=["welfare", "costs", "tolls", "constant tolls"],
)
def test_designs_in_floats_and_in_fractions_agree_for_any_epsilon(design, seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        bases = np.sort(rng.integers(1, 10, (rng.integers(1, 3), rng.integers(2, 5))))
        if seed % 2:
            bases = rng.permuted(bases, axis=1)
        for epsilon in (1e-300, 1e-15, 1e-8, 0.01, 3, 1e6):
            exact = design(bases, epsilon=epsilon, exact=True)
            rounded = design(bases, epsilon=epsilon, solver="native")
            poa.verify(exact.to_dict())
            poa.verify(rounded.to_dict())
            assert isinstance(exact.certificate.mu, Fraction), (seed, epsilon)
            assert exact.certificate.mu == exact.certificate.attained, (seed, epsilon)
            assert contains(rounded, exact.poa_exact), (seed, epsilon)


def test_covering_with_epsilon_has_the_known_best_poa():
    assert verified_poa(poa.design("coverage", n=20, epsilon=0.1)) == pytest.approx(0.597110, abs=5e-7)


def test_with_epsilon_several_bases_get_the_poa_of_the_worst(solver):
    bases = [[1, 1, 1], [1, 2, 2]]
    best = poa.design(bases, epsilon=0.2, solver=solver)
    assert verified_poa(best) == pytest.approx(min(reference_poa(w, epsilon=0.2) for w in bases))
    evaluated = poa.evaluate(bases, best, epsilon=0.2, solver=solver)
    assert verified_poa(evaluated) == pytest.approx(best.poa)


def test_with_epsilon_constant_tolls_lie_between_the_best_and_none(solver):
    best = poa.design_tolls("polynomial:2", n=5, epsilon=0.2, solver=solver)
    assert verified_poa(best) == pytest.approx(reference_poa(np.arange(1.0, 6) ** 3, sense=-1, epsilon=0.2))
    assert not best.tolls[0].any()
    constant = poa.design_tolls("polynomial:2", n=5, epsilon=0.2, constant=True, solver=solver)
    untolled = poa.evaluate_tolls("polynomial:2", n=5, epsilon=0.2)
    assert best.poa < verified_poa(constant) < untolled.poa


def test_a_constrained_design_keeps_its_epsilon(solver):
    result = poa.design([1, 1, 1], epsilon=0.2, constraints=lambda m: m.f[1, 2] >= m.f[1, 1], solver=solver)
    assert verified_poa(result) < result.full_poa
    assert result.epsilon == 0.2


@pytest.mark.parametrize(("floor", "value"), [(None, 1 / 2), (0.55, 11 / 24), (0.6, 3 / 7), (0.63, 0.36)])
def test_the_design_for_one_round_keeps_its_floor_and_claims_no_optimum(floor, value):
    result = poa.design("coverage", n=20, min_poa=floor, concept="one-round")
    assert result.simple_guarantee == pytest.approx(value, abs=1e-8)
    assert verified_poa(result) == poa.evaluate(result, concept="one-round").poa
    assert result.poa >= value - 1e-8
    assert result.equilibrium_poa == pytest.approx(poa.evaluate(result).poa)
    assert result.equilibrium_poa >= (floor or 0) - 1e-8
    assert "may do better" in str(result)
    assert "no mechanism does better" not in str(result)


def test_every_solver_finds_the_known_design_for_one_round(solver):
    w = (np.arange(1, 9) + 1) / 2
    result = poa.design(w, solver=solver, concept="one-round")
    assert verified_poa(result) == pytest.approx(3 / 4)
    assert result.simple_guarantee == pytest.approx(3 / 4)
    assert result.mechanism == pytest.approx([1] + [2 / 3] * 7)


def test_the_reduced_design_keeps_f_falling():
    m = poa.build_model("design", "coverage", n=3, form="reduced")
    m.rising = pyo.Constraint(expr=m.f[3] >= m.f[2] + 0.01)
    with pytest.raises(poa.SolverError, match="infeasible"):
        poa.solve(m)


@pytest.mark.parametrize("shape", ["concave", "convex", "uneven"])
def test_every_solver_gives_the_canonical_mechanism(solver, shape):
    for seed in range(3):
        w = basis(shape, seed)
        result = poa.design(w, solver=solver)
        assert solvers_poa(result) == pytest.approx(reference_poa(w), abs=1e-7)
        assert result.mechanism == pytest.approx(poa.design(w, exact=True).mechanism, rel=1e-9)
        assert poa.evaluate(w, result.run.mechanism).poa == pytest.approx(result.poa, abs=1e-6)


@pytest.mark.parametrize("form", ["full", "reduced", "covering"])
@pytest.mark.parametrize("n", [1, 2, 30])
def test_covering_gives_gairings_mechanism(solver, form, n):
    result = poa.design("coverage", n=n, form=form, solver=solver)
    assert result.mechanism == pytest.approx(poa.gairing(n), abs=1e-12)
    assert solvers_poa(result) == pytest.approx(poa.corollary2(poa.gairing(n)), abs=1e-7)


@pytest.mark.parametrize(
    ("w", "reduced", "full"), [([1, 2, 2], 0.8, 9 / 11), (poa.coverage(10, 2), 0.686966, 0.729331)]
)
def test_the_reduced_design_says_when_it_falls_short(solver, w, reduced, full):
    result = poa.design(w, form="reduced", solver=solver)
    assert result.poa == pytest.approx(reduced, abs=5e-7)
    assert result.full_poa == pytest.approx(full, abs=5e-7)
    assert result.poa == pytest.approx(poa.design(w, form="reduced").poa, abs=1e-7)
    assert "falls short" in str(result)
    poa.verify(result)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poa.design([1, 2, 4], form="reduced"), "concave w.*j = 3"),
        (lambda: poa.design([1, 1, 2], form="covering"), "constant w.*j = 3"),
        (lambda: poa.design([1, 2, 2], form="reduced", exact=True), "do not support"),
        (lambda: poa.design([[1, 1], [1, 2]], form="reduced"), "one welfare basis"),
        (lambda: poa.design([1, 2], form="short"), "unknown form"),
        (lambda: poa.design([1, 2], time_limit=0), "positive"),
        (lambda: poa.design("coverage", n=5000, exact=True), "leave `exact` out"),
        (lambda: poa.design("coverage", n=10**5, solver="highs"), 'solver="native"'),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(poa.InputError, match=message):
        call()
