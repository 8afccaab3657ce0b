"""Our instances behave like any Pyomo model."""

import pyomo.environ as pyo
import pytest
from support import ROOT

import pyomo_poa as poa
from pyomo_poa.solving.values import violation

ROADS = poa.congestion_problem("polynomial:2", n=4)


GAME = poa.read_game(ROOT / "data/game.dat")


BUILDS = {
    "design": ("design", [1, 2, 2]),
    "bases": ("design", [[1, 1, 1], [3, 9, 6]]),
    "tolls": ("design", ROADS),
    "constant": ("constant-tolls", ROADS),
    "evaluate": ("evaluate", [2, 6, 4, 10], [7, 1, 2, 3]),
    "evaluate tolls": ("evaluate", ROADS, "marginal-cost"),
    "primal": ("primal", [2, 6, 4, 10], "mc"),
    "primal tolls": ("primal", ROADS),
    "optimum": ("optimum", GAME),
    "worst": ("worst-equilibrium", GAME),
}


LINEAR = [name for name in BUILDS if name not in ("optimum", "worst")]


def figure(found):
    return found.poa if isinstance(found, poa.Result) else found.welfare


def nested(instance):
    outer = pyo.ConcreteModel()
    outer.b = instance
    return outer


def test_a_lazy_instance_in_a_block_gets_its_rows(solver, tmp_path):
    outer = nested(poa.build_model("design", "coverage", n=8, lazy=True))
    with pytest.raises(poa.InputError, match="lazy"):
        poa.export(outer, tmp_path / "m.lp")
    expected = 1 / poa.corollary2(poa.gairing(8))
    assert expected == pytest.approx(1.58198, abs=1e-5)
    assert poa.solve(outer, solver=solver).objective == pytest.approx(expected, abs=1e-7)


def test_two_lazy_instances_under_one_objective(solver):
    outer = nested(poa.build_model("design", [1, 2, 2], lazy=True))
    outer.c = poa.build_model("evaluate", "coverage", "es", n=5, lazy=True)
    outer.b.objective.deactivate()
    outer.c.objective.deactivate()
    outer.both = pyo.Objective(expr=outer.b.mu + outer.c.mu)
    assert poa.solve(outer, solver=solver).objective == pytest.approx(11 / 9 + 9 / 5)


@pytest.mark.parametrize("name", BUILDS)
def test_an_instance_in_a_block_is_still_ours(name, solver):
    expected, outer = (
        figure(poa.solve(poa.build_model(*BUILDS[name]))),
        nested(poa.build_model(*BUILDS[name])),
    )
    assert figure(poa.solve(outer.b, solver=solver)) == pytest.approx(expected)
    assert violation(outer) is None
    if name in LINEAR:
        assert poa.answer(outer.b, pyo.SolverFactory("poa_native").solve(outer.b)).poa == pytest.approx(
            expected
        )


def test_another_objective_is_not_called_the_best():
    m = poa.build_model("design", [1, 1, 1])
    m.mu.setub(2)
    m.objective.set_value(-m.f[2])
    result = poa.solve(m)
    assert result.certificate.claim == "mechanism"
    assert "differs from ours at objective" in result.notes[0]


def test_the_primal_form_says_so(solver):
    assert poa.evaluate([1, 2, 2], "es", form="primal", solver=solver).form == "primal"


@pytest.mark.parametrize("rename", [True, False])
@pytest.mark.parametrize("name", ["design", "optimum"])
def test_a_transformed_instance_is_refused(name, rename):
    m = poa.build_model(*BUILDS[name])
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.objective] = 10
    with pytest.raises(poa.InputError, match="transformed"):
        poa.solve(pyo.TransformationFactory("core.scale_model").create_using(m, rename=rename))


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
