"""An export says what its objective stands for, also in a model that a user changed."""

import pyomo.environ as pyo

import pyomo_poa as poa


def test_mu_is_not_called_a_poa_once_the_model_has_changed(tmp_path):
    m = poa.build_model("design", [1, 1, 1])
    m.mu.setlb(5)
    written = poa.export(m, tmp_path / "m.lp")
    assert written.meaning == "mu in your model"
    assert "differs from the original at mu" in written.notes[0]


def test_a_constraint_outside_our_block_changes_the_meaning_too(tmp_path):
    outer = pyo.ConcreteModel()
    outer.inner = poa.build_model("design", [1, 1, 1])
    assert poa.export(outer, tmp_path / "m.lp").meaning == "mu = 1 / PoA"
    outer.floor = pyo.Constraint(expr=outer.inner.mu >= 5)
    assert poa.export(outer, tmp_path / "m.lp").meaning == "mu in your model"


def test_an_objective_that_replaces_ours_in_a_scaled_instance_has_no_factor(tmp_path):
    m = poa.build_model("design", "power:12", n=10)
    m.objective.set_value(2 * m.mu_scaled)
    written = poa.export(m, tmp_path / "m.lp")
    assert written.meaning == "your objective"
    assert written.factor == 1
    assert "rescaled" in written.notes[0]
