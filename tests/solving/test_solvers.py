import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from pyomo_poa.solving import solver_table


def budget(m):
    m.budget = pyo.Constraint(m.J, rule=lambda m, j: j * m.f[j] <= m.w[j])


def cap(m):
    m.cap = pyo.Constraint(expr=m.f[2] <= 0.6)


def test_a_missing_solver_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(
        solver_table.SOLVERS, "glpk", solver_table.Solver("glpk", "no-such-program", "apt install glpk-utils")
    )
    with pytest.raises(poa.SolverError, match=r"apt install glpk-utils.*Available: auto, native, highs"):
        poa.design([1, 2], solver="glpk")


def test_an_unknown_solver_logs_no_traceback(capfd):
    with pytest.raises(poa.InputError, match="unknown solver 'hihgs'"):
        poa.design([1, 2], solver="hihgs")
    assert capfd.readouterr() == ("", "")


def test_another_pyomo_name_is_passed_through():
    assert poa.design([1, 2, 2], solver="appsi_highs").run.objective == pytest.approx(11 / 9)


def test_highs_may_not_ignore_a_misspelt_option():
    with pytest.raises(poa.InputError, match="presolv"):
        poa.design([1, 2], solver="highs", solver_options={"presolv": "on"})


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


def test_constraints_on_tolls():
    def gentle(m):
        m.gentle = pyo.Constraint(expr=m.sigma[2] <= 0.1 * m.nu)

    result = poa.design_tolls("polynomial:1", n=8, constant=True, constraints=gentle)
    assert result.tolls[1] == pytest.approx([0.1] * 8)
    assert result.full_poa < result.poa < 2.5


def test_infeasible_constraints_fail_clearly(solver):
    instance = poa.build_model("design", [1, 2, 2])
    instance.impossible = pyo.Constraint(expr=instance.mu <= 1.1)
    with pytest.raises(poa.SolverError, match="infeasible"):
        poa.solve(instance, solver=solver)


def test_any_pyomo_instance_is_solved_and_rechecked(solver):
    m = pyo.ConcreteModel()
    m.x, m.idle = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(2, 3))
    m.goal, m.limit = (
        pyo.Objective(expr=m.x, sense=pyo.maximize),
        pyo.Constraint(expr=2 * m.x + 0 * m.idle <= 3),
    )
    assert poa.solve(m, solver=solver).objective == pytest.approx(1.5)
    assert 2 <= m.idle.value <= 3


def test_highs_dropping_every_row_is_caught():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 1))
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    m.limit, m.huge = pyo.Constraint(expr=m.x <= 3), pyo.Constraint(expr=1e16 * m.y <= 1e16)
    try:
        assert poa.solve(m).objective == 3
    except poa.SolverError as error:
        assert "highs" in str(error)


def test_a_constrained_game():
    game = poa.Game({"a": 2, "b": 1}, {"x": {"actions": [["a"], ["b"]]}}, "coverage")
    instance = poa.build_model("optimum", game)
    assert poa.solve(instance).allocation == {"x": ["a"]}
    instance.take[1, 1].fix(0)
    assert poa.solve(instance).allocation == {"x": ["b"]}
