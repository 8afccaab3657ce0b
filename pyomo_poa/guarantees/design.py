"""Designing the best mechanism: for welfare, for costs and for tolls."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pyomo_poa.guarantees.result import Result
from pyomo_poa.guarantees.solve_and_prove import solve_problem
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
