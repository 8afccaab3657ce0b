"""From what a user gives to a validated Problem. Every verb, command, study and game comes through here."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.native.methods import DESIGN, EPSILON_DESIGN, solve_certified
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.load_tables import KEYS, LoadTables
from pyomo_poa.problems.parsed_input import ParsedInput, parse_input
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import located, place_prefix, unknown_name_error
from pyomo_poa.theory import bases, mechanisms
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import (
    Array,
    all_loads,
    as_floats,
    as_fractions,
    as_vector,
    as_whole_number,
    is_exact,
)
from pyomo_poa.theory.problem import Problem, vector_if_single

Admit = Callable[[int, int], None]  # takes n and the number of bases, and may refuse them
ProblemFactory = Callable[..., Problem]  # takes the options of `make_problem`

PAYOFFS = {"w": "f", "c": "f", "t": "toll"}  # the symbol of the payoff for each kind of basis


class _Item(NamedTuple):
    """One basis or one mechanism, or a SPEC for several."""

    value: Any
    label: str  # such as w or f2
    place: str  # where it stands in a file


def make_problem(
    basis: Any,
    payoff: Any = None,
    n: int | None = None,
    exact: bool = False,
    kind: str | None = "w",
    *,
    designs: bool = False,
    admit: Admit | None = None,
    behaviour: Behaviour = ORDINARY,
) -> Problem:
    """Bases of one `kind`, w, c or t, under the mechanism or toll `payoff`, or else under their own.

    With no kind, it is that which the input states, or w. One who `designs` needs no payoff.
    `admit` runs before any work.
    """
    stated = parse_input(basis, kind or "w")
    kind = kind or basis_symbol_of(stated.parts[0])
    parts = [_as_kind(part, kind, n, exact) for part in stated.parts]
    n = _agents(parts, n, stated.may_be_cut)
    items = _items(parts, kind)
    listed = [None if _is_rule(item.value) else _values(item, exact) for group in items for item in group]
    n = n or next((len(values) for values, _ in filter(None, listed)), None)
    if n is not None:
        bases.require_size(len(listed), n)
        if admit is not None:
            admit(n, len(listed))
    ready = iter(listed)
    found = [[_basis(item, next(ready), n, kind, exact, stated) for item in group] for group in items]
    table = np.array([row for group in found for rows, _ in group for row in rows])
    rounded = any(part.rounded for part in parts) or any(flag for group in found for _, flag in group)
    specs = (
        item.value if mechanisms.mechanism_name(item.value) else None for group in items for item in group
    )
    sizes = (len(rows) for group in found for rows, _ in group)
    names = tuple(spec for spec, size in zip(specs, sizes, strict=True) for _ in range(size))
    epsilon = behaviour.epsilon if exact else float(behaviour.epsilon)
    problem = replace(
        _problem(table, kind, rounded), behaviour=behaviour._replace(epsilon=epsilon), names=names
    )
    counts = [sum(len(rows) for rows, _ in group) for group in found]
    if kind == "t":
        _require_consistent(parts, counts, problem)
    behaviour.concept.check_problem(problem)
    if designs:
        return problem

    symbol = PAYOFFS[kind]
    if payoff is None:
        chosen = _own_payoffs(parts, counts, symbol)
    else:
        payoff = parse_input(payoff, symbol)
        chosen = _given_payoffs(payoff, symbol, problem.bases)
    if chosen is None:
        return problem
    exactly = lambda: make_problem(stated, None, n, True, kind, designs=True, behaviour=behaviour)  # noqa: E731
    problem = _with_payoffs(problem, chosen, symbol, exactly)
    behaviour.concept.check_problem(problem)
    return problem


def problem_factory(basis: Any, payoff: Any, n: int | None, kind: str | None = "w") -> ProblemFactory:
    """`make_problem`, ready to run in floats and again in fractions. Each input is read once."""
    stated = parse_input(basis, kind or "w")
    symbol = PAYOFFS[kind or basis_symbol_of(stated.parts[0])]
    return partial(
        make_problem, stated, None if payoff is None else parse_input(payoff, symbol), n, kind=kind
    )


def cuttable(basis: Any, symbol: str = "w", *, zeros: bool = False) -> ParsedInput:
    """A basis that may be longer than n, as that of a game or a sweep may. A game's may have `zeros` too."""
    return replace(parse_input(basis, symbol), may_be_cut=True, may_be_zero=zeros)


