"""The cells of a game's table that hold a resource's welfare, mechanism, latency or toll."""

import re
import warnings
from numbers import Number
from typing import Any

from pyomo_poa.errors import InputWarning
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.games.meanings import INPUT_KEYS
from pyomo_poa.support.messages import quoted

_ONE_NUMBER_OR_TWO = re.compile(r"[+-]?[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?")  # 2,5
_ZERO = re.compile(r"0(?:\.0+)?")


def read_input_columns(table: Table) -> dict[str, list[Any]]:
    """Return the column of each of the four inputs as `Game` takes it, with None for an empty cell."""
    columns = {}
    for key in INPUT_KEYS:
        _warn_of_decimal_comma(table, key)
        distinct = table.columns[key].distinct()
        cells = [_as_in_a_file(cell) for cell in distinct.cells]
        if key == "toll":
            cells = [_toll_of(cell) for cell in cells]
        columns[key] = distinct._replace(cells=cells).by_row()
    return columns


def _as_in_a_file(cell: Any) -> Any:
    """Return a DataFrame's number as its text, and None for an empty cell."""
    if isinstance(cell, Number):
        return str(cell)
    if isinstance(cell, str) and not cell:
        return None
    return cell


def _toll_of(cell: Any) -> Any:
    """Return the toll that a cell states. A lone 0 is no toll at any load."""
    if isinstance(cell, str) and _ZERO.fullmatch(cell):
        return "none"
    return cell


def _warn_of_decimal_comma(table: Table, key: str) -> None:
    """Warn of the first cell such as "2,5", which is read as two values but may be meant as 2.5."""
    cells = table.columns[key]
    doubtful_rows = (row for row in cells.rows_with(",") if _ONE_NUMBER_OR_TWO.fullmatch(cells[row]))
    row = next(doubtful_rows, None)
    if row is None or not _may_have_decimal_commas(table, key):
        return
    one_number = cells[row].replace(",", ".")
    two_numbers = cells[row].replace(",", ", ")
    message = (
        f"{table.place(row)}: the {key} {quoted(cells[row])} is ambiguous, and was read as the values at the "
        f"loads 1 and 2; write {quoted(two_numbers)} to say so, or {quoted(one_number)} for one number"
    )
    warnings.warn(message, InputWarning, stacklevel=2)


def _may_have_decimal_commas(table: Table, key: str) -> bool:
    """Return whether the values have decimal commas, or else whether nothing speaks against them."""
    values = table.columns["value"]
    if _any_text_has(",", values):
        return True
    has_decimal_points = _any_text_has(".", values) or _any_text_has(".", table.columns[key])
    return table.delimiter != "," and not has_decimal_points


def _any_text_has(mark: str, cells: Column) -> bool:
    return len(cells.rows_with(mark)) > 0
