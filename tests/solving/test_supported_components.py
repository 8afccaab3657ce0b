"""A model is solved as it is stated, or refused with the name of the component."""

from collections.abc import Callable
from typing import NamedTuple

import pyomo.environ as pyo
import pytest
from pyomo.core.base.matrix_constraint import MatrixConstraint
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port

import pyomo_poa as poa


def box():
    """Return a model whose optimum is 14 while nothing else restricts it."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.y = pyo.Var(bounds=(0, 4))
    m.goal = pyo.Objective(expr=m.x + m.y, sense=pyo.maximize)
    return m


def add_disjunction(block, x, y):
    block.extra = Disjunction(expr=[[x <= 1], [y <= 2]])


def add_logical_constraint(block, x, y):
    block.is_open = pyo.BooleanVar()
    block.switch = pyo.Var(within=pyo.Binary)
    block.is_open.associate_binary_var(block.switch)
    block.link = pyo.Constraint(expr=y <= 4 * block.switch)
    block.extra = pyo.LogicalConstraint(expr=~block.is_open)


def add_arc(block, x, y):
    block.source = Port(initialize={"flow": x})
    block.sink = Port(initialize={"flow": y})
    block.extra = Arc(source=block.source, destination=block.sink)


def add_complementarity(block, x, y):
    block.extra = Complementarity(expr=complements(x >= 0, y >= 0))


class Kind(NamedTuple):
    """A kind of component that solvers leave out."""

    add: Callable
    transformations: list[str]  # that make it one which they take
    optimum: float  # of `box` with it


KINDS = {
    "Disjunction": Kind(add_disjunction, ["gdp.bigm"], 12),
    "LogicalConstraint": Kind(add_logical_constraint, ["contrib.logical_to_disjunctive", "gdp.bigm"], 10),
    "Arc": Kind(add_arc, ["network.expand_arcs"], 8),
    "Complementarity": Kind(add_complementarity, ["mpec.simple_disjunction", "gdp.bigm"], 10),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_component_that_solvers_leave_out_is_named_with_its_transformation(kind, solver):
    m = box()
    KINDS[kind].add(m, m.x, m.y)
    transformations = ".*".join(KINDS[kind].transformations)
    with pytest.raises(poa.InputError, match=f"{kind} 'extra'.*{transformations}"):
        poa.solve(m, solver=solver)


@pytest.mark.parametrize("kind", KINDS)
def test_such_a_component_is_found_in_a_nested_block(kind):
    m = box()
    m.outer = pyo.Block([1, 2])
    m.outer[2].inner = pyo.Block()
    KINDS[kind].add(m.outer[2].inner, m.x, m.y)
    with pytest.raises(poa.InputError, match=r"'outer\[2\].inner.extra'"):
        poa.solve(m)


@pytest.mark.parametrize("kind", KINDS)
def test_a_deactivated_block_restricts_nothing(kind, solver):
    m = box()
    m.off = pyo.Block()
    KINDS[kind].add(m.off, m.x, m.y)
    m.off.deactivate()
    assert poa.solve(m, solver=solver).objective == pytest.approx(14)


@pytest.mark.parametrize("kind", KINDS)
def test_a_transformed_model_is_solved(kind, solver):
    add, transformations, optimum = KINDS[kind]
    m = box()
    add(m, m.x, m.y)
    for name in transformations:
        pyo.TransformationFactory(name).apply_to(m)
    assert poa.solve(m, solver=solver).objective == pytest.approx(optimum)


@pytest.mark.parametrize("transformation", ["mpec.nl", "mpec.standard_form"])
def test_a_complementarity_that_is_only_marked_is_refused(transformation):
    m = box()
    add_complementarity(m, m.x, m.y)
    pyo.TransformationFactory(transformation).apply_to(m)
    with pytest.raises(poa.InputError, match="Complementarity 'extra'"):
        poa.solve(m)


def test_an_ordered_set_in_a_suffix_is_refused():
    m = box()
    m.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.sosno[m.x] = 1
    m.sosno[m.y] = 1
    with pytest.raises(poa.InputError, match="Suffix 'sosno'"):
        poa.solve(m)


def test_a_derivative_is_refused_until_it_is_discretised():
    m = pyo.ConcreteModel()
    m.t = ContinuousSet(bounds=(0, 2))
    m.position = pyo.Var(m.t, bounds=(0, 100))
    m.speed = DerivativeVar(m.position, bounds=(0, 3))
    m.position[0].fix(0)
    m.goal = pyo.Objective(expr=m.position[2], sense=pyo.maximize)
    with pytest.raises(poa.InputError, match=r"DerivativeVar 'speed.*dae.finite_difference"):
        poa.solve(m)
    pyo.TransformationFactory("dae.finite_difference").apply_to(m, nfe=4)
    assert poa.solve(m).objective == pytest.approx(6)


def at_most_five(domain):
    m = pyo.ConcreteModel()
    m.allowed = domain
    m.x = pyo.Var(within=m.allowed)
    m.limit = pyo.Constraint(expr=m.x <= 5.25)
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    return m


DOMAINS_WITH_HOLES = {
    "discrete": lambda: pyo.Set(initialize=[0, 3, 10]),
    "stepped": lambda: pyo.RangeSet(0, 9, 3),
    "halves": lambda: pyo.RangeSet(0.5, 9.5),
    "semi-continuous": lambda: pyo.RangeSet(0, 0) | pyo.RangeSet(6, 9, 0),
    "semi-integer": lambda: pyo.RangeSet(0, 0) | pyo.RangeSet(6, 9),
    "two intervals": lambda: pyo.RangeSet(0, 1, 0) | pyo.RangeSet(6, 9, 0),
}


@pytest.mark.parametrize("domain", DOMAINS_WITH_HOLES)
def test_a_domain_with_holes_is_refused(domain, solver):
    with pytest.raises(poa.InputError, match="domain of the Var 'x'"):
        poa.solve(at_most_five(DOMAINS_WITH_HOLES[domain]()), solver=solver)


def test_a_domain_is_checked_where_the_variable_is_declared_outside_the_block():
    m = at_most_five(DOMAINS_WITH_HOLES["discrete"]())
    m.inner = pyo.Block()
    m.inner.goal = pyo.Objective(expr=m.x)
    with pytest.raises(poa.InputError, match="domain of the Var 'x'"):
        poa.solve(m.inner)


def test_a_set_of_consecutive_integers_is_solved(solver):
    assert poa.solve(at_most_five(pyo.Set(initialize=range(9))), solver=solver).objective == pytest.approx(5)


def test_answer_refuses_what_the_users_solver_left_out():
    m = poa.build_model("design", [1, 1, 1])
    results = pyo.SolverFactory("poa_native").solve(m)
    add_disjunction(m, m.f[1], m.f[2])
    with pytest.raises(poa.InputError, match="Disjunction 'extra'"):
        poa.answer(m, results)


def either_generous_or_mean(m):
    m.extra = Disjunction(expr=[[m.f[2] >= 0.9 * m.f[1]], [m.f[2] <= 0.1 * m.f[1]]])


def test_a_design_refuses_a_disjunction(solver):
    with pytest.raises(poa.InputError, match=r"Disjunction 'extra'.*gdp.bigm"):
        poa.design("coverage", n=5, constraints=either_generous_or_mean, solver=solver)


def test_a_design_with_a_transformed_disjunction_takes_its_better_side(solver):
    def transformed(m):
        either_generous_or_mean(m)
        pyo.TransformationFactory("gdp.bigm").apply_to(m, bigM=100)

    generous = poa.design("coverage", n=5, constraints=lambda m: m.f[2] >= 0.9 * m.f[1])
    mean = poa.design("coverage", n=5, constraints=lambda m: m.f[2] <= 0.1 * m.f[1])
    result = poa.design("coverage", n=5, constraints=transformed, solver=solver)
    assert result.poa == pytest.approx(max(generous.poa, mean.poa))
    assert result.poa == pytest.approx(0.526, abs=5e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_the_native_solver_refuses_such_a_component(kind):
    m = poa.build_model("design", [1, 1, 1])
    KINDS[kind].add(m, m.f[1], m.f[2])
    with pytest.raises(poa.InputError, match="'extra'"):
        pyo.SolverFactory("poa_native").solve(m)


def test_a_matrix_constraint_is_refused_by_name():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 5))
    m.rows = MatrixConstraint(A_data=[1.0], A_indices=[0], A_indptr=[0, 1], lb=[None], ub=[2.0], x=[m.x])
    m.goal = pyo.Objective(expr=m.x)
    with pytest.raises(poa.SolverError, match="MatrixConstraint 'rows'"):
        poa.solve(m)
