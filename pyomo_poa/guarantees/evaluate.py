"""Evaluating a mechanism: for welfare, for costs and for tolls."""

from __future__ import annotations

from pyomo_poa.guarantees.result import Result
from pyomo_poa.guarantees.solve_and_prove import solve_and_prove
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import problem_factory
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.user_numbers import Real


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
    """Return the price of anarchy of a mechanism.

    The bound is tight: some game attains it (Paccagnan and Marden, Part II, Theorem 1 (i)).

    The PoA is 1 / mu, for the least mu such that some lambda >= 0 meets, for all a + x + b <= n,

        w(b + x) - mu w(a + x) + lambda [a f(a + x) - b f(a + x + 1)] <= 0.

    The Result is proved independently of the solver that runs.

    Parameters
    ----------
    form
        The form of the linear program: "full"; "reduced", which needs the conditions of `theorem2`; or
        "primal", which solves for the worst game.

    Examples
    --------
    >>> round(poa.evaluate("coverage", "equal-share", n=3).poa, 6)
    0.6
    >>> poa.evaluate("coverage", "gairing", n=3, concept="one-round", exact=True).poa_exact
    Fraction(7, 17)
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    factory = problem_factory(welfare, mechanism, n)
    behaviour = Behaviour.of(concept, epsilon)
    return solve_and_prove(
        "evaluate", factory, settings=settings, behaviour=behaviour, form=form, exact=exact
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
    """Return the price of anarchy of a cost game, which is at least 1.

    The bound is tight: some game attains it.

    The program is that of `evaluate` with the cost for w, the inequalities reversed, and mu maximised.

    Parameters
    ----------
    agent_cost
        What each agent on a resource pays, in any form that a mechanism can take.

    Examples
    --------
    >>> poa.evaluate_costs([1, 4, 9], [1, 2, 3], exact=True).poa_exact
    Fraction(5, 2)
    """
    factory = problem_factory(cost, agent_cost, n, basis_symbol="c")
    settings = SolverSettings(solver, solver_options, time_limit)
    behaviour = Behaviour.of(epsilon=epsilon)
    return solve_and_prove("evaluate", factory, settings=settings, behaviour=behaviour, exact=exact)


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
    """Return the price of anarchy of congestion games under the given tolls.

    The bound is tight: some game attains it.

    The PoA is at least 1, and holds for all latencies that are non-negative combinations of the given ones.
    A resource costs j t(j), and each agent on it pays t(j) + toll(j). Tolls do not count towards the cost.

    Examples
    --------
    >>> poa.evaluate_tolls("polynomial:2", "none", n=20, exact=True).poa_exact
    Fraction(115, 12)
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    factory = problem_factory(latency, toll, n, basis_symbol="t")
    behaviour = Behaviour.of(epsilon=epsilon)
    return solve_and_prove("evaluate", factory, settings=settings, behaviour=behaviour, exact=exact)
