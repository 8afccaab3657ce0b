"""Evaluate and design, for welfare, for costs and for tolls.

All take the same solver arguments. `solver` is "auto", "native", "highs", "glpk", "cbc", "scip",
"gurobi" or any other Pyomo name. Whatever runs, the answer is proved outside it.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from pyomo_poa.analysis.driver import solve_problem
from pyomo_poa.analysis.result import Result
from pyomo_poa.errors import InputError
from pyomo_poa.files import FORMAT_VERSION
from pyomo_poa.solving.settings import Options, Settings
from pyomo_poa.theory import checker
from pyomo_poa.theory.rows import Sense
from pyomo_poa.theory.statement import congestion_problem, make_problem

Constraints = Callable[[Any], object] | None


def evaluate(
    welfare: Any,
    mechanism: Any = None,
    *,
    n: int | None = None,
    form: str = "full",
    exact: bool = False,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The PoA of a mechanism: Theorem 1 (i). Tight.

    `welfare` is the values w(1..n), a SPEC with `n`, several of these, or a Problem. `mechanism` is a
    name or the values, or one of these for each basis. `form` is "full", "reduced" or "primal".
    """
    settings = Settings(solver, solver_options, time_limit)
    return solve_problem("evaluate", partial(make_problem, welfare, mechanism, n), form, settings, exact)


def design(
    welfare: Any,
    *,
    n: int | None = None,
    form: str = "full",
    exact: bool = False,
    constraints: Constraints = None,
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
        "design", partial(make_problem, welfare, None, n), form, settings, exact, constraints
    )


def evaluate_costs(
    cost: Any,
    agent_cost: Any = None,
    *,
    n: int | None = None,
    exact: bool = False,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The PoA, at least 1, where a resource costs `cost(j)` and each of its j agents pays `agent_cost(j)`."""
    statement = partial(make_problem, cost, agent_cost, n, sense=Sense.COST)
    return solve_problem("evaluate", statement, "full", Settings(solver, solver_options, time_limit), exact)


def design_costs(
    cost: Any,
    *,
    n: int | None = None,
    exact: bool = False,
    constraints: Constraints = None,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The agents' cost with the least PoA, for a resource cost `cost(j)`."""
    statement = partial(make_problem, cost, None, n, sense=Sense.COST)
    return solve_problem(
        "design", statement, "full", Settings(solver, solver_options, time_limit), exact, constraints
    )


def evaluate_tolls(
    latency: Any,
    toll: Any = None,
    *,
    n: int | None = None,
    exact: bool = False,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The PoA, at least 1, of congestion games whose latencies mix the given ones.

    `latency` is "polynomial:D" or "bpr:K" with `n`, or the values. `toll` is "none", "marginal-cost",
    "optimal" or the values. By default it is that of a Problem, or none.
    """
    settings = Settings(solver, solver_options, time_limit)
    return solve_problem("evaluate", partial(congestion_problem, latency, toll, n), "full", settings, exact)


def design_tolls(
    latency: Any,
    *,
    n: int | None = None,
    constant: bool = False,
    exact: bool = False,
    constraints: Constraints = None,
    solver: str = "auto",
    solver_options: Options = None,
    time_limit: float | None = None,
) -> Result:
    """The non-negative tolls with the least PoA. With `constant`, those that ignore the load."""
    program, settings = (
        "constant-tolls" if constant else "design",
        Settings(solver, solver_options, time_limit),
    )
    return solve_problem(
        program, partial(congestion_problem, latency, "none", n), "full", settings, exact, constraints
    )


def verify(result: Result | Mapping[str, Any]) -> None:
    """Recheck a result, or its dict, in exact arithmetic and with no solver. Raises VerificationError."""
    saved = result.to_dict() if isinstance(result, Result) else result
    if not isinstance(saved, Mapping) or "certificate" not in saved:
        raise InputError("this is not a result of evaluate or design: it has no certificate")
    if saved.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"format_version is {saved.get('format_version')}; this release reads {FORMAT_VERSION}"
        )
    checker.check(saved)
