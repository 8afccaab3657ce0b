"""Evaluate and design, for welfare, for costs and for tolls."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pyomo_poa.guarantees.driver import solve_problem
from pyomo_poa.guarantees.result import Result
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import problem_factory
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.numbers import Real

if TYPE_CHECKING:
    from pyomo.environ import ConcreteModel

Constraints = Callable[["ConcreteModel"], object] | None


@documented
def evaluate(
    welfare: Values,
    mechanism: Values | None = None,
    *,
    n: int | None = None,
    form: str = "full",
    exact: bool = False,
    epsilon: Real = 0,
    concept: str = EQUILIBRIUM.name,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result:
    """The price of anarchy of a mechanism: Part II, Theorem 1 (i). Tight.

    It is 1 / mu, for the least mu such that some lambda >= 0 meets, for all a + x + b <= n,

        w(b + x) - mu w(a + x) + lambda [a f(a + x) - b f(a + x + 1)] <= 0.

    Whatever solver runs, the Result is proved outside it.

    Parameters
    ----------
    form
        "full"; "reduced", for a concave w under Theorem 2; or "primal".

    Examples
    --------
    >>> round(poa.evaluate("coverage", "equal-share", n=3).poa, 6)
    0.6
    >>> poa.evaluate("coverage", "gairing", n=3, concept="one-round", exact=True).poa_exact
    Fraction(7, 17)
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    return solve_problem(
        "evaluate",
        problem_factory(welfare, mechanism, n),
        form,
        settings,
        exact,
        behaviour=Behaviour.of(concept, epsilon),
    )


@documented
def design(
    welfare: Values,
    *,
    n: int | None = None,
    form: str = "full",
    exact: bool = False,
    constraints: Constraints = None,
    epsilon: Real = 0,
    concept: str = EQUILIBRIUM.name,
    min_poa: float | None = None,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result:
    """The mechanism with the best price of anarchy: Part II, Theorem 1 (ii). Tight.

    It is the program of `evaluate`, with lambda = 1 and f among the variables. The Result holds the canonical
    optimum, the same from every solver, with f(1) = 1; several bases share one scale. For one round, a
    simpler program is optimised, and the Result holds the exact guarantee of its mechanism.

    Parameters
    ----------
    form
        "full"; "reduced", a restriction for a concave w; or "covering", for a constant w.

    Examples
    --------
    >>> best = poa.design([1, 2, 2], exact=True)
    >>> best.poa_exact, [str(f) for f in best.mechanism_exact]
    (Fraction(9, 11), ['1', '8/9', '4/9'])
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    return solve_problem(
        "design",
        problem_factory(welfare, None, n),
        form,
        settings,
        exact,
        constraints,
        behaviour=Behaviour.of(concept, epsilon, min_poa),
    )


@documented
def evaluate_costs(
    cost: Values,
    agent_cost: Values | None = None,
    *,
    n: int | None = None,
    exact: bool = False,
    epsilon: Real = 0,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result:
    """The price of anarchy of a cost game, which is at least 1. Tight.

    It is the program of `evaluate` with the cost for w, the inequalities turned round, and mu maximised.

    Parameters
    ----------
    agent_cost
        What each agent on a resource pays, in any form that a mechanism can take.

    Examples
    --------
    >>> poa.evaluate_costs([1, 4, 9], [1, 2, 3], exact=True).poa_exact
    Fraction(5, 2)
    """
    stated = problem_factory(cost, agent_cost, n, "c")
    return solve_problem(
        "evaluate",
        stated,
        "full",
        SolverSettings(solver, solver_options, time_limit),
        exact,
        behaviour=Behaviour.of(epsilon=epsilon),
    )


@documented
def design_costs(
    cost: Values,
    *,
    n: int | None = None,
    exact: bool = False,
    constraints: Constraints = None,
    epsilon: Real = 0,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result:
    """What agents should pay, for the least price of anarchy of a cost game. Tight.

    It is the program of `design` with the cost for w, the inequalities turned round, and mu maximised.

    Examples
    --------
    >>> poa.design_costs([1, 4, 9], exact=True).poa_exact
    Fraction(21, 11)
    """
    stated = problem_factory(cost, None, n, "c")
    return solve_problem(
        "design",
        stated,
        "full",
        SolverSettings(solver, solver_options, time_limit),
        exact,
        constraints,
        behaviour=Behaviour.of(epsilon=epsilon),
    )


@documented
def evaluate_tolls(
    latency: Values,
    toll: Values | None = None,
    *,
    n: int | None = None,
    exact: bool = False,
    epsilon: Real = 0,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result:
    """The price of anarchy of congestion games whose latencies mix the given ones. At least 1, and tight.

    A resource costs j t(j), and each agent on it pays t(j) + toll(j). Tolls are no part of the cost.

    Examples
    --------
    >>> poa.evaluate_tolls("polynomial:2", "none", n=20, exact=True).poa_exact
    Fraction(115, 12)
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    return solve_problem(
        "evaluate",
        problem_factory(latency, toll, n, "t"),
        "full",
        settings,
        exact,
        behaviour=Behaviour.of(epsilon=epsilon),
    )


@documented
def design_tolls(
    latency: Values,
    *,
    n: int | None = None,
    constant: bool = False,
    exact: bool = False,
    constraints: Constraints = None,
    epsilon: Real = 0,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Result:
    """The non-negative tolls with the least price of anarchy (Paccagnan, Chandan, Ferguson and Marden, 2021).

    With f from `design_costs`, a latency's toll is its own PoA times f, less t. A constant latency gets none.

    Parameters
    ----------
    constant
        Only tolls that do not depend on the load.

    Examples
    --------
    >>> best = poa.design_tolls("polynomial:1", n=100)
    >>> round(best.poa, 3), bool(best.tolls[0].any())
    (2.012, False)
    """
    program, settings = (
        "constant-tolls" if constant else "design",
        SolverSettings(solver, solver_options, time_limit),
    )
    return solve_problem(
        program,
        problem_factory(latency, None, n, "t"),
        "full",
        settings,
        exact,
        constraints,
        behaviour=Behaviour.of(epsilon=epsilon),
    )
