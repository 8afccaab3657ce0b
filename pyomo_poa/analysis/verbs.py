"""Evaluate and design, for welfare, for costs and for tolls.

All take the same solver arguments. `solver` is "auto", "native", "highs", "glpk", "cbc", "scip",
"gurobi" or any other Pyomo name. Whatever runs, the answer is proved outside it.
"""

from collections.abc import Callable
from typing import Any

from pyomo_poa.analysis.driver import solve_problem
from pyomo_poa.analysis.result import Result
from pyomo_poa.inputs.problems import statement
from pyomo_poa.solving.settings import Options, Settings
from pyomo_poa.theory.behaviour import EQUILIBRIUM, Behaviour

Constraints = Callable[[Any], object] | None


def evaluate(
    welfare: Any,
    mechanism: Any = None,
    *,
    n: int | None = None,
    form: str = "full",
    exact: bool = False,
    epsilon: Any = 0,
    concept: str = EQUILIBRIUM,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The PoA of a mechanism: Theorem 1 (i). Tight.

    `welfare` is the values w(1..n), a SPEC with `n`, several of these, or a Problem. `mechanism` is a
    name or the values, or one of these for each basis. `form` is "full", "reduced" or "primal".
    """
    settings = Settings(solver, solver_options, time_limit)
    return solve_problem(
        "evaluate",
        statement(welfare, mechanism, n),
        form,
        settings,
        exact,
        behaviour=Behaviour.of(concept, epsilon),
    )


def design(
    welfare: Any,
    *,
    n: int | None = None,
    form: str = "full",
    exact: bool = False,
    constraints: Constraints = None,
    epsilon: Any = 0,
    concept: str = EQUILIBRIUM,
    min_poa: float | None = None,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The mechanism with the best PoA: Theorem 1 (ii). Tight, and the same from every solver.

    `form` is "full", "reduced" (a restriction) or "covering". `constraints(instance)` may add to the
    Pyomo instance before it is solved; the result is then the solver's constrained optimum.
    """
    settings = Settings(solver, solver_options, time_limit)
    return solve_problem(
        "design",
        statement(welfare, None, n),
        form,
        settings,
        exact,
        constraints,
        behaviour=Behaviour.of(concept, epsilon, min_poa),
    )


def evaluate_costs(
    cost: Any,
    agent_cost: Any = None,
    *,
    n: int | None = None,
    exact: bool = False,
    epsilon: Any = 0,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The PoA, at least 1, where a resource costs `cost(j)` and each of its j agents pays `agent_cost(j)`."""
    stated = statement(cost, agent_cost, n, "c")
    return solve_problem(
        "evaluate",
        stated,
        "full",
        Settings(solver, solver_options, time_limit),
        exact,
        behaviour=Behaviour.of(epsilon=epsilon),
    )


def design_costs(
    cost: Any,
    *,
    n: int | None = None,
    exact: bool = False,
    constraints: Constraints = None,
    epsilon: Any = 0,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The agents' cost with the least PoA, for a resource cost `cost(j)`."""
    stated = statement(cost, None, n, "c")
    return solve_problem(
        "design",
        stated,
        "full",
        Settings(solver, solver_options, time_limit),
        exact,
        constraints,
        behaviour=Behaviour.of(epsilon=epsilon),
    )


def evaluate_tolls(
    latency: Any,
    toll: Any = None,
    *,
    n: int | None = None,
    exact: bool = False,
    epsilon: Any = 0,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The PoA, at least 1, of congestion games whose latencies mix the given ones.

    `latency` is "polynomial:D" or "bpr:K" with `n`, or the values. `toll` is "none", "marginal-cost",
    "optimal" or the values. By default it is that of a Problem, or none.
    """
    settings = Settings(solver, solver_options, time_limit)
    return solve_problem(
        "evaluate",
        statement(latency, toll, n, "t"),
        "full",
        settings,
        exact,
        behaviour=Behaviour.of(epsilon=epsilon),
    )


def design_tolls(
    latency: Any,
    *,
    n: int | None = None,
    constant: bool = False,
    exact: bool = False,
    constraints: Constraints = None,
    epsilon: Any = 0,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The non-negative tolls with the least PoA. With `constant`, the best of those that ignore the load."""
    program, settings = (
        "constant-tolls" if constant else "design",
        Settings(solver, solver_options, time_limit),
    )
    return solve_problem(
        program,
        statement(latency, None, n, "t"),
        "full",
        settings,
        exact,
        constraints,
        behaviour=Behaviour.of(epsilon=epsilon),
    )
