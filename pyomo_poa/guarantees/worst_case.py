"""The game that attains a guarantee."""

from __future__ import annotations

from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import ProgramKey
from pyomo_poa.formulations.programs import PRIMAL, linear_program
from pyomo_poa.games.game import Game
from pyomo_poa.guarantees.result import Result
from pyomo_poa.guarantees.solve_and_prove import solve_problem
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import basis_symbol_of, make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, parse_input
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.numbers import Real
from pyomo_poa.theory.problem import Problem


@documented
def worst_case(
    welfare: Values | None = None,
    mechanism: Values | None = None,
    *,
    latency: Values | None = None,
    toll: Values | None = None,
    n: int | None = None,
    epsilon: Real = 0,
    concept: str = EQUILIBRIUM.name,
    solver: str = "auto",
    solver_options: SolverOptions = None,
    time_limit: float | None = None,
) -> Game:
    """A game that attains the guarantee, from the weights theta of its proof: Part I, Lemma 3.

    Examples
    --------
    >>> game = poa.worst_case([1, 3, 2, 5], "marginal-contribution")
    >>> round(poa.check(game).ratio, 6)
    0.25
    """
    if (welfare is None) == (latency is None) or (
        mechanism is not None and (latency is not None or toll is not None)
    ):
        raise InputError("give either `welfare` and `mechanism`, or `latency` and `toll`")
    stated = parse_input(welfare, "w") if latency is None else parse_input(latency, "t")
    if toll is not None and basis_symbol_of(stated.parts[0]) != "t":
        raise InputError("`toll` goes with latencies")
    settings, behaviour = SolverSettings(solver, solver_options, time_limit), Behaviour.of(concept, epsilon)
    return worst_case_with_result(stated, mechanism if toll is None else toll, n, settings, behaviour)[0]


def worst_case_with_result(
    stated: ParsedInput, payoff: Any, n: int | None, settings: SolverSettings, behaviour: Behaviour = ORDINARY
) -> tuple[Game, Result]:
    if basis_symbol_of(stated.parts[0]) == "c":
        raise InputError("a concrete game has welfare or latencies, not a cost basis: state t(j) = c(j) / j")
    problem = make_problem(
        stated, payoff, n, kind=None, admit=_admit_worst_case, behaviour=behaviour
    ).in_floats()
    if problem.f is None:
        raise InputError("the worst case needs a `mechanism`, such as equal-share")
    form = "primal" if behaviour.ordinary and problem.n * problem.bases <= PRIMAL.auto_up_to else "full"

    def stored(exact: bool, admit: Any = None, **_: Any) -> Problem:
        """The game holds floats, so those are what must be tight."""
        if admit is not None:
            admit(problem.n, problem.bases)
        return problem.in_fractions() if exact else problem

    result = solve_problem("evaluate", stored, form, settings, exact=False, behaviour=behaviour)
    rows = linear_program(ProgramKey("evaluate", concept=behaviour.concept)).rows
    assert rows is not None
    return rows.worst_game(problem, result.certificate), result


def _admit_worst_case(n: int, bases: int) -> None:
    limits.require(n, limits.WORST_CASE, "n for a worst-case game", "`evaluate` gives its weights theta")