def items_of(given: Any, symbol: str, n: int | None = None) -> list[Any]:
    """Return each basis or mechanism in a form to compare and to send: a SPEC, a name, or floats.

    A function becomes floats too, if n is known.
    """
    stated = parse_input(given, symbol)
    if symbol in PAYOFFS:
        for part in stated.parts:
            _as_kind(part, symbol, n=None, exact=False)  # refuses a basis of another kind

    items = []
    for item in _payoff_items(stated, symbol):
        can_be_called = callable(item.value) and n is not None
        if _is_rule(item.value) and not can_be_called:
            items.append(item.value)
        else:
            values, _ = _row(item, listed=None, n=n, families={}, exact=False)
            items.append(tuple(values.tolist()))
    return items


def one_item(given: Any, symbol: str, n: int | None = None) -> Any:
    """Return the only one of `items_of`."""
    items = items_of(given, symbol, n)
    if len(items) > 1:
        raise InputError(f"expected one {KEYS[symbol]} for a game, but {len(items)} were given")
    return items[0]


@documented
def congestion_problem(
    latency: Values, toll: Values | None = None, n: int | None = None, exact: bool = False
) -> Problem:
    """Latencies and tolls as a Problem, for `build_model`. A resource costs j t(j).

    Examples
    --------
    >>> poa.congestion_problem("polynomial:1", n=3).w.tolist()
    [[1.0, 2.0, 3.0], [1.0, 4.0, 9.0]]
    """
    return make_problem(latency, toll, n, exact, "t")


def values_of(given: Any, symbol: str, n: int | None = None, exact: bool = False) -> Array:
    """The numbers of an input that is no basis, or need not be positive. One row for each basis."""
    items = _payoff_items(parse_input(given, symbol), symbol)
    rows = [_row(item, None, n, bases.WELFARE, exact)[0] for item in items]
    if len({row.shape for row in rows}) > 1:
        raise InputError(f"the lengths of the {KEYS[symbol]} differ between bases")
    return vector_if_single(np.array(rows))


def basis_symbol_of(part: LoadTables) -> str:
    """w, c or t. A saved toll result holds the cost and the mechanism too."""
    symbols = part.values.keys()
    if "t" in symbols and "w" not in symbols and ("f" not in symbols or "toll" in symbols):
        return "t"
    if symbols - {"f"} not in ({"w"}, {"c"}):
        found = ", ".join(KEYS[symbol] for symbol in symbols) or "none of these"
        raise InputError(
            f"{place_prefix(part.source)}expected welfare or cost with any mechanism, or latency with any tolls; "
            f"found {found}"
        )
    return "w" if "w" in symbols else "c"


def _as_kind(part: LoadTables, kind: str, n: int | None, exact: bool) -> LoadTables:
    found = basis_symbol_of(part)
    if (found, kind) == ("t", "c"):
        return parse_input(make_problem(ParsedInput((part,)), None, n, exact, "t"), "c").parts[0]
    if found == kind:
        return part
    if kind == "t":
        raise InputError(
            f"{place_prefix(part.source)}expected latencies (the column t), not a welfare or cost basis"
        )
    hint = "; see `evaluate_tolls`, `design_tolls`, or evaluate_costs and design_costs" * (kind == "w")
    raise InputError(
        f"{place_prefix(part.source)}expected a {KEYS[kind]} problem, not a {KEYS[found]} one{hint}"
    )


def _agents(parts: list[LoadTables], n: int | None, may_be_cut: bool) -> int | None:
    n = None if n is None else as_whole_number(n, "`n`")
    for part in parts:
        if n is not None and part.n not in (None, n) and not may_be_cut:
            raise InputError(f"{place_prefix(part.source)}it has n = {part.n}, but n = {n} was asked for")
        n = n or part.n
    return n


