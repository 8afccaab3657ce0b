"""Designing the best mechanism: for welfare, for costs and for tolls."""

from __future__ import annotations

from pyomo_poa.guarantees.result import Result
from pyomo_poa.guarantees.solve_and_prove import Constraints, solve_and_prove
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import problem_factory
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.user_numbers import Real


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
    """Return the mechanism with the best price of anarchy.

    The bound is tight: some game attains it (Paccagnan and Marden, Part II, Theorem 1 (ii)).

    The program is that of `evaluate`, with lambda = 1 and f among the variables. Many mechanisms can be
    optimal, and the Result holds the same one whichever solver runs. For one basis it has f(1) = 1; several
    bases share one scale. For one round, a simplified program is optimised, and the Result holds the proved
    guarantee of its mechanism.

    Parameters
    ----------
    form
        The form of the linear program: "full"; "reduced", which needs a concave w and can miss the best
        mechanism; or "covering", which needs a constant w.

    Examples
    --------
    >>> best = poa.design([1, 2, 2], exact=True)
    >>> best.poa_exact, [str(f) for f in best.mechanism_exact]
    (Fraction(9, 11), ['1', '8/9', '4/9'])
    """
    settings = SolverSettings(solver, solver_options, time_limit)
    factory = problem_factory(welfare, None, n)
    behaviour = Behaviour.of(concept, epsilon, min_poa)
    return solve_and_prove(
        "design",
        factory,
        settings=settings,
        behaviour=behaviour,
        form=form,
        exact=exact,
        constraints=constraints,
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
    """Return what agents should pay, for the least price of anarchy of a cost game.

    The bound is tight: some game attains it.

    The program is that of `design` with the cost for w, the inequalities reversed, and mu maximised.

    Examples
    --------
    >>> poa.design_costs([1, 4, 9], exact=True).poa_exact
    Fraction(21, 11)
    """
    factory = problem_factory(cost, None, n, basis_symbol="c")
    settings = SolverSettings(solver, solver_options, time_limit)
    behaviour = Behaviour.of(epsilon=epsilon)
    return solve_and_prove(
        "design", factory, settings=settings, behaviour=behaviour, exact=exact, constraints=constraints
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
    """Return the non-negative tolls with the least PoA (Paccagnan, Chandan, Ferguson and Marden, 2021).

    The toll for a latency t is P f - t, where P and f are the PoA and the mechanism that `design_costs` gives
    for that latency alone. A constant latency gets no toll.

    Parameters
    ----------
    constant
        Allow only tolls that do not depend on the load.

    Examples
    --------
    >>> best = poa.design_tolls("polynomial:1", n=100)
    >>> round(best.poa, 3), bool(best.tolls[0].any())
    (2.012, False)
    """
    if constant:
        program_name = "constant-tolls"
    else:
        program_name = "design"
    settings = SolverSettings(solver, solver_options, time_limit)
    factory = problem_factory(latency, None, n, basis_symbol="t")
    behaviour = Behaviour.of(epsilon=epsilon)
    return solve_and_prove(
        program_name,
        factory,
        settings=settings,
        behaviour=behaviour,
        exact=exact,
        constraints=constraints,
    )
