"""The items of an input, each a basis or a payoff in whatever form it was given, and their numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.problems.input_class import require_game_class
from pyomo_poa.problems.parsed_input import ParsedInput, parse_input
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL, LoadTables
from pyomo_poa.support.messages import located, place_prefix
from pyomo_poa.theory.game_classes import GAME_CLASS_BY_SYMBOL
from pyomo_poa.theory.number_types import Array, as_fractions, is_exact
from pyomo_poa.theory.problem import vector_if_single
from pyomo_poa.theory.specs import WELFARE_FAMILIES, Families, from_spec, is_values
from pyomo_poa.theory.user_numbers import as_vector


class Numbers(NamedTuple):
    """The values of an item for j = 1, 2, ... A SPEC for several bases has one row for each."""

    values: Array
    rounded: bool  # the fractions stand for floats that were rounded before we saw them


class Item(NamedTuple):
    """One basis or one payoff, or a SPEC for several bases."""

    value: Any  # the values as a list or as text, a SPEC, a name, or a function of j
    label: str  # such as w or f2
    place: str  # where it stands in a file

    @property
    def is_rule(self) -> bool:
        """Whether it gives values for any n, as a SPEC, a name or a function does."""
        if isinstance(self.value, str):
            return not is_values(self.value)
        return callable(self.value)

    def numbers(self, *, exact: bool, n: int | None = None, families: Families | None = None) -> Numbers:
        """Return the values. A rule needs n, and a SPEC must name one of the `families`."""
        if not self.is_rule:
            return self._read_list(self.value, exact)
        if callable(self.value):
            return self._read_list(self._call_at_each_load(n), exact)

        with located(self.place):
            values = from_spec(self.value, n, families or {}, exact)
        if exact and not is_exact(values):
            return Numbers(as_fractions(values), rounded=True)
        return Numbers(values, rounded=False)

    def wrong_length_error(self, length: int, n: int, *, may_change_n: bool = False) -> InputError:
        """Return the error for a list that is not for n agents. With `may_change_n`, the user chose n."""
        advice = f"give one value for each j from 1 to {n}"
        if may_change_n:
            advice += f", or set `n` to {length}"
        return InputError(
            f"{place_prefix(self.place)}the lengths differ: {self.label} has {length} values, but n is {n}; "
            f"{advice}"
        )

    def _read_list(self, values: Any, exact: bool) -> Numbers:
        if isinstance(values, str):
            values = values.split(",")
        with located(self.place):
            vector, rounded = as_vector(values, self.label, exact)
        return Numbers(vector, rounded)

    def _call_at_each_load(self, n: int | None) -> list[Any]:
        if n is None:
            raise InputError(f"a function of j needs `n`, the number of agents, to give {self.label}")
        function = self.value
        values = []
        for j in range(1, n + 1):
            try:
                values.append(function(j))
            except Exception as error:
                raise InputError(f"{self.label}({j}): the function raised {error!r}") from error
        return values


def items_by_part(parts: Sequence[LoadTables], symbol: str) -> list[list[Item]]:
    """Return each part's items of this symbol. If there are several in all, their labels are numbered."""
    item_count = sum(len(part.values.get(symbol, ())) for part in parts)
    number = 0
    groups = []
    for part in parts:
        group = []
        for value in part.values.get(symbol, ()):
            number += 1
            label = symbol
            if item_count > 1:
                label = f"{symbol}{number}"
            group.append(Item(value, label, part.place(symbol)))
        groups.append(group)
    return groups


def required_items(parsed: ParsedInput, symbol: str) -> list[Item]:
    """Return all the items of this symbol. Raise if a part of the input has none."""
    items = []
    for part, group in zip(parsed.parts, items_by_part(parsed.parts, symbol), strict=True):
        if symbol not in part.values:
            key = KEY_BY_SYMBOL[symbol]
            raise InputError(f"{place_prefix(part.source)}it has no {key} (the column {symbol})")
        items.extend(group)
    return items


def values_of(user_input: Any, symbol: str, n: int | None = None, exact: bool = False) -> Array:
    """Return the numbers of an input that is no basis, or need not be positive: one row for each basis."""
    items = required_items(parse_input(user_input, symbol), symbol)
    rows = [item.numbers(exact=exact, n=n, families=WELFARE_FAMILIES).values for item in items]
    if len({row.shape for row in rows}) > 1:
        raise InputError(f"the lengths of the {KEY_BY_SYMBOL[symbol]} differ between bases")
    return vector_if_single(np.array(rows))


def plain_items(user_input: Any, symbol: str, n: int | None = None) -> list[Any]:
    """Return each basis or payoff in a form to compare and to send: a SPEC, a name, or a tuple of floats.

    A function becomes floats too, if n is known.
    """
    parsed = parse_input(user_input, symbol)
    if symbol in GAME_CLASS_BY_SYMBOL:
        for part in parsed.parts:
            require_game_class(part, GAME_CLASS_BY_SYMBOL[symbol])

    plain_forms = []
    for item in required_items(parsed, symbol):
        can_be_called = callable(item.value) and n is not None
        if item.is_rule and not can_be_called:
            plain_forms.append(item.value)
        else:
            values = item.numbers(exact=False, n=n).values
            plain_forms.append(tuple(values.tolist()))
    return plain_forms


def single_plain_item(user_input: Any, symbol: str, n: int | None = None) -> Any:
    """Return the only one of `plain_items`. Raise if there are several."""
    items = plain_items(user_input, symbol, n)
    if len(items) > 1:
        raise InputError(f"expected one {KEY_BY_SYMBOL[symbol]} for a game, but {len(items)} were given")
    return items[0]
