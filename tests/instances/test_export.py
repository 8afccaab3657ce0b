"""A model is exported whole, with a note on what a solver may misread, or it is refused."""

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port

import pyomo_poa as poa
from helpers.marks import every_solver
from helpers.readers import READERS
from helpers.sample_instances import small_model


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


@pytest.mark.parametrize("instance", [lambda: poa.abstract_model("design"), lambda: [1, 2]])
def test_only_an_instance_or_a_game_is_exported(instance, tmp_path):
    with pytest.raises(poa.InputError, match="Pyomo instance"):
        poa.export(instance(), tmp_path / "m.lp")


def test_a_lazy_instance_is_refused(tmp_path):
    with pytest.raises(poa.InputError, match="lazy"):
        poa.export(poa.build_model("design", [1, 2], lazy=True), tmp_path / "d.lp")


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
