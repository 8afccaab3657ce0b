"""The rows below a header, held by columns. Here alone do large and small texts take different ways."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats import cell_arrays
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.large_text import split_with_pandas
from pyomo_poa.formats.table_rows import TableRow, split_rows, start_of_line
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array

LEAST_CHARACTERS_FOR_PANDAS = 4_000_000  # a shorter text is cut in less time than pandas takes to load

_CELLS_PER_BATCH = 2**19  # which are Python objects at one time


class TableBody(NamedTuple):
    """The rows that are not empty. One that ends early has empty cells in the remaining columns."""

    columns: list[Column]  # one for each heading
    lines: Any  # for each row, the number of its line in a file, or its label in a DataFrame
    cell_counts: Array  # of each row, as it was written
    is_too_long: Array  # whether a row has a filled cell beyond the last heading

    def too_long_error(self, row: int) -> InputError:
        """Return the error for a line that has more cells than the header."""
        return InputError(
            f"line {self.lines[row]}: {self.cell_counts[row]} cells, but the header has {len(self.columns)}"
        )

    def warn_of_comment_marks(self, row_noun: str = "line") -> None:
        """Warn if some rows of data start with #. They are read, since a name may start so too."""
        first_column, *other_columns = self.columns
        is_marked = first_column.starts_with("#")
        if is_marked.any():
            is_marked &= self.is_too_long | _has_content(other_columns, len(self.lines))
        marked_count = int(is_marked.sum())
        if marked_count in (0, len(self.lines)):  # nobody comments out every row
            return
        row = int(np.argmax(is_marked))
        place = f"{row_noun} {self.lines[row]}"
        message = f"{place}: the row that starts with {quoted(first_column[row])} was read as data"
        if marked_count > 1:
            message += f", like all {marked_count:,} rows that start with #"
        warnings.warn(f"{message}; to leave a row out, delete it", InputWarning, stacklevel=2)


def split_body(text: str, delimiter: str, *, header_line: int, width: int) -> TableBody:
    """Return what `split_rows` finds below the header, which has `width` cells."""
    if len(text) >= LEAST_CHARACTERS_FOR_PANDAS:
        records = split_with_pandas(text, delimiter, start=start_of_line(text, header_line + 1))
        if records is not None:
            columns = [Column(cells) for cells in records.columns]
            return _without_empty_rows(columns, header_line + records.lines, records.cell_counts, width)
    return body_of_rows(split_rows(text, delimiter, first_line=header_line + 1), width)


def body_of_rows(rows: Iterable[TableRow], width: int) -> TableBody:
    """Return the rows of a text by columns."""
    rows = iter(rows)
    lines: list[int] = []
    cell_counts = []
    too_long_rows = []
    batches: list[list[Array]] = []
    while not batches or len(batches[-1][0]) > 0:
        batch_cells: list[str] = []
        for line, cells in islice(rows, _CELLS_PER_BATCH // width + 1):
            cell_counts.append(len(cells))
            if len(cells) != width:
                if any(cells[width:]):
                    too_long_rows.append(len(lines))
                cells = cells[:width] + [""] * (width - len(cells))
            lines.append(line)
            batch_cells += cells
        batches.append([cell_arrays.text_array(batch_cells[position::width]) for position in range(width)])

    columns = [Column(cell_arrays.concatenate(parts)) for parts in zip(*batches, strict=True)]
    is_too_long = np.zeros(len(lines), bool)
    is_too_long[too_long_rows] = True
    return TableBody(columns, np.array(lines, int), np.array(cell_counts, int), is_too_long)


def body_of_columns(columns: list[Column], labels: Array) -> TableBody:
    """Return the columns of a DataFrame, without the rows that are empty."""
    cell_counts = np.full(len(labels), len(columns))
    return _without_empty_rows(columns, labels, cell_counts, width=len(columns))


def _without_empty_rows(columns: list[Column], lines: Array, cell_counts: Array, width: int) -> TableBody:
    """Return the rows that have content, in exactly `width` columns."""
    is_too_long = _has_content(columns[width:], len(lines))
    columns = columns[:width]
    while len(columns) < width:
        columns.append(Column(cell_arrays.empty_cells(len(lines))))

    is_kept = is_too_long | _has_content(columns, len(lines))
    if is_kept.all():
        return TableBody(columns, lines, cell_counts, is_too_long)
    kept_columns = [column.select(is_kept) for column in columns]
    return TableBody(kept_columns, lines[is_kept], cell_counts[is_kept], is_too_long[is_kept])


def _has_content(columns: Iterable[Column], row_count: int) -> Array:
    """Return which rows have a filled cell in any of these columns."""
    has_content = np.zeros(row_count, bool)
    for column in columns:
        has_content |= column.is_filled()
        if has_content.all():
            break
    return has_content
