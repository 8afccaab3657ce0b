"""Our instances behave like any Pyomo model."""

import pickle
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory as NewSolverFactory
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


def test_a_lazy_instance_that_another_solver_solved_is_not_believed():
    instance = poa.build_model("evaluate", "coverage", "es", n=8, lazy=True)
    instance.small = pyo.Constraint(expr=instance.lam <= 5)
    with pytest.raises(poa.SolverError, match="lazy instance lacks"):
        poa.answer(instance, pyo.SolverFactory("highs").solve(instance))


@pytest.mark.parametrize("name", BUILDS)
def test_any_component_name_and_pickling(name, tmp_path):
    expected, instance = figure(poa.solve(poa.build_model(*BUILDS[name]))), poa.build_model(*BUILDS[name])
    for taken in (
        "program_key",
        "rules",
        "sizes",
        "utility",
        "problem",
        "normal",
        "lazy",
        "unit",
        "reach",
        "users",
    ):
        instance.add_component(taken, pyo.Param(initialize=1))
    copy = pickle.loads(pickle.dumps(instance))
    assert figure(poa.solve(copy)) == pytest.approx(expected)
    assert poa.export(copy, tmp_path / "m.lp").meaning != "your objective"


def test_an_abstract_model_and_a_lazy_instance_can_be_pickled():
    model = pickle.loads(pickle.dumps(poa.abstract_model("design", layout="latencies")))
    instance = model.create_instance(str(ROOT / "data/latencies.dat"))
    assert instance.f_scaled.ctype is instance.mu_scaled.ctype is pyo.Var
    lazy = pickle.loads(pickle.dumps(poa.build_model("design", "coverage", n=6, lazy=True, scaled=True)))
    assert poa.solve(lazy).poa == pytest.approx(1031 / 1631)


@pytest.mark.parametrize("kind", [int, np.int64, np.float32])
def test_numpy_numbers_are_normalised_too(kind):
    data = {"n": {None: 3}, "w": dict(enumerate(map(kind, (10, 15, 18)), 1))}
    m = poa.abstract_model("design").create_instance({None: data})
    m.budget = pyo.Constraint(m.J, rule=lambda m, j: j * m.f[j] <= m.w[j])
    assert [m.w[j] for j in m.J] == [1, 1.5, 1.8]
    expected = poa.design([10, 15, 18], constraints=lambda m: [j * m.f[j] <= m.w[j] for j in m.J])
    assert poa.solve(m).poa == pytest.approx(expected.poa)


def test_defaults_in_a_data_file(folder):
    (folder / "p.dat").write_text("param n := 3; param w default 1 := 1 1;")
    assert poa.solve(poa.abstract_model("design").create_instance("p.dat")).poa == pytest.approx(7 / 11)
    (folder / "g.dat").write_text(
        "set RESOURCES := a b c; param value default 2 := a 1; set AGENTS := x y; set FROM[x] := a b c;"
        "set ACTION[y,1] := b; param choose default 1 := x 1; param w default 1 := 1 1;"
    )
    assert poa.solve(poa.abstract_model("optimum").create_instance("g.dat")).welfare == 4


@pytest.mark.parametrize("resources", [[1, "1"], [1]])
def test_names_that_print_alike_are_refused(resources):
    data = {
        "AGENTS": {None: ["x"]},
        "RESOURCES": {None: resources},
        "value": dict.fromkeys(resources, 1),
        "ACTION": {("x", 1): ["1"]},
        "w": {1: 1},
    }
    with pytest.raises(poa.InputError, match="print alike"):
        poa.abstract_model("optimum").create_instance({None: data})


@pytest.mark.parametrize(
    "constraints",
    [
        lambda m: m.f[2] >= 0.9 * m.f[1],
        lambda m: [m.f[2] >= 0.9 * m.f[1], m.f[3] <= 9],
        lambda m: (m.f[j] >= 0.9 * m.f[1] for j in [2]),
        lambda m: (0, m.f[2] - 0.9 * m.f[1], None),
        lambda m: pyo.Constraint(expr=m.f[2] >= 0.9 * m.f[1]),
    ],
)
def test_a_returned_constraint_is_added(constraints, solver):
    assert poa.design([1, 1, 1], constraints=constraints, solver=solver).poa == pytest.approx(5 / 11)


@pytest.mark.parametrize("constraints", [lambda m: None, lambda m: m.f[2], lambda m: m.w[2] >= 3, "budget"])
@pytest.mark.filterwarnings("ignore:.*which is no constraint")
def test_constraints_that_change_nothing_are_refused(constraints):
    with pytest.raises(poa.InputError, match="constraints"):
        poa.design([1, 1, 1], constraints=constraints)


