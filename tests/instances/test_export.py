import shutil

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port
from readers import READERS, in_cbc, in_glpsol, in_highspy
from support import every_solver, random_game, reference_poa

import pyomo_poa as poa


def awkward_game(scale=1):
    values = {"end": 1 * scale, "st": 0.4 * scale, "北": 0.7 * scale, "=1+1": 0.2 * scale}
    return poa.Game(values, dict.fromkeys(("a b", "a_b"), {"choose": 2, "from": list(values)}), [1, 3], "es")


W = [1, 3, 2, 5]
MODELS = {
    "evaluate": (lambda: poa.build_model("evaluate", W, "mc"), 4),
    "reduced evaluate": (lambda: poa.build_model("evaluate", "coverage", "es", n=5, form="reduced"), 1.8),
    "primal": (lambda: poa.build_model("primal", W, "mc"), 4),
    "design": (lambda: poa.build_model("design", [1e-9 * v for v in W]), 1 / reference_poa(W)),
    "one agent": (lambda: poa.build_model("design", [2]), 1),
    "reduced design": (lambda: poa.build_model("design", [1, 2, 2], form="reduced"), 1.25),
    "covering": (lambda: poa.build_model("design", "coverage", n=6, form="covering"), 1631 / 1031),
    "steep": (lambda: poa.build_model("design", "power:12", n=10), 1e11),
    "bases": (lambda: poa.build_model("design", [[1, 1, 1], [1, 2, 2]]), 11 / 7),
    "tolls": (lambda: poa.build_model("evaluate", poa.congestion_problem("polynomial:2", n=8)), 12 / 115),
    "constant tolls": (
        lambda: poa.build_model("constant-tolls", poa.congestion_problem("polynomial:2", n=20)),
        3 / 16,
    ),
    "game": (lambda: poa.build_model("optimum", awkward_game()), 5.1),
    "tiny game": (lambda: poa.build_model("optimum", awkward_game(1e-9)), 5.1e-9),
    "random game": (lambda: poa.build_model("optimum", poa.Game(*random_game(2))), None),
}


@pytest.mark.parametrize("reader", [in_highspy, in_glpsol, in_cbc])
@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("name", MODELS)
def test_every_file_gives_the_same_optimum_everywhere(name, kind, reader, tmp_path):
    if reader is not in_highspy and not shutil.which(reader.__name__.removeprefix("in_")):
        pytest.skip("the solver is not installed")
    build, expected = MODELS[name]
    expected = expected or poa.check(poa.Game(*random_game(2)), "es").optimum
    written = poa.export(build(), tmp_path / f"model.{kind}")
    assert reader(tmp_path / f"model.{kind}") * written.factor == pytest.approx(expected, rel=1e-7, abs=0)


def test_names_are_readable_and_a_flipped_sign_is_told(tmp_path):
    poa.export(poa.build_model("design", [1, 2]), tmp_path / "d.LP")
    assert all(name in (tmp_path / "d.LP").read_text() for name in ("f(2)", "mu", "row(1_0_1)"))
    primal = poa.build_model("primal", [1, 2], "es")
    assert "sign is flipped" in str(poa.export(primal, tmp_path / "p.mps"))
    assert not primal.objective.is_minimizing()


def test_a_model_that_is_too_large_or_partial_is_refused(tmp_path):
    with pytest.raises(poa.InputError, match="without the whole model"):
        poa.build_model("design", "coverage", n=5000)
    with pytest.raises(poa.InputError, match="lazy"):
        poa.export(poa.build_model("design", [1, 2], lazy=True), tmp_path / "d.lp")


def small_model():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2, 3], bounds=(0, 1))
    m.gain = pyo.Objective(expr=2 * m.x[1] + m.x[2] + 3 * m.x[3], sense=pyo.maximize)
    m.total = pyo.Constraint(expr=sum(m.x.values()) <= 5)
    return m


def add_disjunction(m):
    m.extra = Disjunction(expr=[[m.x[1] <= 0], [m.x[3] <= 0]])


def add_logical_constraint(m):
    m.chosen = pyo.BooleanVar()
    m.extra = pyo.LogicalConstraint(expr=~m.chosen)