def _items(parts: list[LoadTables], symbol: str) -> list[list[_Item]]:
    several, numbers = sum(len(part.values.get(symbol, ())) for part in parts) > 1, iter(range(1, 2**62))
    return [
        [
            _Item(value, f"{symbol}{next(numbers) if several else ''}", part.place(symbol))
            for value in part.values.get(symbol, ())
        ]
        for part in parts
    ]


def _is_rule(value: Any) -> bool:
    """Whether it gives values for any n."""
    return callable(value) or (isinstance(value, str) and not bases.is_values(value))


def _values(item: _Item, exact: bool) -> tuple[Array, bool]:
    with located(item.place):
        return as_vector(
            item.value.split(",") if isinstance(item.value, str) else item.value, item.label, exact
        )


def _called(item: _Item, n: int) -> Iterator[Any]:
    for j in range(1, n + 1):
        try:
            yield item.value(j)
        except Exception as error:
            raise InputError(f"{item.label}({j}): the function raised {error!r}") from error


def _row(
    item: _Item, listed: tuple[Array, bool] | None, n: int | None, families: bases.Families, exact: bool
) -> tuple[Array, bool]:
    """The values of an item, and whether fractions stand for rounded floats there."""
    if not _is_rule(item.value):
        return listed or _values(item, exact)
    if callable(item.value):
        if n is None:
            raise InputError(f"a function of j needs `n`, the number of agents, to give {item.label}")
        return _values(item._replace(value=list(_called(item, n))), exact)
    with located(item.place):
        values = bases.from_spec(item.value, n, families, exact)
    return (as_fractions(values), True) if exact and not is_exact(values) else (values, False)


def _basis(
    item: _Item, listed: tuple[Array, bool] | None, n: int | None, kind: str, exact: bool, stated: ParsedInput
) -> tuple[Array, bool]:
    values, rounded = _row(item, listed, n, bases.LATENCY if kind == "t" else bases.WELFARE, exact)
    assert n is not None
    rows = np.atleast_2d(values)
    if rows.shape[1] < n or (rows.shape[1] > n and not stated.may_be_cut):
        raise _wrong_length(item, rows.shape[1], n)
    wanted = "not be negative" if stated.may_be_zero else "be positive"
    for row in rows[:, :n]:
        if (bad := np.flatnonzero(row < 0 if stated.may_be_zero else row <= 0)).size:
            raise InputError(
                f"{place_prefix(item.place)}{item.label}({bad[0] + 1}) = {as_floats(row)[bad[0]]:g} must {wanted}"
            )
    return rows[:, :n], rounded


def _wrong_length(item: _Item, count: int, n: int) -> InputError:
    return InputError(
        f"{place_prefix(item.place)}the lengths differ: {item.label} has {count} values, but n is {n}"
    )


def _problem(table: Array, kind: str, rounded: bool) -> Problem:
    if is_exact(table):
        bases.require_digits(bases.digits_of(table))
    if kind != "t":
        return Problem(table, sense=Sense.WELFARE if kind == "w" else Sense.COST, rounded=rounded)
    with np.errstate(over="ignore"):
        cost = table * all_loads(table.shape[1], is_exact(table))
    if not is_exact(cost) and not np.isfinite(cost).all():
        raise InputError("the cost j t(j) is outside the range of floating point")
    return Problem(cost, sense=Sense.COST, t=table, rounded=rounded)


def _require_consistent(parts: list[LoadTables], counts: list[int], problem: Problem) -> None:
    """Beside latencies, a cost or a mechanism must say the same as they do, or it would be dropped."""
    assert problem.t is not None
    for part, end, count in zip(parts, np.cumsum(counts), counts, strict=True):
        own, stated = slice(end - count, end), ParsedInput((part,))
        if "c" in part.values:
            _require_same(part, "c", "j t(j)", as_floats(problem.w[own]))
        if "f" in part.values:
            tolls = np.atleast_2d(values_of(stated, "toll"))[:, : problem.n]
            _require_same(part, "f", "t(j) + toll(j)", as_floats(problem.t[own]), tolls)


