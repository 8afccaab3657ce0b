"""A scaled instance can be solved where a plain one cannot, and means the same."""

import pyomo.environ as pyo
import pytest

import pyomo_poa as poa
from helpers.environment import pyomo
from helpers.marks import long_except
from helpers.model_runs import edited_model, edited_text, equal_share_data, printed_figure
from pyomo_poa.modelling import scale_if_extreme

EXTREME_FILES = [
    "design",
    "design_bases",
    "epsilon_design",
    "evaluate",
    "evaluate_bases",
    "epsilon_evaluate",
    "primal",
    "primal_bases",
]


@pytest.mark.parametrize("ratio", long_except([100.0], [100.0, 0.01]))
@pytest.mark.parametrize("name", long_except(["design"], EXTREME_FILES))
def test_pyomo_solves_a_basis_of_extreme_range(folder, name, ratio):
    w = [ratio**j for j in range(10)]
    with_basis_index = "bases" in name or "epsilon" in name
    (folder / "p.dat").write_text(equal_share_data(w, with_basis_index=with_basis_index))
    if "design" in name:
        expected = poa.design(w, solver="native").poa
    else:
        expected = poa.evaluate(w, "equal-share", solver="native").poa
    output = pyomo(f"pyomo solve --solver=highs models/{name}.py p.dat")
    assert printed_figure(output) == pytest.approx(expected, rel=1e-6, abs=0)


def test_scaling_keeps_the_bounds_in_a_users_copy(folder):
    edits = {"Mechanism(model.K, model.J)": "Mechanism(model.K, model.J, bounds=(None, 2))"}
    (folder / "bounded.py").write_text(edited_text("tolls_design", edits))
    cap = "\nmodel.cap = pyo.Constraint(model.K, model.J, rule=lambda m, k, j: m.f[k, j] <= 2)\n"
    (folder / "capped.py").write_text((folder / "models/tolls_design.py").read_text() + cap)
    (folder / "p.dat").write_text("param n := 3; param t := 1 1 1  1 2 4  1 3 9;")
    by_bounds = printed_figure(pyomo("pyomo solve --solver=highs bounded.py p.dat"))
    by_rows = printed_figure(pyomo("pyomo solve --solver=highs capped.py p.dat"))
    assert by_bounds == pytest.approx(by_rows)


STEEP_DATA = {"n": {None: 4}, "w": {1: 1, 2: 30, 3: 1e3, 4: 1e6}}
FALLING_DATA = {"n": {None: 4}, "w": {1: 1, 2: 0.5, 3: 1e-2, 4: 1e-5}}


@pytest.mark.parametrize(
    ("declarations", "data"),
    [
        ({"Mechanism(model.J)": "Mechanism(model.J, bounds=(2, None))"}, FALLING_DATA),
        ({"Mechanism(model.J)": "Mechanism(model.J, bounds=(None, 5e5))"}, STEEP_DATA),
        ({"Mechanism(model.J)": "Mechanism(model.J, bounds=(3e5, 1e7))"}, STEEP_DATA),
        ({"Mechanism(model.J)": "Mechanism(model.J, within=pyo.UnitInterval)"}, FALLING_DATA),
        ({"Mechanism(model.J)": "Mechanism(model.J, within=pyo.Integers)"}, FALLING_DATA),
        ({"Var(within=pyo.NonNegativeReals)": "Var(bounds=(4e5, None))"}, STEEP_DATA),
        ({"Var(within=pyo.NonNegativeReals)": "Var(bounds=(0, 3e5))"}, STEEP_DATA),
        ({"Var(within=pyo.NonNegativeReals)": "Var(within=pyo.Integers)"}, STEEP_DATA),
    ],
)
def test_the_hook_keeps_the_bounds_and_domains_in_a_users_copy(declarations, data):
    model = edited_model("design", declarations)
    plain = model.create_instance({None: data})
    scaled = model.create_instance({None: data})
    scale_if_extreme(options=None, model=model, instance=scaled)
    assert scaled.f.ctype is pyo.Expression
    for instance in (plain, scaled):
        pyo.SolverFactory("highs").solve(instance)
    assert pyo.value(scaled.mu) == pytest.approx(pyo.value(plain.mu))


def test_a_domain_with_limits_is_restated_in_the_new_unit():
    model = edited_model("design", {"Mechanism(model.J)": "Mechanism(model.J, within=pyo.UnitInterval)"})
    instance = model.create_instance({None: FALLING_DATA})
    scale_if_extreme(options=None, model=model, instance=instance)
    for j, variable in instance.f_scaled.items():
        variable.set_value(variable.ub)
        assert pyo.value(instance.f[j]) == pytest.approx(1)