def add_arc(m):
    m.source = Port(initialize={"x": m.x[1]})
    m.sink = Port(initialize={"x": m.x[2]})
    m.extra = Arc(source=m.source, destination=m.sink)


def add_complementarity(m):
    m.extra = Complementarity(expr=complements(m.x[1] >= 0, m.x[3] >= 0))


def add_variable_within(domain):
    def add(m):
        m.extra = pyo.Var(within=domain())
        m.link = pyo.Constraint(expr=m.extra == 5 * m.x[1])

    return add


def add_nonlinear_constraint(m):
    m.extra = pyo.Constraint(expr=pyo.exp(m.x[1]) <= 2)


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize(
    "add",
    [
        add_disjunction,
        add_logical_constraint,
        add_arc,
        add_complementarity,
        add_variable_within(lambda: pyo.Set(initialize=[0, 3, 10])),
        add_variable_within(lambda: pyo.RangeSet(0, 10, 2)),
        add_variable_within(lambda: pyo.RangeSet(0, 0) | pyo.RangeSet(6, 10, 0)),
        add_nonlinear_constraint,
    ],
)
def test_a_component_that_a_file_cannot_hold_is_refused_by_name(add, kind, tmp_path):
    m = small_model()
    add(m)
    with pytest.raises(poa.InputError, match="extra"):
        poa.export(m, tmp_path / f"m.{kind}")
    assert list(tmp_path.iterdir()) == []


@every_solver
@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_a_transformed_disjunction_is_written(kind, solver, tmp_path):
    m = small_model()
    add_disjunction(m)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    written = poa.export(m, tmp_path / f"m.{kind}")
    assert READERS[solver](tmp_path / f"m.{kind}") * written.factor == pytest.approx(4)


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_an_sos_constraint_is_written_with_a_note_on_who_reads_it(kind, solver, tmp_path):
    m = small_model()
    m.one_only = pyo.SOSConstraint(var=m.x, sos=1)
    written = poa.export(m, tmp_path / f"m.{kind}")
    if solver in ("highs", "glpk"):
        assert solver in written.notes[0].lower()
    else:
        assert READERS[solver](tmp_path / f"m.{kind}") * written.factor == pytest.approx(3)


@pytest.mark.parametrize("instance", [lambda: poa.abstract_model("design"), lambda: [1, 2]])
def test_only_an_instance_or_a_game_is_exported(instance, tmp_path):
    with pytest.raises(poa.InputError, match="Pyomo instance"):
        poa.export(instance(), tmp_path / "m.lp")


def test_mu_is_not_called_a_poa_once_the_model_has_changed(tmp_path):
    m = poa.build_model("design", [1, 1, 1])
    m.mu.setlb(5)
    written = poa.export(m, tmp_path / "m.lp")
    assert written.meaning == "mu in your model"
    assert "differs from ours at mu" in written.notes[0]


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
    assert (written.meaning, written.factor) == ("your objective", 1)
    assert "rescaled" in written.notes[0]


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("name", ["st", "End", "max", "bounds", "free", "inflow", "RHS", "e1"])
def test_a_variable_may_be_named_like_a_keyword(name, kind, solver, tmp_path):
    m = pyo.ConcreteModel()
    variable = pyo.Var(bounds=(0, 9))
    m.add_component(name, variable)
    m.cap = pyo.Constraint(expr=2 * variable <= 3)
    m.gain = pyo.Objective(expr=variable, sense=pyo.maximize)
    written = poa.export(m, tmp_path / f"m.{kind}")
    assert READERS[solver](tmp_path / f"m.{kind}") * written.factor == pytest.approx(1.5)


def test_a_quadratic_objective_is_written_with_a_note(tmp_path):
    m = small_model()
    m.gain.expr -= m.x[1] ** 2
    assert "gain is quadratic" in poa.export(m, tmp_path / "m.lp").notes[0]


def test_a_coefficient_that_a_solver_may_drop_is_written_with_a_note(tmp_path):
    m = small_model()
    assert poa.export(m, tmp_path / "m.lp").notes == ()
    m.spend = pyo.Var(bounds=(0, 1e11))
    m.link = pyo.Constraint(expr=m.x[1] <= 1e-11 * m.spend)
    assert "of spend in link" in poa.export(m, tmp_path / "m.lp").notes[0]
