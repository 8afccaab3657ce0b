"""Decimal points and decimal commas. A table uses one of the two, and no thousands separators."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.table_rows import TableRow
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.user_numbers import is_number

Columns = Sequence[Column]

_LIKE_THOUSANDS = {
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}"),
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}"),
}


class _Cell(NamedTuple):
    row: int
    text: str


def has_decimal_commas(columns: Columns, delimiter: str, place_of_row: Callable[[int], str]) -> bool:
    """Return whether these columns mark decimals with a comma. Raise or warn where that is in doubt.

    "1,500" may be either 1.5 or 1500. Spreadsheets that write decimal commas part their cells with ";".
    """
    with_comma = next(_cells_with(",", columns), None)
    with_point = next(_cells_with(".", columns), None)
    if with_comma and with_point:
        raise InputError(
            f"{place_of_row(with_comma.row)} has {quoted(with_comma.text)} and "
            f"{place_of_row(with_point.row)} has {quoted(with_point.text)}: "
            "use one decimal mark, and no thousands separators"
        )
    if with_comma and delimiter != ";" and _may_mark_thousands(",", columns):
        raise InputError(
            f"{place_of_row(with_comma.row)}: the comma in {quoted(with_comma.text)} could mark decimals or "
            "thousands; write a decimal point, and no thousands separators"
        )
    if with_comma and _may_mark_thousands(",", columns):
        message = f"the comma in {quoted(with_comma.text)} was read as a decimal comma"
        warnings.warn(f"{place_of_row(with_comma.row)}: {message}", InputWarning, stacklevel=2)
    if with_point and delimiter == ";" and _may_mark_thousands(".", columns):
        message = f"the point in {quoted(with_point.text)} was read as a decimal point"
        warnings.warn(f"{place_of_row(with_point.row)}: {message}", InputWarning, stacklevel=2)
    return with_comma is not None


def is_number_with_either_mark(cell: str) -> bool:
    """Return whether the cell is a number, with a decimal point or a decimal comma."""
    return is_number(cell.replace(",", "."))


def rejoin_decimals(rows: Iterable[TableRow]) -> list[TableRow]:
    """Return the rows of a single column, with each number whole again that was cut at its decimal comma."""
    rejoined_rows = []
    for row in rows:
        if _is_one_number_cut_in_two(row.cells):
            rejoined_rows.append(TableRow(row.line, [",".join(row.cells)]))
        else:
            rejoined_rows.append(row)
    return rejoined_rows


def _is_one_number_cut_in_two(cells: list[str]) -> bool:
    if len(cells) != 2:
        return False
    whole_part, decimals = cells
    return "." not in whole_part and decimals[:1].isdigit() and is_number(f"{whole_part}.{decimals}")


def _cells_with(mark: str, columns: Columns) -> Iterator[_Cell]:
    """Yield the cells that are text and hold this mark, column by column."""
    for column in columns:
        for row in column.rows_with(mark):
            yield _Cell(row, column[row])


def _may_mark_thousands(mark: str, columns: Columns) -> bool:
    """Return whether every use of the mark could be a thousands separator."""
    return all(_LIKE_THOUSANDS[mark].fullmatch(cell.text) for cell in _cells_with(mark, columns))
