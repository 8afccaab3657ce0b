"""The bounds of a large design let solvers finish, and change no optimum."""

import pickle

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction, GDP_Error

import pyomo_poa as poa
from helpers.marks import every_solver
from helpers.model_runs import edited_model
from pyomo_poa.formulations.bounds import remove_design_bounds, without_design_bounds

N = 16  # the least n that has bounds
ROOTS = np.sqrt(np.arange(1.0, N + 1))
DATA = {"n": {None: N}, "w": dict(enumerate(ROOTS, 1))}


def solved_mu(instance):
    pyo.SolverFactory("highs").solve(instance)
    return pyo.value(instance.mu)


def copy_without_bounds(instance):
    twin = instance.clone()
    twin.mu.setub(None)
    twin.f.setlb(None)
    return twin


def instance_of_copy(name, edits, data):
    """Return an instance of a model file, after replacing some of its text."""
    return edited_model(name, edits).create_instance({None: data})


@pytest.mark.parametrize(("exponent", "n"), [(0.3, 24), (0.5, 26), (0.5, 28), (0.7, 35)])
def test_highs_solves_a_design_that_is_unstable_while_f_is_free(exponent, n):
    w = np.arange(1.0, n + 1) ** exponent
    mu = solved_mu(poa.build_model("design", w))
    assert 1 / mu == pytest.approx(poa.design(w, solver="native").poa)


def test_the_bound_on_mu_implies_each_bound_on_f():
    instance = poa.build_model("design", np.random.default_rng(0).uniform(0.2, 3, N))
    twin = instance.clone()
    twin.f.setlb(None)
    twin.mu.setub(instance.mu.ub)  # as a plain number, which outlasts the objective
    for j in instance.J:
        twin.objective.expr = twin.f[j]
        pyo.SolverFactory("highs").solve(twin)
        assert twin.f[j].value >= instance.f[j].lb


def test_a_basis_that_needs_a_negative_f_keeps_its_optimum():
    w = [5] + [1] * (N - 1)
    mu = solved_mu(poa.build_model("design", w))
    assert 1 / mu == pytest.approx(poa.design(w, solver="native").poa)


def test_a_basis_whose_own_mu_exceeds_the_bound_is_solved():
    w = 3.0 ** np.arange(N + 1)
    mu = solved_mu(poa.build_model("design", w, scaled=False))
    assert mu == pytest.approx(w[-1] / len(w))


@pytest.mark.parametrize("limit", [-0.1, -10, -1e3])
def test_a_constraint_that_makes_f_negative_keeps_its_optimum(limit):
    instance = poa.build_model("design", ROOTS)
    instance.penalty = pyo.Constraint(expr=instance.f[3] <= limit)
    assert solved_mu(instance) == pytest.approx(solved_mu(copy_without_bounds(instance)))


def test_a_constraint_beyond_the_bounds_gives_no_other_optimum():
    instance = poa.build_model("design", ROOTS)
    instance.penalty = pyo.Constraint(expr=instance.f[2] + instance.f[3] <= -1e5)
    results = pyo.SolverFactory("highs").solve(instance, load_solutions=False)
    assert results.solver.termination_condition == pyo.TerminationCondition.infeasible


def test_mu_is_bounded_wherever_f_is():
    """Otherwise a bound on f could raise the optimum in silence."""
    assert poa.build_model("design", ROOTS).mu.ub == 1e4


@every_solver
def test_design_solves_constraints_beyond_the_bounds(solver):
    result = poa.design(ROOTS, constraints=lambda m: m.f[1] >= 2e4, solver=solver)
    assert result.run.objective == pytest.approx(2e4)


def test_a_copy_keeps_its_own_bounds():
    edits = {"Mechanism(model.J)": "Mechanism(model.J, bounds=(0.5, None))"}
    assert instance_of_copy("design", edits, DATA).f[N].lb == 0.5


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("design_bases", {}),
        ("epsilon_design", {"within=payoffs": "within=pyo.NonNegativeReals"}),
    ],
)
def test_a_copy_from_release_2_still_counts_as_our_model(name, edits):
    data = {"n": {None: N}, "w": {(1, j): value for j, value in enumerate(ROOTS, 1)}}
    instance = instance_of_copy(name, edits | {"model.bound_design =": "#"}, data)
    result = poa.answer(instance, pyo.SolverFactory("poa_native").solve(instance))
    assert result.poa == pytest.approx(poa.design(ROOTS).poa)


@pytest.mark.parametrize(
    ("new_f", "factor"),
    [
        ("lambda j: 2 * w(j) / max(j, 1) + padded(m.f)(j)", 1),
        ("lambda j: -padded(m.f)(j)", 1),
        ("padded(m.f)", 1e5),
    ],
    ids=["f is a bonus", "f is a charge", "mu is above its bound"],
)
def test_a_copy_with_an_edited_row_keeps_its_optimum(new_f, factor):
    edits = {"f = padded(m.f)": f"f = {new_f}", "(w(b + x)": f"({factor} * w(b + x)"}
    mu = solved_mu(instance_of_copy("design", edits, DATA))
    assert mu == pytest.approx(factor / poa.design(ROOTS, solver="native").poa)


