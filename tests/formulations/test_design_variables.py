"""A solver's values stand for a mechanism that `verify` accepts."""

import pytest

import pyomo_poa as poa
from helpers.marks import every_solver
from helpers.reference_programs import reference_poa
from pyomo_poa.formulations.design_variables import DesignVariables

W = [9, 7, 5, 5]
T = [5, 5, 7, 9]


def quartered(m):
    return m.f[1, 2] <= m.f[1, 1] / 4


def nearly_flat(m):
    return m.f[1, 2] <= 1.1 * m.f[1, 1]


DESIGNS = {
    "one basis": lambda solver: poa.design(W, epsilon=0.5, constraints=quartered, solver=solver),
    "two bases": lambda solver: poa.design([W, T], epsilon=0.5, constraints=quartered, solver=solver),
    "tolls": lambda solver: poa.design_tolls(T, epsilon=0.5, constraints=nearly_flat, solver=solver),
    "constant tolls": lambda solver: poa.design_tolls(
        T, epsilon=0.5, constant=True, constraints=lambda m: m.sigma[1] <= 0, solver=solver
    ),
    "one round": lambda solver: poa.design(
        T, concept="one-round", constraints=lambda m: m.f[3] <= 0, solver=solver
    ),
}


@every_solver
@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_under_constraints_verifies(name, solver):
    result = DESIGNS[name](solver)
    poa.verify(result)
    assert result.mechanism.min() >= 0


def test_rounding_below_zero_is_no_negative_payoff_under_epsilon():
    instance = poa.build_model("design", W, epsilon=0.5)
    for variable, value in zip(instance.f.values(), [1, 0.25, -5e-16, 0], strict=True):
        variable.set_value(value, skip_validation=True)
    assert DesignVariables().designed_problem(instance).mechanism.tolist() == [1, 0.25, 0, 0]


def test_a_negative_payoff_stays_without_epsilon():
    result = poa.design([5, 1], constraints=lambda m: m.f[1] <= 10)
    assert result.poa == pytest.approx(reference_poa([5, 1]))
