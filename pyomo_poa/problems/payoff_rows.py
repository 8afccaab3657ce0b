"""The second half of making a Problem: a mechanism or a toll for each basis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.native.methods import DESIGN, EPSILON_DESIGN, solve_certified
from pyomo_poa.problems.items import Item, Numbers, items_by_part, required_items
from pyomo_poa.problems.parsed_input import parse_input
from pyomo_poa.problems.values_by_load import LoadTables
from pyomo_poa.support.messages import located, place_prefix, unknown_name_error
from pyomo_poa.theory import mechanisms
from pyomo_poa.theory.game_classes import GameClass
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem


def payoffs_from_argument(payoff: Any, game_class: GameClass, basis_count: int) -> list[Item]:
    """Return one payoff for each basis, from an input of their own."""
    symbol = game_class.payoff_symbol
    items = required_items(parse_input(payoff, symbol), symbol)
    return _one_for_each_basis(items, game_class, basis_count)


def payoffs_beside_bases(
    parts: Sequence[LoadTables], game_class: GameClass, count_by_part: Sequence[int]
) -> list[Item] | None:
    """Return one payoff for each basis, from the input of the bases, or None if a mechanism is missing.

    Latencies that come with no toll have none. Mechanisms are there for all bases, or for none.
    """
    groups = items_by_part(parts, game_class.payoff_symbol)
    if game_class.default_payoff is None and not all(groups):
        return None

    payoffs = []
    for items, basis_count in zip(groups, count_by_part, strict=True):
        if not items:
            items = [Item(game_class.default_payoff, label=game_class.payoff_symbol, place="")]
        payoffs.extend(_one_for_each_basis(items, game_class, basis_count))
    return payoffs


def with_payoffs(problem: Problem, payoffs: list[Item], make_exact_problem: Callable[[], Problem]) -> Problem:
    """Return the problem under these payoffs, one for each basis.

    The payoff "optimal" is what the verb `design` gives. Where that turns to fractions, it takes the bases
    from `make_exact_problem`.
    """
    game_class = problem.game_class
    names = [_built_in_name(item, game_class) for item in payoffs]
    if mechanisms.OPTIMAL in names:
        problem = _with_optimal_payoffs(problem, make_exact_problem)
    table, rounded = _payoff_table(problem, payoffs, names)

    if game_class.has_latencies:
        return replace(problem, f=problem.stated_bases + table, tolls=table, rounded=rounded)
    return replace(problem, f=table, rounded=rounded)


def _one_for_each_basis(items: list[Item], game_class: GameClass, basis_count: int) -> list[Item]:
    """Return as many payoffs as there are bases. One name or one function serves them all."""
    if len(items) == 1 and items[0].is_rule:
        return items * basis_count
    if len(items) != basis_count:
        raise InputError(
            f"{place_prefix(items[0].place)}the number of {game_class.payoff_noun}s ({len(items)}) "
            f"does not match the number of bases ({basis_count})"
        )
    return items


def _built_in_payoffs(game_class: GameClass) -> Mapping[str, Callable[[Problem], Any]]:
    """Return the functions, by name, that give a payoff for every basis of a problem."""
    if game_class.has_latencies:
        return mechanisms.TOLLS
    return mechanisms.MECHANISMS


def _built_in_name(item: Item, game_class: GameClass) -> str | None:
    """Return the full name of a payoff that is given by name. Raise if there is no such payoff."""
    name = mechanisms.mechanism_name(item.value)
    built_in = _built_in_payoffs(game_class)
    if name is not None and name not in built_in:
        with located(item.place):
            raise unknown_name_error(game_class.payoff_noun, item.value, [*built_in, "or values, or a file"])
    return name


def _payoff_table(problem: Problem, payoffs: list[Item], names: list[str | None]) -> Numbers:
    """Return the payoffs as rows of n numbers. `names` has the name of each that is built in."""
    built_in = _built_in_payoffs(problem.game_class)
    table_by_name = {name: built_in[name](problem) for name in dict.fromkeys(names) if name is not None}

    rows = []
    rounded = problem.rounded
    for k, item in enumerate(payoffs):
        name = names[k]
        if name is None:
            numbers = item.numbers(exact=problem.exact, n=problem.n)
        else:
            numbers = Numbers(table_by_name[name][k], rounded=False)
        if len(numbers.values) < problem.n:
            raise item.wrong_length_error(len(numbers.values), problem.n)
        rows.append(numbers.values[: problem.n])
        rounded |= numbers.rounded
    return Numbers(np.array(rows), rounded)


def _with_optimal_payoffs(problem: Problem, make_exact_problem: Callable[[], Problem]) -> Problem:
    has_zeros = not problem.w.all()
    if has_zeros:
        return _design_beside_zero_bases(problem)
    if problem.tilt:
        return solve_certified(EPSILON_DESIGN, problem, make_exact_problem).problem
    return solve_certified(DESIGN, problem, make_exact_problem).problem


def _design_beside_zero_bases(problem: Problem) -> Problem:
    """Return the problem with optimal payoffs. A game's basis may be 0 at every load, and then needs none."""
    is_nonzero = np.count_nonzero(problem.w, axis=1) > 0
    if not problem.w[is_nonzero].all():
        raise InputError(
            "a basis or latency that is zero at some loads has no PoA guarantee, so there is no optimal "
            "mechanism or toll for it; choose another"
        )

    f = np.zeros_like(problem.w)
    tolls = np.zeros_like(problem.w)
    if is_nonzero.any():
        design = solve_certified(DESIGN, _select_bases(problem, is_nonzero)).problem.in_floats()
        f[is_nonzero] = design.f
        if design.tolls is not None:
            tolls[is_nonzero] = design.tolls
    if problem.game_class.has_latencies:
        return replace(problem, f=f, tolls=tolls)
    return replace(problem, f=f)


def _select_bases(problem: Problem, is_selected: Array) -> Problem:
    if problem.game_class.has_latencies:
        return replace(problem, w=problem.w[is_selected], t=problem.stated_bases[is_selected])
    return replace(problem, w=problem.w[is_selected])
