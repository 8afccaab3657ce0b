"""A problem, a mechanism or a toll from a table with one row for each load j."""

import re
import warnings
from collections.abc import Collection

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.problems.saved_numbers import EXACT_SUFFIX, decimals_to_floats, prefer_fractions
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL, LoadTables, order_by_load, symbol_of
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.user_numbers import as_number, is_number

EXPECTED_COLUMNS = (
    "the columns j (the number of agents) and w (the welfare), c (the cost) or t (the latency). "
    "A column f (the mechanism) or toll is optional. For several bases, number the columns, as w1 and w2"
)

_BEHAVIOUR_COLUMNS = ("concept", "epsilon")
_RESULT_COLUMNS = ("poa", "poaexact", *_BEHAVIOUR_COLUMNS)  # a saved result has these beside its problem

_SYMBOL_BY_KEY = {key: symbol for symbol, key in KEY_BY_SYMBOL.items()}
_SYMBOLS_AND_KEYS = "|".join([*_SYMBOL_BY_KEY, *KEY_BY_SYMBOL])
_HEADING = re.compile(rf"(?P<word>{_SYMBOLS_AND_KEYS})(?P<number>[1-9][0-9]{{0,6}}|)(?P<exact>exact)?")
_ROW_NUMBER = re.compile(r"[0-9]{1,9}")


def column_name(heading: str) -> str | None:
    """Return the name of the column with this normalised heading, if any: "welfare2exact" is w2_exact."""
    if heading == "j" or heading in _RESULT_COLUMNS:
        return heading
    match = _HEADING.fullmatch(heading)
    if match is None:
        return None
    symbol = _SYMBOL_BY_KEY.get(match["word"], match["word"])
    name = symbol + match["number"]
    if match["exact"]:
        return name + EXACT_SUFFIX
    return name


def from_table(table: Table) -> LoadTables:
    """Return what a table states. Its columns were named by `column_name`."""
    is_saved_result = "poa" in table.columns
    if not is_saved_result:
        for name in _BEHAVIOUR_COLUMNS:
            if name in table.columns:
                raise InputError(f"the column {name} is not part of a problem: remove it, and give `{name}`")

    columns = _columns_by_load(table)
    for name in list(columns):
        if name.endswith(EXACT_SUFFIX):  # fractions may stand alone, with no decimals beside them
            columns.setdefault(name.removesuffix(EXACT_SUFFIX), columns[name])

    tables = LoadTables()
    for symbol in KEY_BY_SYMBOL:
        rows = []
        for name in _names_in_order(symbol, columns):
            rows.append(prefer_fractions(name, columns[name], columns.get(name + EXACT_SUFFIX)))
        if is_saved_result:
            rows = decimals_to_floats(rows)
        if rows:
            tables.values[symbol] = rows
    return tables


def _columns_by_load(table: Table) -> dict[str, list[Number]]:
    """Return the numbers in each column of the problem, in the order of the loads 1..n."""
    names = [name for name in table.columns if name not in _RESULT_COLUMNS]
    numbers_by_name = dict(zip(names, table.numbers(*names, optional=True), strict=True))
    if "j" in numbers_by_name:
        loads = numbers_by_name.pop("j")
        if None in loads:
            raise InputError(f"{table.place(loads.index(None))}: the cell in column j is empty")
    else:
        loads = _implied_loads(table)

    places = [table.place(row) for row in range(len(table.lines))]
    columns = {}
    for name, numbers in numbers_by_name.items():
        columns[name] = order_by_load(name, zip(loads, numbers, places, strict=True))
    return columns


def _implied_loads(table: Table) -> list[int]:
    """Return the loads of a table with no column j: its rows in order, unless pandas' index denies that."""
    row_count = len(table.lines)
    index = [int(cell) for cell in table.index if _ROW_NUMBER.fullmatch(cell)]
    if len(index) == row_count:
        _check_index(index)

    index_starts_at_zero = index[:1] == [0]
    if index_starts_at_zero and _first_row_is_zero(table):
        return list(range(row_count))
    return list(range(1, row_count + 1))


def _check_index(index: list[int]) -> None:
    """Raise if the index shows that rows were shuffled or dropped. Warn if it starts late."""
    start = index[0]
    if index != list(range(start, start + len(index))):
        raise InputError("the index column is out of order or has a gap, and there is no column j to go by")
    if start > 1:
        message = f"the index column starts at {start}, but the rows were read as the loads 1..n"
        warnings.warn(message, InputWarning, stacklevel=2)


def _first_row_is_zero(table: Table) -> bool:
    first_row = [cells[0] for cells in table.columns.values()]
    return all(is_number(cell) and as_number(cell) == 0 for cell in first_row)


def _names_in_order(symbol: str, names: Collection[str]) -> list[str]:
    """Return the names of this symbol's columns, one for each basis: w alone, or w1, w2 and so on."""
    present_names = [name for name in names if symbol_of(name) == symbol]
    if present_names == [symbol]:
        return present_names
    numbered_names = [f"{symbol}{k}" for k in range(1, len(present_names) + 1)]
    if set(present_names) != set(numbered_names):
        raise InputError(f"the columns {', '.join(present_names)} must be numbered 1, 2, ... with no gap")
    return numbered_names
