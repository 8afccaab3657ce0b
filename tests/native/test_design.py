import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, strategies as st
from support import HARD_SHAPES, SHAPES, basis, contains, is_exactly_optimal, reference_poa, seed_blocks

import pyomo_poa as poa
from pyomo_poa.native import envelope

seeds, shapes = st.integers(0, 10**6), st.sampled_from(list(SHAPES))


def test_the_known_fractions():
    covering = [poa.design("coverage", n=n, exact=True) for n in range(1, 7)]
    assert [str(r.poa_exact) for r in covering] == ["1", "2/3", "7/11", "31/49", "55/87", "1031/1631"]
    assert list(map(str, covering[2].mechanism_exact)) == ["1", "3/7", "2/7"]
    best = poa.design([1, 2, 2], exact=True)
    assert (str(best.poa_exact), *map(str, best.mechanism_exact)) == ("9/11", "1", "8/9", "4/9")


@pytest.mark.parametrize("k", [1, 2, 5, 40])
def test_the_limit_for_min_j_k(k):
    assert poa.design(f"coverage:{k}", n=5000).poa == pytest.approx(
        1 - k**k / math.factorial(k) / math.e**k, rel=1e-12
    )


@pytest.mark.parametrize("n", [400, 100_000, 1_000_000])
def test_the_square_root_at_any_size(n):
    best = poa.design("power:0.5", n=n)
    assert (best.solver, f"{best.poa:.12f}") == ("native", "0.773180596528")
    assert best.upper - best.lower < 1e-12
    assert poa.evaluate(best.welfare, best.mechanism).poa == pytest.approx(best.poa, rel=1e-12)


def test_the_canonical_mechanism():
    assert poa.design("coverage", n=2000).mechanism == pytest.approx(poa.gairing(2000), rel=1e-12)
    assert poa.design("power:1.7", n=500).mechanism == pytest.approx(np.arange(1, 501) ** 0.7, rel=1e-12)


@pytest.mark.parametrize(("k", "n"), [(8, 30), (15, 60), (40, 120), (60, 301)])
def test_a_sensitive_mechanism_is_still_the_canonical_one(k, n):
    found, exact = (poa.design(f"coverage:{k}", n=n, exact=exact) for exact in (False, True))
    assert found.mechanism == pytest.approx(exact.mechanism, rel=1e-9)
    assert not found.notes


def test_sensitive_tolls_and_a_magnification_beyond_floating_point():
    found, exact = (
        poa.design_tolls([1 + 0.15 * (np.arange(1, 101) / 50) ** 4], exact=e) for e in (False, True)
    )
    assert found.mechanism == pytest.approx(exact.mechanism, rel=1e-8)
    k, best = 900, poa.design("coverage:900", n=3000)
    f, mu = best.mechanism, 1 / best.poa
    assert k * f[1:k] == pytest.approx(
        k + np.arange(1, k) * (f[: k - 1] - mu), rel=1e-9
    )  # the rows (j, 0, k)
    assert not best.notes


@given(shapes, seeds, st.sampled_from([1, -1]))
def test_against_one_dense_program(shape, seed, sense):
    w, rng = basis(shape, seed, 6), np.random.default_rng(seed)
    f = np.r_[1, rng.uniform(-0.5 if sense > 0 else 0.1, 2, len(w) - 1)]
    evaluate, design = (poa.evaluate, poa.design) if sense > 0 else (poa.evaluate_costs, poa.design_costs)
    assert evaluate(w, f, solver="native").poa == pytest.approx(reference_poa(w, f, sense), rel=1e-7)
    assert design(w, solver="native").poa == pytest.approx(reference_poa(w, None, sense), rel=1e-7)


@given(st.sampled_from(list(HARD_SHAPES)), seeds, st.sampled_from([poa.design, poa.design_costs]))
def test_the_exact_design_is_optimal_by_brute_force(shape, seed, design):
    assert is_exactly_optimal(design(basis(shape, seed, 9), exact=True))


@seed_blocks(100, 10)
@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_the_default_is_never_wrong_on_hard_bases(shape, seeds):
    """1,100 bases in all. Through HiGHS, and so by the whole default path, for one in four."""
    for seed in seeds:
        w, solver = basis(shape, seed, 24), "native" if seed % 4 else "auto"
        mechanism = ("es", "mc")[seed % 3 % 2]
        for verb, arguments in ((poa.design, ()), (poa.evaluate, (mechanism,)), (poa.design_costs, ())):
            found, exact = verb(w, *arguments, solver=solver), verb(w, *arguments, exact=True).poa_exact
            assert found.poa == pytest.approx(float(exact), rel=1e-9, abs=0), (seed, verb)
            assert contains(found, exact), (seed, verb)
            poa.verify(found)


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_a_designed_mechanism_evaluates_to_its_poa(shape):
    for seed in range(20):
        best = poa.design(basis(shape, seed, 24), solver="native")
        assert poa.evaluate(best.welfare, best.mechanism, solver="native").poa == pytest.approx(
            best.poa, rel=1e-9, abs=0
        )


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_compiled_and_plain_loops_agree(shape, monkeypatch):
    w = basis(shape, 1, 150)
    plain = poa.design(w, solver="native"), poa.evaluate(w, "es", solver="native")
    monkeypatch.setattr(envelope, "COMPILE_FROM", 0)
    for one, other in zip(
        plain, (poa.design(w, solver="native"), poa.evaluate(w, "es", solver="native")), strict=True
    ):
        assert one.poa == pytest.approx(other.poa, rel=1e-13, abs=0)
        poa.verify(other)


@pytest.mark.parametrize(
    "shape", ["concave", "convex", "uneven", "wide", "nearly flat", "nearly linear", "steep"]
)
def test_large_problems_verify(shape):
    w = HARD_SHAPES[shape](np.random.default_rng(0), np.arange(1.0, 3001))
    for result in (poa.design(w), poa.evaluate(w, "mc"), poa.design_costs(w)):
        poa.verify(result)
        assert result.upper <= result.lower * (1 + 1e-9)


@pytest.mark.parametrize("scale", [1e-300, 1e-9, 1e9, 1e300])
def test_scale_changes_nothing(scale):
    w = poa.vehicle_target(0.5, 10)
    assert poa.design(w * scale).poa == pytest.approx(0.776788977492372, abs=1e-9)
    assert poa.design(w * scale).mechanism == pytest.approx(poa.design(w).mechanism, rel=1e-12)
    for scaled in ((w * scale, "es"), (w, poa.equal_share(w) * scale)):
        assert poa.evaluate(*scaled).poa == pytest.approx(0.634576018857391, rel=1e-12)


def test_a_basis_too_wide_for_floats_is_solved_in_fractions():
    result = poa.design(2.0 ** np.arange(1, 601))
    assert result.poa_exact == Fraction(600, 2**599)
    assert "fractions" in result.notes[0]
