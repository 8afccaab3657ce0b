"""Reading the node and item tables of a caching game."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.formats.tables import frame_table, parse_table
from pyomo_poa.formats.text import read_text
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array


class Sites(NamedTuple):
    """The nodes or the items: their names, and their columns of numbers."""

    names: list[str]
    columns: dict[str, Array]


def read_sites(source: Any, noun: str, defaults: Mapping[str, Any], encoding: str | None = None) -> Sites:
    """Read a file or a DataFrame of names, x, y and the keys of `defaults`.

    The noun, "node" or "item", heads the names. A column whose default is None is required.
    """
    number_columns = ["x", "y", *defaults]
    place: object = f"the {noun}s"
    if isinstance(source, str | os.PathLike):
        place = source

    with located(place):
        table = _read_table(source, noun, number_columns, encoding)
        required_columns = [column for column, default in defaults.items() if default is None]
        table.require(noun, "x", "y", *required_columns)
        names = table.names(noun)

        present_columns = [column for column in number_columns if column in table.columns]
        columns = dict(zip(present_columns, table.floats(*present_columns), strict=True))
        _require_distinct_names(table, noun, names)
        table.refuse_row_of_totals(noun, [numbers.tolist() for numbers in columns.values()])

        for column, default in defaults.items():
            if column not in columns:
                columns[column] = np.full(len(names), default, float)
            _require_in_range(table, column, columns[column])
    return Sites(names, columns)


def _read_table(source: Any, noun: str, number_columns: Sequence[str], encoding: str | None) -> Table:
    """Return the table. The names may also be under the heading "name"."""
    column_by_heading = {column: column for column in (noun, *number_columns)}
    column_by_heading["name"] = noun
    expected = f"the columns {', '.join([noun, *number_columns])}"
    if isinstance(source, str | os.PathLike):
        return parse_table(read_text(source, encoding), column_by_heading.get, expected)
    return frame_table(source, column_by_heading.get, expected)


def _require_distinct_names(table: Table, noun: str, names: Sequence[str]) -> None:
    seen = set()
    for row, name in enumerate(names):
        if name in seen:
            raise InputError(f"{table.place(row)}: the {noun} {quoted(name)} is repeated")
        seen.add(name)


def _require_in_range(table: Table, column: str, numbers: Array) -> None:
    """Raise at the first negative number, or the first capacity that is not whole."""
    is_valid = numbers >= 0
    expected = "at least 0"
    if column == "capacity":
        is_valid &= numbers % 1 == 0
        expected = "a whole number, at least 0"
    if not is_valid.all():
        row = int(np.argmin(is_valid))
        raise InputError(f"{table.place(row)}: the {column} must be {expected}, not {numbers[row]:g}")
