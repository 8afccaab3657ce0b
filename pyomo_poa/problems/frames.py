"""pandas' Series and DataFrames, under the rules for a table in a file. Imports no pandas."""

import warnings
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.tables import frame_table, is_ignored, is_index, tidy
from pyomo_poa.problems.load_tables import EXPECTED, LoadTables, by_load, column_name, from_table
from pyomo_poa.support.messages import located
from pyomo_poa.theory.numbers import as_number

_NEVER_A_BASIS = ("f", "toll", "poa", "poaexact")


def from_frame(frame: Any, symbol: str) -> LoadTables:
    """One of our layouts, as in a file. Or, if the columns have other names, one `symbol` each."""
    for heading in frame.columns:
        if is_index(str(heading)) and frame.index.name is None and frame[heading].ndim == 1:
            frame = frame.set_index(heading).rename_axis(None)  # as read_csv gives back what to_csv wrote
            break
    kept = [at for at, heading in enumerate(frame.columns) if not is_ignored(str(heading))]
    names = [column_name(tidy(str(frame.columns[at]))) for at in kept]
    kinds = {name and name.removesuffix("_exact").rstrip("0123456789") for name in names} - {"j"}
    labelled = kinds & {*_NEVER_A_BASIS} and kinds & {"w", "t", "poa"}
    with located("the DataFrame"):
        if (
            labelled
            or (kinds and None not in kinds and kinds != {symbol})
            or any("_" in (n or "") for n in names)
        ):
            if "j" not in names and not _is_load(frame.index):
                _require_in_order(frame.index, "its rows")
            return from_table(frame_table(frame, column_name, EXPECTED))
        columns = [(name, frame.iloc[:, at]) for at, name in zip(kept, names, strict=True)]
        if kinds == {symbol}:  # w2 before w1 is still the second
            columns.sort(key=lambda pair: (len(pair[0] or ""), pair[0]))
        loads = [column for name, column in columns if name == "j"]
        if len(loads) > 1 or len(loads) == len(columns):
            raise InputError(f"expected {EXPECTED}")
        values = (c.set_axis(loads[0].rename("j")) if loads else c for name, c in columns if name != "j")
        return LoadTables({symbol: [series_values(column, symbol) for column in values]})


def series_values(series: Any, symbol: str) -> Any:
    """The values by load: by the index if that is called j, and else in order."""
    index, values = series.index, series.to_numpy()
    if not _is_load(index):
        _require_in_order(index, symbol)
        return values
    if index.dtype.kind in "iuf" and np.array_equal(np.sort(index), np.arange(1, len(index) + 1)):
        return values[np.argsort(index)]
    entries = [(j, value, f"the index j of {symbol}") for j, value in zip(index, values, strict=True)]
    with located(symbol):
        return by_load(symbol, [(j, as_number(value), place) for j, value, place in entries])


def _is_load(index: Any) -> bool:
    return index.name is not None and tidy(str(index.name)) == "j"


def _require_in_order(index: Any, what: str) -> None:
    """Rows are read as they stand. An index of numbers that says otherwise is not passed over in silence."""
    if index.dtype.kind in "iuf" and len(index):
        labels = index.to_numpy()
        if labels[0] not in (0, 1) or np.any(np.diff(labels) != 1):
            if np.array_equal(np.sort(labels), np.arange(1, len(labels) + 1)):
                raise InputError(f"the index of {what} is out of order: sort it, or name it 'j'")
            message = f"the index of {what} does not count the loads, so they were read in order as 1..n"
            warnings.warn(f"{message}; reset the index to say so", InputWarning, stacklevel=2)