def _require_same(
    part: LoadTables, symbol: str, formula: str, table: Array, more: Array | None = None
) -> None:
    stated = np.atleast_2d(values_of(ParsedInput((part,)), symbol))[:, : table.shape[1]]
    fits = stated.shape == table.shape and (more is None or more.shape == table.shape)
    if not fits or not np.all(
        np.abs(stated - table - (0 if more is None else more)) <= 1e-9 * (table + abs(stated))
    ):
        raise InputError(
            f"{place_prefix(part.place(symbol))}the {KEYS[symbol]} is not {formula}: delete the stale one"
        )


def _payoff_items(stated: ParsedInput, symbol: str) -> list[_Item]:
    for part in stated.parts:
        if symbol not in part.values:
            raise InputError(f"{place_prefix(part.source)}it has no {KEYS[symbol]} (the column {symbol})")
    return [item for group in _items(list(stated.parts), symbol) for item in group]


def _given_payoffs(stated: ParsedInput, symbol: str, count: int) -> list[_Item]:
    return _one_each(_payoff_items(stated, symbol), symbol, count)


def _own_payoffs(parts: list[LoadTables], counts: list[int], symbol: str) -> list[_Item] | None:
    """Latencies that come with no toll have none. Mechanisms are there for all bases, or for none."""
    groups, default = _items(parts, symbol), [_Item("none", symbol, "")] * (symbol == "toll")
    if not all(group or default for group in groups):
        return None
    return [
        i
        for group, count in zip(groups, counts, strict=True)
        for i in _one_each(group or default, symbol, count)
    ]


def _one_each(items: list[_Item], symbol: str, count: int) -> list[_Item]:
    """A name or a function serves every basis."""
    if len(items) == 1 and _is_rule(items[0].value):
        return items * count
    if len(items) != count:
        what = KEYS[symbol].removesuffix("s")
        raise InputError(
            f"{place_prefix(items[0].place)}the number of {what}s ({len(items)}) does not match "
            f"the number of bases ({count})"
        )
    return items


def _with_payoffs(
    problem: Problem, items: list[_Item], symbol: str, exactly: Callable[[], Problem]
) -> Problem:
    by_name = mechanisms.MECHANISMS if symbol == "f" else mechanisms.TOLLS
    names = [mechanisms.mechanism_name(item.value) for item in items]
    for name, item in zip(names, items, strict=True):
        if name is not None and name not in by_name:
            with located(item.place):
                raise unknown_name_error(
                    KEYS[symbol].removesuffix("s"), item.value, [*by_name, "or values, or a file"]
                )
    if mechanisms.OPTIMAL in names:  # what the verb `design` gives, in fractions where that turns to them
        problem = _designed(problem, exactly)
    named = {name: by_name[name](problem) for name in dict.fromkeys(names) if name is not None}
    rows, rounded = [], problem.rounded
    for k, (name, item) in enumerate(zip(names, items, strict=True)):
        row, stored = (named[name][k], False) if name else _row(item, None, problem.n, {}, problem.exact)
        if len(row) < problem.n:
            raise _wrong_length(item, len(row), problem.n)
        rows.append(row[: problem.n])
        rounded |= stored
    table = np.array(rows)
    if symbol == "f":
        return replace(problem, f=table, rounded=rounded)
    return replace(problem, f=problem.t + table, tolls=table, rounded=rounded)


def _designed(problem: Problem, exactly: Callable[[], Problem]) -> Problem:
    """A game's basis may be 0 at every load, and then needs no mechanism or toll."""
    if problem.w.all():
        return solve_certified(EPSILON_DESIGN if problem.tilt else DESIGN, problem, exactly).problem
    kept, f, tolls = problem.w.any(1), np.zeros_like(problem.w), np.zeros_like(problem.w)
    if not problem.w[kept].all():
        raise InputError(
            "a basis or latency with some zeros has no guarantee, and so nothing is optimal for it"
        )
    if kept.any():
        others = replace(problem, w=problem.w[kept], t=None if problem.t is None else problem.t[kept])
        found = solve_certified(DESIGN, others).problem.in_floats()
        f[kept], tolls[kept] = found.f, 0 if found.tolls is None else found.tolls
    return replace(problem, f=f, tolls=None if problem.t is None else tolls)
