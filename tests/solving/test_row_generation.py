"""Generated rows give the answer of the whole model."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa


@pytest.mark.parametrize("welfare", ["power:0.5", "coverage:3", "power:1.5"])
def test_row_generation_needs_few_rows_and_leaves_a_feasible_vector(solver, welfare):
    result = poa.design(welfare, n=120, solver=solver)
    assert result.run.rounds > 1
    assert result.run.rows < 10 * 120
    assert 1 / result.run.objective == pytest.approx(result.poa, abs=1e-7)
    assert poa.evaluate(result.welfare, result.run.mechanism).poa == pytest.approx(result.poa, rel=1e-5)


@pytest.mark.parametrize(("program", "mechanism"), [("design", None), ("evaluate", "es")])
@pytest.mark.parametrize("form", ["full", "reduced"])
def test_generated_rows_give_what_the_whole_model_gives(solver, form, program, mechanism):
    whole = poa.build_model(program, "coverage:2", mechanism, n=25, form=form)
    lazy = poa.build_model(program, "coverage:2", mechanism, n=25, form=form, lazy=True)
    expected = poa.solve(whole).run.objective
    assert poa.solve(lazy, solver=solver).run.objective == pytest.approx(expected, abs=1e-7)
    assert len(lazy.row) < len(whole.row)


def budget(m):
    m.budget = pyo.Constraint(m.J, rule=lambda m, j: j * m.f[j] <= m.w[j])


def cap(m):
    m.cap = pyo.Constraint(expr=m.f[2] <= 0.6)


@pytest.mark.parametrize("constraints", [budget, cap])
def test_added_constraints_hold_under_row_generation(solver, constraints):
    w = 50 * poa.coverage(45, 2)
    whole = poa.build_model("design", w)
    constraints(whole)
    pyo.SolverFactory("highs").solve(whole)
    result = poa.design(w, constraints=constraints, solver=solver)
    assert result.run.rounds > 1
    assert 1 / result.run.objective == pytest.approx(1 / pyo.value(whole.mu), abs=1e-6)
    if constraints is cap:
        assert result.falls_short
        assert result.mechanism[1] <= 0.6 + 1e-7
    else:
        assert not result.falls_short  # here the budget costs nothing
        assert result.mechanism[1] <= 1 + 1e-7
        assert all(result.mechanism <= poa.equal_share(w / w[0]) + 1e-7)
    assert result.certificate.claim == "mechanism"
    assert "your constraints" in result.notes[0]
    poa.verify(result)
