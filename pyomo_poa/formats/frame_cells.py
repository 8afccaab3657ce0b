"""The cells of a DataFrame as its CSV file would hold them, so that its dtypes do not change its reading."""

from typing import Any

import numpy as np

from pyomo_poa.theory.number_types import Array


def frame_cells(frame: Any) -> list[list[Any]]:
    """Return the cells of each row. Text is trimmed, and a missing value is ""."""
    cells = np.empty(frame.shape, dtype=object)
    for position in range(frame.shape[1]):
        cells[:, position] = _column_cells(frame.iloc[:, position])
    return cells.tolist()


def widen_floats(values: Array) -> Array:
    """Return short floats as the decimals that they print as: a float32 9.1 is 9.1, and not 9.1000004.

    An array of any other dtype is returned as it is.
    """
    if _has_short_floats(values):
        return values.astype(str).astype(float)
    return values


def _has_short_floats(values: Array) -> bool:
    return values.dtype.kind == "f" and values.dtype.itemsize < np.dtype(float).itemsize


def _column_cells(column: Any) -> Array:
    is_filled = column.notna().to_numpy()
    filled_column = column[is_filled]
    values = filled_column.to_numpy()  # with no gaps, a nullable or categorical column shows its true dtype

    cells = np.full(len(column), "", dtype=object)
    if values.dtype.kind in "iuf":
        cells[is_filled] = widen_floats(values)
    else:
        cells[is_filled] = np.fromiter(map(_plain_cell, filled_column.tolist()), dtype=object)
    return cells


def _plain_cell(cell: Any) -> Any:
    """Return text trimmed, and an array, as pyarrow makes of a list, as a list."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, np.ndarray):
        return widen_floats(cell).tolist()
    return cell