def test_a_deactivated_row_takes_its_bound_along():
    instance = poa.build_model("design", ROOTS)
    instance.row[0, 0, 1].deactivate()
    assert instance.f[1].lb is None
    assert instance.f[2].lb == -1e4


def test_a_row_that_is_edited_later_takes_its_bound_along():
    instance = poa.build_model("design", ROOTS)
    instance.row[0, 0, 1].set_value(instance.f[1] >= -1)
    assert instance.f[1].lb is None


def maximise_mu(instance):
    instance.objective.sense = pyo.maximize


def edit_objective(instance):
    instance.objective.expr = -instance.mu


def replace_objective(instance):
    instance.objective.deactivate()
    instance.greatest_mu = pyo.Objective(expr=instance.mu, sense=pyo.maximize)


@pytest.mark.parametrize("change", [maximise_mu, edit_objective, replace_objective])
def test_the_bounds_do_not_restrict_another_objective(change):
    instance = poa.build_model("design", ROOTS)
    instance.limit = pyo.Constraint(expr=instance.mu <= 5e4)
    change(instance)
    assert solved_mu(instance) == pytest.approx(5e4)


def test_a_persistent_solver_sees_the_bounds_lapse():
    instance = poa.build_model("design", ROOTS)
    instance.limit = pyo.Constraint(expr=instance.mu <= 5e4)
    highs = pyo.SolverFactory("highs")
    highs.solve(instance)
    edit_objective(instance)
    highs.solve(instance)
    assert instance.mu.value == pytest.approx(5e4)


@pytest.mark.parametrize("largest_mu", [None, 1e6])
def test_f_is_free_under_a_wider_bound_on_mu(largest_mu):
    instance = poa.build_model("design", ROOTS)
    instance.mu.setub(largest_mu)
    assert instance.f[2].lb is None


def test_no_big_m_is_taken_from_the_bounds():
    instance = poa.build_model("design", ROOTS)
    instance.either = Disjunction(expr=[[instance.mu <= 2], [instance.mu >= 3]])
    with pytest.raises(GDP_Error, match="Cannot estimate M"):
        pyo.TransformationFactory("gdp.bigm").apply_to(instance)


@pytest.mark.parametrize("copy", [lambda m: m.clone(), lambda m: pickle.loads(pickle.dumps(m))])
def test_the_bounds_of_a_copied_instance_follow_that_copy(copy):
    instance = poa.build_model("design", ROOTS)
    twin = copy(instance)
    assert twin.mu.ub == 1e4
    maximise_mu(twin)
    assert twin.mu.ub is None
    assert instance.mu.ub == 1e4


@pytest.mark.parametrize("remove", [remove_design_bounds, lambda m: m.del_component("bound_design")])
def test_removing_the_bounds_frees_mu(remove):
    instance = poa.build_model("design", ROOTS)
    instance.generous = pyo.Constraint(expr=instance.f[1] >= 2e4)
    remove(instance)
    assert solved_mu(instance) == pytest.approx(2e4)


def test_lifted_bounds_come_back():
    instance = poa.build_model("design", ROOTS)
    with without_design_bounds(instance):
        assert instance.mu.ub is None
    assert instance.mu.ub == 1e4


def design_beyond_the_bounds():
    """Return a whole design whose added constraint forces the PoA down to 1 / 27,000."""
    instance = poa.build_model("design", [1 / j for j in range(1, 31)])
    instance.rising = pyo.Constraint(expr=instance.f[30] >= 30 * instance.f[1])
    return instance


@every_solver
def test_solve_goes_beyond_the_bounds(solver):
    assert poa.solve(design_beyond_the_bounds(), solver=solver).poa == pytest.approx(1 / 27_000)


def test_a_changed_design_is_exported_without_the_bounds(tmp_path):
    instance = design_beyond_the_bounds()
    poa.export(instance, tmp_path / "model.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(27_000)


@pytest.mark.parametrize(
    "constraints", [lambda m: m.f[1].fix(2e4), lambda m: m.f[1].setlb(2e4)], ids=["fix", "setlb"]
)
def test_design_takes_a_value_or_a_bound_of_f_beyond_our_bounds(constraints):
    result = poa.design(ROOTS, constraints=constraints)
    assert result.run.objective == pytest.approx(2e4)
    assert "Under your constraints" in result.notes[0]


@pytest.mark.parametrize("name", ["mu", "f[1]", "f[3]"])
def test_a_variable_can_be_fixed_beyond_the_bounds(name):
    instance = poa.build_model("design", ROOTS)
    instance.find_component(name).fix(5e4)
    assert poa.solve(instance).run.objective >= 5e4 * (1 - 1e-9)
