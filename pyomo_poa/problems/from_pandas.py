"""pandas' Series and DataFrames, under the rules for a table in a file. Imports no pandas."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.frame_cells import widen_floats
from pyomo_poa.formats.headings import is_index_heading, is_remark_heading, normalise_heading
from pyomo_poa.formats.tables import frame_table
from pyomo_poa.problems.from_table import EXPECTED_COLUMNS, column_name, from_table
from pyomo_poa.problems.saved_numbers import EXACT_SUFFIX
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL, LoadTables, order_by_load, symbol_of
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array, Number
from pyomo_poa.theory.user_numbers import as_number

_NEVER_A_BASIS = {"f", "toll", "poa", "poaexact"}
_SIGNS_OF_A_PROBLEM = {"w", "t", "poa"}
_NUMERIC_KINDS = "iuf"  # of NumPy: signed and unsigned integers, and floats


class _Column(NamedTuple):
    position: int
    name: str  # such as j or w2, or "" under a heading that means nothing to us


def from_frame(frame: Any, symbol: str) -> LoadTables:
    """Return what a DataFrame states: as a file would, or under other headings one `symbol` a column."""
    frame = _restore_index(frame)
    columns = _data_columns(frame)
    with located("the DataFrame"):
        if _has_layout_of_a_file(columns, symbol):
            tables = _read_as_a_file(frame, columns)
        else:
            tables = _read_each_column_as(symbol, frame, columns)
    _relabel_as(symbol, tables)
    return tables


def series_values(series: Any, symbol: str) -> Array | list[Number]:
    """Return the values of a Series by load: by its index if that is called j, and else in order."""
    index = series.index
    values = widen_floats(series.to_numpy())
    if not _is_called_j(index):
        _check_row_order(index, subject=symbol)
        return values
    if index.dtype.kind in _NUMERIC_KINDS and _holds_each_load_once(index):
        return values[np.argsort(index)]

    place = f"the index j of {symbol}"
    with located(symbol):
        entries = [(j, as_number(value), place) for j, value in zip(index, values, strict=True)]
        return order_by_load(symbol, entries)


def _restore_index(frame: Any) -> Any:
    """Return the frame with its index back in place, where `read_csv` made a column of it."""
    if frame.index.name is not None:
        return frame
    for heading in frame.columns:
        if not is_index_heading(str(heading)):
            continue
        is_repeated = frame[heading].ndim != 1
        if not is_repeated:
            return frame.set_index(heading).rename_axis(None)
    return frame


def _data_columns(frame: Any) -> list[_Column]:
    """Return all columns but those of remarks."""
    columns = []
    for position, heading in enumerate(map(str, frame.columns)):
        if not is_remark_heading(heading):
            name = column_name(normalise_heading(heading))
            columns.append(_Column(position, name or ""))
    return columns


def _symbols_of(columns: list[_Column]) -> set[str]:
    """Return the symbols of all columns but j, with "" for any other heading."""
    names = [column.name.removesuffix(EXACT_SUFFIX) for column in columns]
    return {symbol_of(name) for name in names if name != "j"}


def _has_layout_of_a_file(columns: list[_Column], symbol: str) -> bool:
    """Return whether the headings are meant as our symbols. A user may well call three bases a, b and c."""
    symbols = _symbols_of(columns)
    if symbols & _NEVER_A_BASIS and symbols & _SIGNS_OF_A_PROBLEM:
        return True
    if any(column.name.endswith(EXACT_SUFFIX) for column in columns):
        return True
    all_are_symbols = bool(symbols) and "" not in symbols
    return all_are_symbols and symbols != {symbol}


def _read_as_a_file(frame: Any, columns: list[_Column]) -> LoadTables:
    has_load_column = any(column.name == "j" for column in columns)
    if not has_load_column and not _is_called_j(frame.index):
        _check_row_order(frame.index, subject="its rows")
    return from_table(frame_table(frame, column_name, EXPECTED_COLUMNS))


def _read_each_column_as(symbol: str, frame: Any, columns: list[_Column]) -> LoadTables:
    """Return one basis, or one payoff, for each column but j."""
    load_columns = [column for column in columns if column.name == "j"]
    value_columns = [column for column in columns if column.name != "j"]
    if len(load_columns) > 1 or not value_columns:
        raise InputError(f"expected {EXPECTED_COLUMNS}")
    if _symbols_of(columns) == {symbol}:
        # Go by their numbers: w2 before w1 is still the second, and w10 follows w9.
        value_columns.sort(key=lambda column: (len(column.name), column.name))
    if not load_columns and not _is_called_j(frame.index):
        _warn_of_a_count_of_agents(symbol, frame, value_columns)

    rows = []
    for column in value_columns:
        series = frame.iloc[:, column.position]
        if load_columns:
            loads = frame.iloc[:, load_columns[0].position]
            series = series.set_axis(loads.rename("j"))
        rows.append(series_values(series, symbol))
    return LoadTables({symbol: rows})


def _warn_of_a_count_of_agents(symbol: str, frame: Any, columns: list[_Column]) -> None:
    """Warn if one of several columns under a user's own headings may be meant as the column j."""
    if len(columns) < 2:
        return
    for column in columns:
        values = frame.iloc[:, column.position]
        if not column.name and _looks_like_loads(values, may_skip=column is columns[0]):
            heading = quoted(frame.columns[column.position])
            message = (
                f"each column of the DataFrame was read as a separate {KEY_BY_SYMBOL[symbol]} {symbol}(j), "
                f"even {heading}. If that column counts the agents, rename it j. If not, name the columns "
                f"{symbol}1, {symbol}2 and so on to avoid this warning"
            )
            warnings.warn(message, InputWarning, stacklevel=2)
            return


