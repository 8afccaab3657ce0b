"""What a design does with whatever the function `constraints` adds or returns."""

import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port

import pyomo_poa as poa
from helpers.marks import every_solver

# With f(2) <= f(1) / 10, the row (1, 0, 1) gives mu >= 1 + f(1) - f(2) >= 1.9.
EITHER_OR_POA = 10 / 19
GENEROUS_POA = 5 / 11  # for three agents, under f(2) >= 0.9 f(1)


def either_or(m):
    return Disjunction(expr=[[m.f[2] >= 0.9 * m.f[1]], [m.f[2] <= 0.1 * m.f[1]]])


def generous(m):
    return m.f[2] >= 0.9 * m.f[1]


def added_disjunction(m):
    m.either_or = either_or(m)


def logical_expression(m):
    m.chosen = pyo.BooleanVar([1, 2])
    return pyo.lor(m.chosen[1], m.chosen[2])


def logical_constraint(m):
    m.logic = pyo.LogicalConstraint(expr=logical_expression(m))


def arc(m):
    m.source = Port(initialize={"f": m.f[1]})
    m.sink = Port(initialize={"f": m.f[2]})
    return Arc(source=m.source, destination=m.sink)


def complementarity(m):
    return Complementarity(expr=complements(m.f[2] >= 0, m.f[3] >= 0))


def discrete_domain(m):
    m.level = pyo.Var(within=pyo.Set(initialize=[0, 3, 10]))
    return m.f[2] == m.level


def stepped_domain(m):
    m.f[2].domain = pyo.RangeSet(0, 10, 2)


@every_solver
@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        (added_disjunction, "Disjunction 'either_or'.*gdp.bigm"),
        (either_or, "Disjunction.*gdp.bigm"),
        (lambda m: [m.f[1] <= 5, either_or(m)], "Disjunction.*gdp.bigm"),
        (logical_constraint, "LogicalConstraint"),
        (logical_expression, "LogicalConstraint"),
        (arc, "Arc.*network.expand_arcs"),
        (complementarity, "Complementarity.*mpec"),
        (discrete_domain, "domain of the Var 'level'"),
        (stepped_domain, r"domain of the Var 'f\[2\]'"),
    ],
)
def test_a_component_that_a_solver_would_drop_is_refused(constraints, message, solver):
    with pytest.raises(poa.InputError, match=message):
        poa.design("coverage", n=5, constraints=constraints, solver=solver)


@every_solver
@pytest.mark.filterwarnings("error::pyomo_poa.errors.InputWarning")
@pytest.mark.parametrize("n", [5, pytest.param(45, marks=pytest.mark.long)])
def test_a_disjunction_holds_once_the_function_transforms_it(n, solver):
    def transformed(m):
        m.either_or = either_or(m)
        pyo.TransformationFactory("gdp.bigm").apply_to(m, bigM=10)
        return m.either_or

    result = poa.design("coverage", n=n, constraints=transformed, solver=solver)
    assert result.poa == pytest.approx(EITHER_OR_POA)


def test_a_transformed_copy_is_refused():
    def transformed_copy(m):
        m.small = pyo.Constraint(expr=m.f[1] <= 5)
        copy = m.clone()
        copy.either_or = either_or(copy)
        return pyo.TransformationFactory("gdp.bigm").create_using(copy, bigM=10)

    with pytest.raises(poa.InputError, match="apply_to"):
        poa.design("coverage", n=5, constraints=transformed_copy)


def in_a_block(m):
    block = pyo.Block(concrete=True)
    block.generous = pyo.Constraint(expr=generous(m))
    return block


def the_instance_itself(m):
    m.generous = pyo.Constraint(expr=generous(m))
    return m


def an_entry_of_a_list(m):
    m.extra = pyo.ConstraintList()
    return m.extra.add(generous(m))


@pytest.mark.filterwarnings("error::pyomo_poa.errors.InputWarning")
@pytest.mark.parametrize(
    "constraints",
    [
        in_a_block,
        the_instance_itself,
        an_entry_of_a_list,
        lambda m: pd.Series([generous(m)]),
        lambda m: {"generous": generous(m)}.values(),
        lambda m: [generous(m), None, m.w[1] >= 0, pyo.Constraint.Skip, pyo.Constraint.Feasible],
    ],
)
def test_a_constraint_is_found_in_any_container(constraints):
    assert poa.design([1, 1, 1], constraints=constraints).poa == pytest.approx(GENEROUS_POA)


@pytest.mark.parametrize(
    ("stray", "message"),
    [
        (lambda m: m.f[3] - m.f[2], "Expression, which is not a constraint"),
        (lambda m: generous, "function, which is not a constraint"),
        (lambda m: pyo.Var(), "Var, which is not a constraint"),
        (lambda m: pyo.Constraint.Infeasible, "never hold"),
        (lambda m: poa.build_model("design", [1, 1, 1]).row, "another model"),
    ],
)
def test_a_stray_object_beside_a_constraint_is_refused(stray, message):
    with pytest.raises(poa.InputError, match=message):
        poa.design([1, 1, 1], constraints=lambda m: [generous(m), stray(m)])


@pytest.mark.parametrize("stray", [lambda m: "done", lambda m: 3, lambda m: m.f[3]])
def test_a_returned_value_that_states_no_condition_gives_a_warning(stray):
    with pytest.warns(poa.InputWarning, match="not a constraint and has no effect"):
        result = poa.design([1, 1, 1], constraints=lambda m: [generous(m), stray(m)])
    assert result.poa == pytest.approx(GENEROUS_POA)


@every_solver
def test_a_returned_sos_constraint_holds_or_is_refused(solver):
    def one_of_two(m):
        for j in (2, 3):
            m.f[j].bounds = (0, 10)
        return pyo.SOSConstraint(var=m.f, index=[1, 2], sos=1)

    if solver in ("highs", "glpk"):
        with pytest.raises(poa.PoaError, match=f"(?i){solver}"):
            poa.design([1, 1, 1], constraints=one_of_two, solver=solver)
    else:  # f(2) = 0 is the marginal contribution
        assert poa.design([1, 1, 1], constraints=one_of_two, solver=solver).poa == pytest.approx(1 / 2)


@every_solver
def test_a_function_that_fixes_a_variable_gets_the_solvers_verdict(solver):
    """On the rescaled model f is an expression, which cannot be fixed."""
    with pytest.raises(poa.SolverError, match="infeasible"):
        poa.design([1, 1, 1], constraints=lambda m: m.f[1].fix(0), solver=solver)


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
    assert poa.design([1, 1, 1], constraints=constraints, solver=solver).poa == pytest.approx(GENEROUS_POA)


@pytest.mark.parametrize("constraints", [lambda m: None, lambda m: m.f[2], lambda m: m.w[2] >= 3, "budget"])
@pytest.mark.filterwarnings("ignore:.*which is not a constraint")
def test_constraints_that_change_nothing_are_refused(constraints):
    with pytest.raises(poa.InputError, match="constraints"):
        poa.design([1, 1, 1], constraints=constraints)


def test_a_cap_on_constant_tolls_binds_and_costs_some_of_the_poa():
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
