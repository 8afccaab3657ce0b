"""The first half of making a Problem: settling n, and the bases as validated rows of n numbers."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.problems.items import Item, Numbers, items_by_part, values_of
from pyomo_poa.problems.parsed_input import ParsedInput
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL, LoadTables
from pyomo_poa.support.messages import place_prefix
from pyomo_poa.theory import mechanisms
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.game_classes import GameClass
from pyomo_poa.theory.number_types import Array, all_loads, as_floats, is_exact
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.size_limits import digits_of, require_digits, require_size
from pyomo_poa.theory.specs import LATENCY_FAMILIES, WELFARE_FAMILIES, Families
from pyomo_poa.theory.user_numbers import as_whole_number

SizeCheck = Callable[[int, int], None]  # takes n and the number of bases, and may refuse them

_AGREEMENT = 1e-9  # relative, between latencies and a cost or a mechanism that was saved beside them


class BasisRows(NamedTuple):
    """The bases as a user states them, and where they came from."""

    table: Array  # one basis a row, one load 1..n a column
    rounded: bool  # the fractions stand for floats that were rounded before we saw them
    specs: tuple[str | None, ...]  # for each row, the SPEC that gave it, if one did
    count_by_part: list[int]  # how many rows each part of the input gave


def read_bases(
    parsed: ParsedInput, game_class: GameClass, *, n: int | None, exact: bool, check_size: SizeCheck | None
) -> BasisRows:
    """Return the bases for n agents. With no n, it is the input's own, or the length of its first list."""
    n_is_in_the_input = any(part.n is not None for part in parsed.parts)
    may_change_n = n is not None and not n_is_in_the_input and not parsed.may_be_cut
    n = _agreed_n(parsed, n)
    groups = items_by_part(parsed.parts, game_class.basis_symbol)
    items = list(chain.from_iterable(groups))

    # Lists come first, since they may settle n. Rules wait until the size is known to be within the limits.
    numbers_by_label = {item.label: item.numbers(exact=exact) for item in items if not item.is_rule}
    if n is None and numbers_by_label:
        first_list = next(iter(numbers_by_label.values()))
        n = len(first_list.values)
    if n is not None:
        require_size(len(items), n)
        if check_size is not None:
            check_size(n, len(items))

    for item in items:
        if item.is_rule:
            numbers = item.numbers(exact=exact, n=n, families=_families_of(game_class))
        else:
            numbers = numbers_by_label[item.label]
        assert n is not None  # a rule has raised without it
        rows = _validated_rows(item, numbers.values, n, parsed, may_change_n=may_change_n)
        numbers_by_label[item.label] = Numbers(rows, numbers.rounded)
    return _stack(parsed.parts, groups, numbers_by_label)


def problem_of_bases(basis_rows: BasisRows, game_class: GameClass, behaviour: Behaviour) -> Problem:
    """Return the Problem of these bases, with no payoffs yet."""
    table = basis_rows.table
    if is_exact(table):
        require_digits(digits_of(table))
    else:
        behaviour = behaviour._replace(epsilon=float(behaviour.epsilon))

    if game_class.has_latencies:
        w = _costs_of_latencies(table)
        t = table
    else:
        w = table
        t = None
    return Problem(
        w=w,
        t=t,
        sense=game_class.sense,
        rounded=basis_rows.rounded,
        behaviour=behaviour,
        names=basis_rows.specs,
    )


def require_agreement_with_latencies(
    parts: Sequence[LoadTables], count_by_part: Sequence[int], problem: Problem
) -> None:
    """Raise unless a cost or a mechanism beside latencies says the same as they do, since it is dropped."""
    start = 0
    for part, count in zip(parts, count_by_part, strict=True):
        rows = slice(start, start + count)
        start += count
        if "c" in part.values:
            costs = as_floats(problem.w[rows])
            if not _is_sum_of(_float_rows(part, "c", problem.n), costs, np.zeros_like(costs)):
                raise _stale_error(part, "c", formula="j t(j)")
        if "f" in part.values:
            tolls = _float_rows(part, "toll", problem.n)
            latencies = as_floats(problem.stated_bases[rows])
            if not _is_sum_of(_float_rows(part, "f", problem.n), latencies, tolls):
                raise _stale_error(part, "f", formula="t(j) + toll(j)")


