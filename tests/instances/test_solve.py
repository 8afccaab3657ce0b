"""Our instances behave like any Pyomo model."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.sample_instances import BUILD_ARGUMENTS, LINEAR_PROGRAMS, small_lp
from pyomo_poa.solving.values import violation


def poa_or_welfare(result):
    if isinstance(result, poa.Result):
        return result.poa
    return result.welfare


def nested(instance):
    """Return a model that holds the instance as its block `b`."""
    outer = pyo.ConcreteModel()
    outer.b = instance
    return outer


def test_a_lazy_instance_in_a_block_gets_its_rows(solver):
    outer = nested(poa.build_model("design", "coverage", n=8, lazy=True))
    expected = 1 / poa.corollary2(poa.gairing(8))
    assert expected == pytest.approx(1.58198, abs=1e-5)
    assert poa.solve(outer, solver=solver).objective == pytest.approx(expected, abs=1e-7)


def test_two_lazy_instances_under_one_objective_both_get_their_rows(solver):
    outer = nested(poa.build_model("design", [1, 2, 2], lazy=True))
    outer.c = poa.build_model("evaluate", "coverage", "es", n=5, lazy=True)
    outer.b.objective.deactivate()
    outer.c.objective.deactivate()
    outer.both = pyo.Objective(expr=outer.b.mu + outer.c.mu)
    assert poa.solve(outer, solver=solver).objective == pytest.approx(11 / 9 + 9 / 5)


@pytest.mark.parametrize("name", BUILD_ARGUMENTS)
def test_an_instance_in_a_block_is_still_ours(name, solver):
    expected = poa_or_welfare(poa.solve(poa.build_model(*BUILD_ARGUMENTS[name])))
    outer = nested(poa.build_model(*BUILD_ARGUMENTS[name]))
    assert poa_or_welfare(poa.solve(outer.b, solver=solver)) == pytest.approx(expected)
    assert violation(outer) is None
    if name in LINEAR_PROGRAMS:
        results = pyo.SolverFactory("poa_native").solve(outer.b)
        assert poa.answer(outer.b, results).poa == pytest.approx(expected)


def test_another_objective_is_not_called_the_best():
    m = poa.build_model("design", [1, 1, 1])
    m.mu.setub(2)
    m.objective.set_value(-m.f[2])
    result = poa.solve(m)
    assert result.certificate.claim == "mechanism"
    assert "differs from the original at objective" in result.notes[0]


def test_the_primal_form_says_so(solver):
    assert poa.evaluate([1, 2, 2], "es", form="primal", solver=solver).form == "primal"


def test_any_pyomo_instance_is_solved_and_rechecked(solver):
    m = small_lp()
    m.idle = pyo.Var(bounds=(2, 3))
    m.limit.set_value(2 * m.x + 0 * m.idle <= 3)
    assert poa.solve(m, solver=solver).objective == pytest.approx(1.5)
    assert 2 <= m.idle.value <= 3


def test_highs_dropping_every_row_is_caught():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.y = pyo.Var(bounds=(0, 1))
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    m.limit = pyo.Constraint(expr=m.x <= 3)
    m.huge = pyo.Constraint(expr=1e16 * m.y <= 1e16)
    try:
        assert poa.solve(m).objective == 3
    except poa.SolverError as error:
        assert "HiGHS" in str(error)


def test_a_fixed_variable_restricts_the_allocation():
    game = poa.Game({"a": 2, "b": 1}, {"x": {"actions": [["a"], ["b"]]}}, "coverage")
    instance = poa.build_model("optimum", game)
    assert poa.solve(instance).allocation == {"x": ["a"]}
    instance.take[1, 1].fix(0)
    assert poa.solve(instance).allocation == {"x": ["b"]}