def test_another_objective_is_not_called_the_best():
    m = poa.build_model("design", [1, 1, 1])
    m.mu.setub(2)
    m.objective.set_value(-m.f[2])
    result = poa.solve(m)
    assert result.certificate.claim == "mechanism"
    assert "differs from ours at objective" in result.notes[0]


def test_the_primal_form_says_so(solver):
    assert poa.evaluate([1, 2, 2], "es", form="primal", solver=solver).form == "primal"


def with_duals(name, **options):
    instance = poa.build_model(*BUILDS[name], **options)
    instance.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return instance


def assert_optimal_duals(m):
    """They price out each variable in use, and give the objective back."""
    from pyomo.repn import generate_standard_repn as linear

    objective = linear(m.objective.expr)
    reduced, bound = pyo.ComponentMap(zip(objective.linear_vars, objective.linear_coefs, strict=True)), 0
    for constraint in m.component_data_objects(pyo.Constraint):
        row, dual = linear(constraint.body), m.dual[constraint]
        bound += dual * ((constraint.lb if constraint.ub is None else constraint.ub) - row.constant)
        for variable, coefficient in zip(row.linear_vars, row.linear_coefs, strict=True):
            reduced[variable] = reduced.get(variable, 0) - dual * coefficient
    assert bound == pytest.approx(pyo.value(m.objective), rel=1e-6)
    assert max(abs(cost * variable.value) for variable, cost in reduced.items()) < 1e-6


@pytest.mark.parametrize("options", [{"scaled": False}, {"scaled": True}, {"lazy": True}], ids=str)
@pytest.mark.parametrize("name", LINEAR)
def test_the_native_solver_fills_the_duals(name, options):
    m = with_duals(name, **options)
    results = pyo.SolverFactory("poa_native").solve(m)
    assert_optimal_duals(m)
    assert (results.problem.number_of_variables, results.problem.sense) == (m.nvariables(), m.objective.sense)


def test_the_native_duals_are_in_the_units_of_a_scaled_objective():
    m = poa.build_model("design", poa.congestion_problem("polynomial:10", n=4), scaled=True)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    poa.solve(m, solver="native")
    assert pyo.value(m.objective) != pytest.approx(pyo.value(m.mu))  # or the units would not matter
    assert_optimal_duals(m)


@pytest.mark.parametrize("name", ["design", "tolls", "primal", "optimum", "worst"])
def test_duals_are_filled_or_said_to_be_missing(name, solver):
    m = with_duals(name)
    if solver == "scip" or name not in LINEAR:
        with pytest.warns(poa.InputWarning, match="no values for the Suffix 'dual'"):
            poa.solve(m, solver=solver)
    else:
        poa.solve(m, solver=solver)
        assert_optimal_duals(m)


def test_an_altered_mip_with_a_dual_suffix(solver):
    m = with_duals("optimum")
    m.take[1, 2].fix(0)
    with pytest.warns(poa.InputWarning, match="on a MIP"):
        assert poa.solve(m, solver=solver).allocation["scout"] == ["north"]


def test_looking_for_pyomo_does_not_use_up_the_registration():
    code = "import importlib.util, pyomo_poa; importlib.util.find_spec('pyomo.environ'); import pyomo.environ"
    code += "; print(pyomo.environ.SolverFactory('poa_native').available())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True\n"


@pytest.mark.parametrize(
    "run",
    [
        lambda m: pyo.SolverFactory("highs").solve(m, load_solutions=False),
        lambda m: pyo.SolverFactory("poa_native").solve(m, load_solutions=False),
        lambda m: NewSolverFactory("highs").solve(m),
        lambda m: NewSolverFactory("highs").solve(m, load_solutions=False),
    ],
)
def test_answer_takes_unloaded_and_new_results(run):
    m = poa.build_model("design", [1, 2, 2])
    assert poa.answer(m, run(m)).run.objective == pytest.approx(11 / 9)


def test_answer_refuses_what_is_not_this_instances():
    m = poa.build_model("design", [1, 2, 2])
    for results in ("optimal", pyo.SolverFactory("highs").solve(m.clone())):
        with pytest.raises(poa.InputError, match="results"):
            poa.answer(m, results)


@pytest.mark.parametrize("rename", [True, False])
@pytest.mark.parametrize("name", ["design", "optimum"])
def test_a_transformed_instance_is_refused(name, rename):
    m = poa.build_model(*BUILDS[name])
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.objective] = 10
    with pytest.raises(poa.InputError, match="transformed"):
        poa.solve(pyo.TransformationFactory("core.scale_model").create_using(m, rename=rename))
