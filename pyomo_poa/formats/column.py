"""One column of a table, and the questions that readers ask of all its cells at once."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.formats import cell_arrays
from pyomo_poa.formats.cell_arrays import byte_matrix, cell_list, is_encoded
from pyomo_poa.formats.plain_decimals import parse_plain_decimals
from pyomo_poa.theory.number_types import Array

_CELLS_PER_STEP = 2**12  # of a loop over a column, which may stop early


class Distinct(NamedTuple):
    """The cells or names of a column in the order in which they first occur, and which each row has."""

    cells: list[Any]
    codes: Array  # for each row, a position in `cells`

    @classmethod
    def each(cls, cells: Sequence[Any]) -> Distinct:
        """Return rows that each have a cell of their own."""
        return cls(list(cells), np.arange(len(cells)))

    def at(self, row: int) -> Any:
        """Return the cell of a row."""
        return self.cells[self.codes[row]]

    def first_row(self, position: int) -> int:
        """Return the first row that has the cell at this position."""
        return int(np.argmax(self.codes == position))

    def by_row(self) -> list[Any]:
        """Return the cell of every row."""
        return cell_list(cell_arrays.object_array(self.cells)[self.codes])

    def merged(self) -> Distinct:
        """Return the same rows, with equal cells listed once."""
        cells, codes = cell_arrays.number_keys(self.cells)
        if len(cells) == len(self.cells):
            return self
        return Distinct(cells, codes[self.codes])


class Column:
    """A sequence of cells, held as cell_arrays.py describes. An empty cell is ""."""

    def __init__(self, cells: Array | Sequence[Any]) -> None:
        if isinstance(cells, np.ndarray):
            self.array = cells
        elif set(map(type, cells)) == {str}:
            self.array = cell_arrays.text_array(cells)
        else:
            self.array = cell_arrays.object_array(cells)

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, row: int) -> Any:
        return cell_list(self.array[[row]])[0]

    def __iter__(self) -> Iterator[Any]:
        for start in range(0, len(self), _CELLS_PER_STEP):
            yield from cell_list(self.array[start : start + _CELLS_PER_STEP])

    def select(self, rows: Array) -> Column:
        """Return the cells of some rows, which are given by position or as a mask."""
        return Column(self.array[rows])

    def distinct(self) -> Distinct:
        """Return the distinct cells, so that each is interpreted once. Those of mixed types may repeat."""
        cells, codes = cell_arrays.number_cells(self.array)
        return Distinct(cell_list(cells), codes)

    def cell_types(self) -> set[type]:
        """Return the types that the cells have."""
        if self.array.dtype.kind == "O":
            return set(map(type, self.array))
        return set(map(type, cell_list(self.array[:1])))

    def is_filled(self) -> Array:
        """Return which cells are not empty."""
        if is_encoded(self.array):
            return np.asarray(byte_matrix(self.array)[:, 0] != 0)
        if self.array.dtype.kind == "O":
            return np.asarray(self.array != "")
        return np.ones(len(self), bool)

    def starts_with(self, mark: str) -> Array:
        """Return which cells are text that starts with this ASCII character."""
        if is_encoded(self.array):
            return np.asarray(byte_matrix(self.array)[:, 0] == ord(mark))
        if str not in self.cell_types():
            return np.zeros(len(self), bool)
        return np.array([isinstance(cell, str) and cell.startswith(mark) for cell in self], bool)

    def rows_with(self, mark: str) -> list[int] | Array:
        """Return the rows whose cell is text that holds this ASCII character. A row may be listed twice."""
        if is_encoded(self.array):
            return np.flatnonzero(byte_matrix(self.array) == ord(mark)) // self.array.itemsize
        if self.array.dtype.kind != "O":
            return []
        return [row for row, cell in enumerate(self) if isinstance(cell, str) and mark in cell]

    def is_one_of(self, words: Collection[str]) -> Array:
        """Return which cells, as text in lower case, are among these words. No word starts with a digit."""
        rows = np.flatnonzero(self._may_be_a_word())
        candidates = self.select(rows).distinct()
        is_word = np.array([str(cell).lower() in words for cell in candidates.cells], bool)
        is_found = np.zeros(len(self), bool)
        is_found[rows] = is_word[candidates.codes]
        return is_found

    def replaced(self, is_replaced: Array, digit: str) -> Column:
        """Return the column with one digit, or with "", in place of some cells."""
        if not is_replaced.any():
            return self
        if is_encoded(self.array):
            cells = self.array.copy()
        else:
            cells = self.array.astype(object)
        cells[is_replaced] = digit
        return Column(cells)

    def plain_decimals(self, decimal_mark: str) -> Array:
        """Return the floats of the cells that need no check, such as 12.5, and NaN for all other cells."""
        if is_encoded(self.array):
            return parse_plain_decimals(self.array, decimal_mark)
        floats = np.full(len(self), np.nan)
        if self.array.dtype.kind in "iuf":
            np.copyto(floats, self.array, where=np.isfinite(self.array))
        return floats

    def _may_be_a_word(self) -> Array:
        """Return which cells are not plainly numbers."""
        if is_encoded(self.array):
            first_bytes = byte_matrix(self.array)[:, 0]
            return np.asarray((first_bytes < ord("0")) | (first_bytes > ord("9")))
        if self.array.dtype.kind in "iuf":
            return np.asarray(~np.isfinite(self.array))
        # Spelling out each of a million floats would be slow.
        return np.array([type(cell) is not float or not cell < np.inf for cell in self], bool)
