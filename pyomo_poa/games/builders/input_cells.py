"""The cells of a game's table that hold a resource's welfare, mechanism, latency or toll."""

import re
import warnings
from collections.abc import Sequence
from numbers import Number
from typing import Any

from pyomo_poa.errors import InputWarning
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
        columns[key] = [_as_in_a_file(cell) for cell in table.columns[key]]
    columns["toll"] = [_toll_of(cell) for cell in columns["toll"]]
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
    doubtful_rows = [row for row, cell in enumerate(cells) if _may_be_one_number_or_two(cell)]
    if not doubtful_rows or not _may_have_decimal_commas(table, key):
        return
    row = doubtful_rows[0]
    one_number = cells[row].replace(",", ".")
    two_numbers = cells[row].replace(",", ", ")
    message = (
        f"{table.place(row)}: the {key} {quoted(cells[row])} is ambiguous, and was read as the values at the "
        f"loads 1 and 2; write {quoted(two_numbers)} to say so, or {quoted(one_number)} for one number"
    )
    warnings.warn(message, InputWarning, stacklevel=2)


def _may_be_one_number_or_two(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_ONE_NUMBER_OR_TWO.fullmatch(cell))


def _may_have_decimal_commas(table: Table, key: str) -> bool:
    """Return whether the values have decimal commas, or else whether nothing speaks against them."""
    values = table.columns["value"]
    if _any_text_has(",", values):
        return True
    has_decimal_points = _any_text_has(".", values) or _any_text_has(".", table.columns[key])
    return table.delimiter != "," and not has_decimal_points


def _any_text_has(mark: str, cells: Sequence[Any]) -> bool:
    return any(isinstance(cell, str) and mark in cell for cell in cells)
