"""The game that attains a guarantee."""

from __future__ import annotations

from functools import partial

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import ProgramKey
from pyomo_poa.formulations.program_lookup import forms_of, linear_program
from pyomo_poa.formulations.program_table import PRIMAL
from pyomo_poa.games.game import Game
from pyomo_poa.guarantees.result import Result
from pyomo_poa.guarantees.solve_and_prove import solve_and_prove
from pyomo_poa.problems.basis_rows import SizeCheck
from pyomo_poa.problems.input_class import basis_symbol_of
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, parse_input
from pyomo_poa.solving.settings import SolverOptions, SolverSettings
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.user_numbers import Real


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
    """Return a game whose worst equilibrium attains the PoA, which shows that the PoA is tight.

    It is built from the weights theta of the certificate, by Part I, Lemma 3.

    Examples
    --------
    >>> game = poa.worst_case([1, 3, 2, 5], "marginal-contribution")
    >>> round(poa.check(game).ratio, 6)
    0.25
    """
    has_one_basis = (welfare is None) != (latency is None)
    has_congestion_input = latency is not None or toll is not None
    if not has_one_basis or (mechanism is not None and has_congestion_input):
        raise InputError("give either `welfare` and `mechanism`, or `latency` and `toll`")

    if latency is None:
        basis = parse_input(welfare, "w")  # a file or a Result given here may hold latencies too
    else:
        basis = parse_input(latency, "t")
    if toll is None:
        payoff = mechanism
    elif basis_symbol_of(basis.parts[0]) == "t":
        payoff = toll
    else:
        raise InputError("`toll` goes with latencies")

    settings = SolverSettings(solver, solver_options, time_limit)
    behaviour = Behaviour.of(concept, epsilon)
    game, _ = worst_case_with_result(basis, payoff, n, settings, behaviour)
    return game


def worst_case_with_result(
    basis: ParsedInput,
    payoff: Values | None,
    n: int | None,
    settings: SolverSettings,
    behaviour: Behaviour = ORDINARY,
) -> tuple[Game, Result]:
    """Return a game that attains the guarantee, and the Result whose certificate it was built from."""
    if basis_symbol_of(basis.parts[0]) == "c":
        raise InputError("a game cannot be built from a cost basis c; give the latency t(j) = c(j) / j")
    problem = make_problem(
        basis, payoff, n, basis_symbol=None, check_size=_require_small_game, behaviour=behaviour
    )
    problem = problem.in_floats()
    if problem.f is None:
        raise InputError("the worst case needs a `mechanism`, such as equal-share")

    result = solve_and_prove(
        "evaluate",
        partial(_problem_as_stored, problem),
        settings=settings,
        behaviour=behaviour,
        form=_form_for(problem),
    )
    row_set = linear_program(ProgramKey("evaluate", concept=behaviour.concept)).rows
    assert row_set is not None
    return row_set.worst_game(problem, result.certificate), result


def _require_small_game(n: int, bases: int) -> None:
    advice = "`evaluate` (or `evaluate_tolls`) gives the PoA and its proof without building a game"
    limits.require(n, limits.WORST_CASE, "n for a worst-case game", advice)


def _form_for(problem: Problem) -> str:
    """Return the primal form, whose variables are theta, if the concept has one and it is small."""
    has_primal_form = PRIMAL.form in forms_of("evaluate", problem.behaviour.concept)
    if has_primal_form and problem.n * problem.bases <= PRIMAL.max_size_for_highs:
        return PRIMAL.form
    return "full"


def _problem_as_stored(
    problem: Problem, *, exact: bool, check_size: SizeCheck | None = None, **_other_options: object
) -> Problem:
    """Stand in for `make_problem`, so that fractions are those of the stored floats, and not of the input.

    The game holds floats, so those are what must be tight.
    """
    if check_size is not None:
        check_size(problem.n, problem.bases)
    if exact:
        return problem.in_fractions()
    return problem
