"""From what a user gives to a validated Problem. Every verb, command, study and game comes through here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from pyomo_poa.problems.basis_rows import (
    SizeCheck,
    problem_of_bases,
    read_bases,
    require_agreement_with_latencies,
)
from pyomo_poa.problems.input_class import game_class_of, require_game_class
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.parsed_input import ParsedInput, parse_input
from pyomo_poa.problems.payoff_rows import payoffs_beside_bases, payoffs_from_argument, with_payoffs
from pyomo_poa.problems.values_by_load import LoadTables
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import COST_GAMES, GAME_CLASS_BY_SYMBOL, WELFARE_GAMES, GameClass
from pyomo_poa.theory.problem import Problem

ProblemFactory = Callable[..., Problem]  # takes the options of `make_problem`


def make_problem(
    basis: Any,
    payoff: Any = None,
    n: int | None = None,
    exact: bool = False,
    basis_symbol: str | None = "w",
    *,
    bases_only: bool = False,
    check_size: SizeCheck | None = None,
    behaviour: Behaviour = ORDINARY,
) -> Problem:
    """Return the Problem of these bases, under this mechanism or toll, or else under those beside them.

    Parameters
    ----------
    basis_symbol
        The symbol of the bases: w, c or t. With None, it is that which the input states, or else w.
    bases_only
        Leave out all payoffs, as for a design.
    check_size
        Takes n and the number of bases before any work is done, and may refuse them.
    """
    original_input, game_class = _parse_bases(basis, basis_symbol)
    parsed = _converted_to(game_class, original_input, n=n, exact=exact)

    basis_rows = read_bases(parsed, game_class, n=n, exact=exact, check_size=check_size)
    problem = problem_of_bases(basis_rows, game_class, behaviour)
    if game_class.has_latencies:
        require_agreement_with_latencies(parsed.parts, basis_rows.count_by_part, problem)
    behaviour.concept.check_problem(problem)
    if bases_only:
        return problem

    if payoff is None:
        payoffs = payoffs_beside_bases(parsed.parts, game_class, basis_rows.count_by_part)
    else:
        payoffs = payoffs_from_argument(payoff, game_class, basis_count=problem.bases)
    if payoffs is None:
        return problem

    make_exact_problem = partial(
        make_problem,
        original_input,
        n=problem.n,
        exact=True,
        basis_symbol=game_class.basis_symbol,
        bases_only=True,
        behaviour=behaviour,
    )
    problem = with_payoffs(problem, payoffs, make_exact_problem)
    behaviour.concept.check_problem(problem)
    return problem


def problem_factory(basis: Any, payoff: Any, n: int | None, basis_symbol: str | None = "w") -> ProblemFactory:
    """Return `make_problem`, ready to run in floats and again in fractions. Each input is read once."""
    parsed_bases, game_class = _parse_bases(basis, basis_symbol)
    parsed_payoff = None
    if payoff is not None:
        parsed_payoff = parse_input(payoff, game_class.payoff_symbol)
    return partial(make_problem, parsed_bases, parsed_payoff, n, basis_symbol=basis_symbol)


@documented
def congestion_problem(
    latency: Values, toll: Values | None = None, n: int | None = None, exact: bool = False
) -> Problem:
    """Return latencies and tolls as a Problem, for `build_model`. A resource costs j t(j).

    Examples
    --------
    >>> poa.congestion_problem("polynomial:1", n=3).w.tolist()
    [[1.0, 2.0, 3.0], [1.0, 4.0, 9.0]]
    """
    return make_problem(latency, toll, n=n, exact=exact, basis_symbol="t")


def _parse_bases(basis: Any, symbol: str | None) -> tuple[ParsedInput, GameClass]:
    """Return the input, and the class of games: that of the symbol, or with none that of the input."""
    if symbol is not None:
        return parse_input(basis, symbol), GAME_CLASS_BY_SYMBOL[symbol]
    parsed = parse_input(basis, WELFARE_GAMES.basis_symbol)
    return parsed, game_class_of(parsed.parts[0])


def _converted_to(game_class: GameClass, parsed: ParsedInput, *, n: int | None, exact: bool) -> ParsedInput:
    """Return the input for this class of games. Latencies can serve as costs; any other mismatch raises."""
    parts: list[LoadTables] = []
    for part in parsed.parts:
        if game_class is COST_GAMES and game_class_of(part).has_latencies:
            congestion = make_problem(ParsedInput((part,)), n=n, exact=exact, basis_symbol="t")
            parts.extend(parse_input(congestion, COST_GAMES.basis_symbol).parts)
        else:
            require_game_class(part, game_class)
            parts.append(part)
    return replace(parsed, parts=tuple(parts))