def _looks_like_loads(column: Any, *, may_skip: bool) -> bool:
    """Return whether these are whole numbers that rise from 0 or 1: in steps of 1, unless they may skip."""
    if column.dtype.kind not in _NUMERIC_KINDS or len(column) < 2:
        return False
    values = column.to_numpy(dtype=float, na_value=np.nan)
    if values[0] not in (0, 1) or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    if may_skip:
        return bool(np.all((steps >= 1) & (steps % 1 == 0)))
    return bool(np.all(steps == 1))


def _relabel_as(symbol: str, tables: LoadTables) -> None:
    """Let columns that all have one other symbol serve for the symbol that is asked for, with a warning."""
    if len(tables.values) != 1 or symbol in tables.values:
        return
    (column_symbol,) = tables.values
    if {column_symbol, symbol} == {"t", "c"}:  # a cost is j t(j), so neither can stand for the other
        return
    message = (
        f"the columns named {column_symbol}, which stands for {KEY_BY_SYMBOL[column_symbol]}, "
        f"were read as the {KEY_BY_SYMBOL[symbol]}"
    )
    warnings.warn(message, InputWarning, stacklevel=2)
    tables.values = {symbol: tables.values[column_symbol]}


def _is_called_j(index: Any) -> bool:
    return index.name is not None and normalise_heading(str(index.name)) == "j"


def _holds_each_load_once(labels: Any) -> bool:
    return np.array_equal(np.sort(labels), np.arange(1, len(labels) + 1))


def _check_row_order(index: Any, subject: str) -> None:
    """Raise or warn if an index of numbers speaks against reading the rows in order, as the loads 1..n."""
    if index.dtype.kind not in _NUMERIC_KINDS or len(index) == 0:
        return
    labels = index.to_numpy()
    if labels[0] in (0, 1) and np.all(np.diff(labels) == 1):
        return
    if _holds_each_load_once(labels):
        raise InputError(f"the index of {subject} is out of order: sort it, or name it 'j'")
    message = f"the index of {subject} is not 1..n, so its rows were read in order as the loads 1..n"
    warnings.warn(f"{message}; reset the index to avoid this warning", InputWarning, stacklevel=2)
