import dataclasses

import numpy as np
import pyomo.environ as pyo
import pytest
from support import HARD_SHAPES, basis, reference_poa

import pyomo_poa as poa
from pyomo_poa.solving.session import Session


def solvers_own(result):
    return 1 / result.run.objective


@pytest.mark.parametrize("seed", range(6))
def test_full_reduced_primal_and_closed_form_agree(solver, seed):
    w = basis("concave", seed, 12) * (1e-9, 1, 1e9)[seed % 3]
    for mechanism in ("es", "mc"):
        for form in ("full", "reduced", "primal"):
            result = poa.evaluate(w, mechanism, form=form, solver=solver)
            assert result.solver == solver
            assert [result.poa, solvers_own(result)] == pytest.approx(
                [poa.theorem2(w, mechanism)] * 2, abs=1e-7
            )


@pytest.mark.parametrize("shape", ["concave", "convex", "uneven"])
def test_every_solver_gives_the_canonical_mechanism(solver, shape):
    for seed in range(3):
        w = basis(shape, seed)
        result = poa.design(w, solver=solver)
        assert solvers_own(result) == pytest.approx(reference_poa(w), abs=1e-7)
        assert result.mechanism == pytest.approx(poa.design(w, exact=True).mechanism, rel=1e-9)
        assert poa.evaluate(w, result.run.mechanism).poa == pytest.approx(result.poa, abs=1e-6)


@pytest.mark.parametrize("form", ["full", "reduced", "covering"])
@pytest.mark.parametrize("n", [1, 2, 30])
def test_covering_gives_gairings_mechanism(solver, form, n):
    result = poa.design("coverage", n=n, form=form, solver=solver)
    assert result.mechanism == pytest.approx(poa.gairing(n), abs=1e-12)
    assert solvers_own(result) == pytest.approx(poa.corollary2(poa.gairing(n)), abs=1e-7)


@pytest.mark.parametrize(
    ("w", "reduced", "full"), [([1, 2, 2], 0.8, 9 / 11), (poa.coverage(10, 2), 0.686966, 0.729331)]
)
def test_the_reduced_design_says_when_it_falls_short(solver, w, reduced, full):
    result = poa.design(w, form="reduced", solver=solver)
    assert (result.poa, result.full_poa) == pytest.approx((reduced, full), abs=5e-7)
    assert result.poa == pytest.approx(poa.design(w, form="reduced").poa, abs=1e-7)
    assert "falls short" in str(result)
    poa.verify(result)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poa.design([1, 2, 4], form="reduced"), "concave w.*j = 3"),
        (lambda: poa.design([1, 1, 2], form="covering"), "constant w.*j = 3"),
        (lambda: poa.evaluate([1, 2, 2], [1, 0.5, 0.4], form="reduced"), "j = 2"),
        (lambda: poa.design([1, 2, 2], form="reduced", exact=True), "does not cover"),
        (lambda: poa.design([[1, 1], [1, 2]], form="reduced"), "one welfare basis"),
        (lambda: poa.design([1, 2], form="short"), "unknown form"),
        (lambda: poa.evaluate([1, 2]), "no mechanism"),
        (lambda: poa.evaluate([1, 2], [1]), "lengths differ"),
        (lambda: poa.evaluate([1, 2], "fair"), "unknown mechanism 'fair'"),
        (lambda: poa.evaluate([[1, 2], [1, 1]], [1, 1]), r"mechanisms \(1\).*bases \(2\)"),
        (lambda: poa.design([1, 2], time_limit=0), "positive"),
        (lambda: poa.design("coverage", n=5000, exact=True), "leave `exact` out"),
        (lambda: poa.design("coverage", n=10**5, solver="highs"), 'solver="native"'),
    ],
)
def test_refusals(call, message):
    with pytest.raises(poa.InputError, match=message):
        call()


@pytest.mark.parametrize("first", [0, -1])
def test_a_mechanism_that_repels_guarantees_nothing(first):
    result = poa.evaluate([1, 2], [first, 1], solver="highs")
    assert (result.poa, result.lower, result.upper) == (0, 0, 0)


@pytest.mark.parametrize("shape", HARD_SHAPES)
def test_a_named_solver_is_right_or_fails_clearly(solver, shape):
    answered = 0
    for seed in range(3):
        w = basis(shape, seed, 16)
        try:
            result = poa.design(w, solver=solver)
        except poa.SolverError as error:
            assert solver in str(error)
        else:
            assert result.solver == solver
            assert solvers_own(result) == pytest.approx(poa.design(w, exact=True).poa, rel=1e-6, abs=0)
            answered += 1
    assert answered >= 2


def test_rescaling_saves_a_steep_basis():
    assert solvers_own(poa.design("power:12", n=30, solver="highs")) == pytest.approx(
        30.0**-11, rel=1e-6, abs=0
    )


def test_a_lying_solver_is_an_error_and_auto_says_that_it_moved_on(monkeypatch):
    honest = Session.solve

    def lie(self, instance, **options):
        run = honest(self, instance, **options)
        for variable in instance.component_data_objects(pyo.Var):
            variable.value *= 1.001
        return run

    monkeypatch.setattr(Session, "solve", lie)
    with pytest.raises(poa.SolverError, match=r"highs failed the check.*rescaled"):
        poa.design([1, 2, 2], solver="highs")
    with pytest.raises(poa.SolverError, match="failed the check"):
        poa.design([1, 2, 2], form="reduced")
    result = poa.design([1, 2, 2])
    assert (result.solver, result.poa) == ("native", pytest.approx(9 / 11))
    assert "highs failed the check" in result.notes[0]


def test_several_bases_share_one_lambda():
    ws = [
        basis("uneven", seed, 1)[0] * np.array(w)
        for seed, w in enumerate(([1, 1, 1], [1, 2, 2], [1, 3, 2.0]))
    ]
    fs = [[1, 0.5, 0.2], [3, 1, 1], [0.2, 0.3, -0.1]]
    assert poa.evaluate(ws, fs).poa == pytest.approx(reference_poa(ws, fs), rel=1e-7)
    best = poa.design(ws)
    assert best.poa == pytest.approx(min(map(reference_poa, ws)), rel=1e-7)
    assert poa.evaluate(ws, best.mechanism).poa == pytest.approx(best.poa, rel=1e-12)
    assert poa.evaluate(ws, best.mechanism / best.mechanism[:, :1]).poa < best.poa


def test_results_are_frozen_and_the_library_is_silent(capfd):
    result = poa.design("power:0.5", n=60)
    assert capfd.readouterr() == ("", "")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.solver = "other"
    assert len(str(result).splitlines()) < 35
    assert result.to_frame()["f"].tolist() == result.to_dict()["mechanism"] == result.mechanism.tolist()


def test_the_experiment_turns_a_failure_into_a_row():
    frame = poa.compare_solvers("coverage", n=5, solvers=["no-such", "highs"]).to_frame()
    assert frame["status"].tolist() == ["failed"] * 3 + ["optimal"] * 3
    assert frame["rows"].tolist()[3:] == [51, 15 + 9, 12 + 1]
    assert frame["value"].tolist()[3:] == pytest.approx([55 / 87] * 3)