def _agreed_n(parsed: ParsedInput, n: int | None) -> int | None:
    """Return the n that was asked for, or else the first that a file has. Raise if a file has another."""
    if n is not None:
        n = as_whole_number(n, "`n`")
    for part in parsed.parts:
        if n is None:
            n = part.n
        elif part.n not in (None, n) and not parsed.may_be_cut:
            raise InputError(f"{place_prefix(part.source)}it has n = {part.n}, but n = {n} was asked for")
    return n


def _families_of(game_class: GameClass) -> Families:
    """Return the families that a SPEC may name. Costs have those of welfare."""
    if game_class.has_latencies:
        return LATENCY_FAMILIES
    return WELFARE_FAMILIES


def _validated_rows(item: Item, values: Array, n: int, parsed: ParsedInput, *, may_change_n: bool) -> Array:
    """Return an item's values as rows of n numbers. Raise for a wrong length or a wrong sign."""
    rows = np.atleast_2d(values)
    length = rows.shape[1]
    if length < n or (length > n and not parsed.may_be_cut):
        raise item.wrong_length_error(length, n, may_change_n=may_change_n)
    rows = rows[:, :n]

    for row in rows:
        if parsed.may_be_zero:
            requirement = "not be negative"
            bad_positions = np.flatnonzero(row < 0)
        else:
            requirement = "be positive"
            bad_positions = np.flatnonzero(row <= 0)
        if bad_positions.size > 0:
            j = bad_positions[0] + 1
            value = as_floats(row)[j - 1]
            message = f"{place_prefix(item.place)}{item.label}({j}) = {value:g} must {requirement}"
            if j == 1 and value == 0 and not item.is_rule:
                message += "; the values start at one agent, so leave out any value for j = 0"
            raise InputError(message)
    return rows


def _stack(
    parts: Sequence[LoadTables], groups: list[list[Item]], numbers_by_label: dict[str, Numbers]
) -> BasisRows:
    """Return the rows of all the items in one table. `groups` has the items of each part."""
    rows: list[Array] = []
    specs: list[str | None] = []
    count_by_part = []
    for group in groups:
        rows_before = len(rows)
        for item in group:
            spec = None
            if mechanisms.mechanism_name(item.value):  # it is given by a name, and not by values
                spec = item.value
            for row in numbers_by_label[item.label].values:
                rows.append(row)
                specs.append(spec)
        count_by_part.append(len(rows) - rows_before)

    rounded_in_the_input = any(part.rounded for part in parts)
    rounded_in_reading = any(numbers.rounded for numbers in numbers_by_label.values())
    return BasisRows(
        table=np.array(rows),
        rounded=rounded_in_the_input or rounded_in_reading,
        specs=tuple(specs),
        count_by_part=count_by_part,
    )


def _costs_of_latencies(t: Array) -> Array:
    """Return j t(j)."""
    j = all_loads(t.shape[1], is_exact(t))
    with np.errstate(over="ignore"):
        costs = t * j
    if not is_exact(costs) and not np.isfinite(costs).all():
        raise InputError("the cost j t(j) is outside the range of floating point")
    return costs


def _float_rows(part: LoadTables, symbol: str, n: int) -> Array:
    """Return a part's values of this symbol for the loads up to n, with one row for each basis."""
    values = values_of(ParsedInput((part,)), symbol)
    return np.atleast_2d(values)[:, :n]


def _is_sum_of(total: Array, positive_term: Array, other_term: Array) -> bool:
    """Return whether the three have one shape, and the first is the sum of the others up to rounding."""
    if not total.shape == positive_term.shape == other_term.shape:
        return False
    difference = np.abs(total - positive_term - other_term)
    return bool(np.all(difference <= _AGREEMENT * (positive_term + np.abs(total))))


def _stale_error(part: LoadTables, symbol: str, formula: str) -> InputError:
    prefix = place_prefix(part.place(symbol))
    return InputError(
        f"{prefix}the {KEY_BY_SYMBOL[symbol]} is not {formula}: delete the one that is outdated"
    )
