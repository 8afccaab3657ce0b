import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from pyomo_poa.solving.interfaces import highs


def budget(m):
    m.budget = pyo.Constraint(m.J, rule=lambda m, j: j * m.f[j] <= m.w[j])


def cap(m):
    m.cap = pyo.Constraint(expr=m.f[2] <= 0.6)


@pytest.mark.parametrize("welfare", ["power:0.5", "coverage:3", "power:1.5"])
def test_row_generation_needs_few_rows_and_leaves_a_feasible_vector(solver, welfare):
    result = poa.design(welfare, n=120, solver=solver)
    assert result.run.rounds > 1
    assert result.run.rows < 10 * 120
    assert 1 / result.run.objective == pytest.approx(result.poa, abs=1e-7)
    assert poa.evaluate(result.welfare, result.run.mechanism).poa == pytest.approx(result.poa, rel=1e-5)


@pytest.mark.parametrize("form", ["full", "reduced"])
def test_generated_rows_give_what_the_whole_model_gives(solver, form):
    for program, mechanism in (("design", None), ("evaluate", "es")):
        whole, lazy = (
            poa.build_model(program, "coverage:2", mechanism, n=25, form=form, lazy=flag)
            for flag in (False, True)
        )
        assert poa.solve(lazy, solver=solver).run.objective == pytest.approx(
            poa.solve(whole).run.objective, abs=1e-7
        )
        assert len(lazy.row) < len(whole.row)


@pytest.mark.parametrize("constraints", [budget, cap])
def test_added_constraints_hold_under_row_generation(solver, constraints):
    w = 50 * poa.coverage(45, 2)
    whole = poa.build_model("design", w)
    constraints(whole)
    pyo.SolverFactory("highs").solve(whole)
    result = poa.design(w, constraints=constraints, solver=solver)
    assert result.run.rounds > 1
    assert 1 / result.run.objective == pytest.approx(1 / pyo.value(whole.mu), abs=1e-6)
    assert result.falls_short == (constraints is cap)  # here the budget costs nothing
    assert result.mechanism[1] <= (0.6 if constraints is cap else 1) + 1e-7
    assert constraints is cap or all(result.mechanism <= poa.equal_share(w / w[0]) + 1e-7)
    assert result.certificate.claim == "mechanism"
    assert "your constraints" in result.notes[0]
    poa.verify(result)


def test_each_round_of_row_generation_gets_all_the_time_that_is_left(monkeypatch):
    """HiGHS counts the earlier runs of one object against its limit."""
    prepare, spare = highs.Highs.prepare, []

    def spy(self, request):
        prepare(self, request)
        allowed = self._highs.getOptionValue("time_limit")[1] - self._highs.getRunTime()
        spare.append(allowed - request.seconds)

    monkeypatch.setattr(highs.Highs, "prepare", spy)
    poa.design("power:0.5", n=200, solver="highs", time_limit=1000)
    assert len(spare) > 2
    assert spare == pytest.approx([0] * len(spare), abs=1e-6)


def test_a_limit_covers_all_rounds(solver, monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr("pyomo_poa.support.clock.now", lambda: 10.0 * next(ticks))
    with pytest.raises(poa.SolverError, match="ran out of time"):
        poa.design("power:0.5", n=120, solver=solver, time_limit=100)
