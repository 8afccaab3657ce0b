"""A design says so when the user's constraints depend on the scale at which the program holds f."""

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_poa as poa

CAVEAT = "At another scale"


def within_budget(m):
    return [j * m.f[j] <= m.w[j] for j in m.J]


def solve_changed(change, **options):
    m = poa.build_model("design", "coverage", n=3, **options)
    m.added = pyo.ConstraintList()
    change(m)
    return poa.solve(m)


def test_a_budget_that_a_better_mechanism_meets_at_another_scale_is_not_blamed_alone():
    best = poa.design("power:0.5", n=50)
    payments = np.arange(1, 51) * best.mechanism
    scaled_down = best.mechanism / np.max(payments / best.welfare)  # which meets the budget

    result = poa.design("power:0.5", n=50, constraints=within_budget)
    assert poa.evaluate(best.welfare, scaled_down).poa > result.poa + 1e-3
    optimality, shortfall, caveat = result.notes[:3]
    assert "your constraints at the program's scale of f" in optimality
    assert "your constraints at the program's scale of f" in shortfall
    assert "f(1) >= w(1)" in caveat
    assert CAVEAT in caveat


@pytest.mark.parametrize("scaled", [False, True])
def test_a_constraint_relative_to_f_needs_no_caveat(scaled):
    result = solve_changed(lambda m: m.added.add(m.f[2] + 1 >= 0.9 * m.f[1] + 1), scaled=scaled)
    assert result.falls_short
    assert "scale" not in " ".join(result.notes)


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.added.add(m.f[2] >= 0.9),
        lambda m: m.added.add(m.f[2] >= 0.5 * m.mu),
        lambda m: m.f[2].setlb(0.9),
        lambda m: m.f[2].fix(0.9),
        lambda m: setattr(m.f[2], "domain", pyo.Integers),
    ],
)
def test_every_way_to_tie_the_scale_gets_the_caveat(change):
    assert CAVEAT in " ".join(solve_changed(change).notes)


def test_a_constraint_that_costs_nothing_needs_no_caveat():
    result = solve_changed(lambda m: m.added.add(m.f[2] <= 5))
    assert not result.falls_short
    assert "scale" not in " ".join(result.notes)


def test_the_reduced_form_shares_the_blame():
    result = poa.design([1, 2, 2], form="reduced", constraints=lambda m: m.f[2] <= 2 * m.f[1])
    assert "because of the reduced form and your constraints" in str(result)


@pytest.mark.parametrize(
    ("call", "scale"),
    [
        (lambda: poa.design([1, 2, 2], constraints=lambda m: m.f[1] <= 0.99), "f(1) >= w(1)"),
        (lambda: poa.design([1, 2], epsilon=0.1, constraints=lambda m: m.f[1, 1] <= 0.99), "f(1) >= w(1)"),
        (
            lambda: poa.design([1, 2], concept="one-round", constraints=lambda m: m.f[1] <= 0.99),
            "f(1) >= w(1)",
        ),
        (lambda: solve_changed(lambda m: m.f[1].setub(0.99)), "f(1) >= w(1)"),
        (lambda: poa.design_costs([1, 4], constraints=lambda m: m.f[1] >= 1.01), "f(1) <= c(1)"),
        (lambda: poa.design_tolls([1, 2], constraints=lambda m: m.f[1, 1] >= 1.01), "f(1) <= t(1)"),
    ],
)
def test_a_design_that_is_infeasible_at_its_scale_gives_the_hint(call, scale):
    with pytest.raises(poa.SolverError, match="infeasible") as error:
        call()
    assert scale in str(error.value)
    assert str(error.value).endswith("relative to f(1).")


def test_constraints_that_are_infeasible_at_every_scale_get_no_hint():
    with pytest.raises(poa.SolverError, match="infeasible") as error:
        poa.design([1, 2, 2], constraints=lambda m: m.f[1] <= 0)
    assert CAVEAT not in str(error.value)
