"""The cells of a DataFrame as its CSV file would hold them, so that its dtypes do not change its reading."""

from typing import Any

import numpy as np

from pyomo_poa.formats.cell_arrays import object_array, text_array
from pyomo_poa.formats.column import Column
from pyomo_poa.theory.number_types import Array


def frame_columns(frame: Any) -> list[Column]:
    """Return the cells of each column. Text is trimmed, and a missing value is ""."""
    return [_column_cells(frame.iloc[:, position]) for position in range(frame.shape[1])]


def row_labels(index: Any) -> Array:
    """Return the labels of an index, each as a message shows it."""
    if isinstance(index.dtype, np.dtype) and index.dtype.kind == "i":
        return np.asarray(index)
    return object_array(list(index))


def widen_floats(values: Array) -> Array:
    """Return short floats as the decimals that they print as: a float32 9.1 is 9.1, and not 9.1000004.

    An array of any other dtype is returned as it is.
    """
    if _has_short_floats(values):
        return values.astype(str).astype(float)
    return values


def _has_short_floats(values: Array) -> bool:
    return values.dtype.kind == "f" and values.dtype.itemsize < np.dtype(float).itemsize


def _column_cells(column: Any) -> Column:
    if column.dtype.kind == "O":
        objects = np.asarray(column, object).tolist()
        if set(map(type, objects)) == {str}:
            return Column(text_array(list(map(str.strip, objects))))

    is_filled = column.notna().to_numpy()
    filled_column = column[is_filled]
    values = filled_column.to_numpy()  # with no gaps, a nullable or categorical column shows its true dtype
    has_numbers = values.dtype.kind in "iuf"
    if has_numbers and is_filled.all():
        return Column(widen_floats(values))

    cells = np.full(len(column), "", dtype=object)
    if has_numbers:
        cells[is_filled] = widen_floats(values)
    else:
        cells[is_filled] = np.fromiter(map(_plain_cell, filled_column.tolist()), dtype=object)
    return Column(cells.tolist())


def _plain_cell(cell: Any) -> Any:
    """Return text trimmed, and an array, as pyarrow makes of a list, as a list."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, np.ndarray):
        return widen_floats(cell).tolist()
    return cell
