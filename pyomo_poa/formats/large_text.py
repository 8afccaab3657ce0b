"""Cutting a large text into columns with pandas' parser, where that gives the cells that `split_rows` does.

pandas only cuts: every cell stays text. It tells neither a row's line nor its number of cells, and it
passes over a misplaced quote. So a scan of the bytes comes first, which finds these three things.
"""

import codecs
import csv
import io
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.formats import cell_arrays
from pyomo_poa.formats.cell_arrays import ENCODING_ERRORS
from pyomo_poa.theory.number_types import Array

_NEWLINE = ord("\n")
_QUOTE = ord('"')
_SCAN_BYTES = 2**18  # at a time, which stay in the processor's cache
_MOST_CELLS_PER_BYTE = 2  # pandas fills every row up to the longest


class Records(NamedTuple):
    """Every row of a text, empty or not, in as many columns as the longest has. The cells are trimmed."""

    columns: list[Array]
    lines: Array  # in which each row ends, counting from 1
    cell_counts: Array


class _Layout(NamedTuple):
    lines: Array
    cell_counts: Array
    widths: list[int]  # for each column, the bytes of its longest cell


def split_with_pandas(text: str, delimiter: str, start: int) -> Records | None:
    """Return the rows from this position on, or None if pandas might read them otherwise than we do."""
    if start >= len(text) or (delimiter == " " and not _has_single_spaces(text, start)):
        return None
    data = text.encode("utf-8", ENCODING_ERRORS)
    offset = len(text[:start].encode("utf-8", ENCODING_ERRORS))
    if not data.endswith(b"\n"):
        data += b"\n"
    if data.startswith(codecs.BOM_UTF8, offset):  # which pandas would drop
        return None

    layout = _find_layout(np.frombuffer(data, np.uint8, offset=offset), ord(delimiter))
    if layout is None or max(layout.widths) > csv.field_size_limit():
        return None
    columns = _parse(data, offset, delimiter, layout)
    if columns is None:
        return None

    spaces = set(' \t\v\f"') - {delimiter}  # quotes may hold the delimiter, or a line's end
    if not text.isascii() or any(text.find(space, start) >= 0 for space in spaces):
        columns = [_trimmed(cells) for cells in columns]
    return Records(columns, layout.lines, layout.cell_counts)


def _has_single_spaces(text: str, start: int) -> bool:
    """Return whether the only white space within lines is one space between two cells."""
    if not text.isascii() or text.startswith(" ", start) or text.endswith(" "):
        return False
    return all(text.find(spaces, start) < 0 for spaces in ("\t", "\v", "\f", "  ", " \n", "\n "))


def _find_layout(data: Array, delimiter: int) -> _Layout | None:
    """Return the shape of the rows, or None if a quote is irregular or a few rows are far too long."""
    cell_ends = _find_marks(data, delimiter)
    marks = data[cell_ends]
    line_of_row = np.arange(1, np.count_nonzero(marks == _NEWLINE) + 1)
    is_quote = marks == _QUOTE
    if is_quote.any():
        if not _quotes_enclose_cells(data, cell_ends[is_quote], delimiter):
            return None
        ends_a_cell = ~(np.logical_xor.accumulate(is_quote) | is_quote)
        line_of_row = line_of_row[ends_a_cell[marks == _NEWLINE]]
        cell_ends = cell_ends[ends_a_cell]
        marks = marks[ends_a_cell]

    last_cells = np.flatnonzero(marks == _NEWLINE)
    cell_counts = np.diff(last_cells, prepend=-1)
    if len(cell_counts) * int(cell_counts.max()) > _MOST_CELLS_PER_BYTE * len(data):
        return None
    cell_widths = cell_ends.copy()
    cell_widths[1:] -= cell_ends[:-1]
    cell_widths[1:] -= 1
    return _Layout(line_of_row, cell_counts, _column_widths(cell_widths, last_cells, cell_counts))


def _find_marks(data: Array, delimiter: int) -> Array:
    """Return the position of every delimiter, line end and quote. The limit on a file's size fits 32 bits."""
    positions = []
    for start in range(0, len(data), _SCAN_BYTES):
        block = data[start : start + _SCAN_BYTES]
        is_mark = (block == delimiter) | (block == _NEWLINE) | (block == _QUOTE)
        positions.append(np.flatnonzero(is_mark).astype(np.int32) + start)
    return np.concatenate(positions)


def _quotes_enclose_cells(data: Array, quotes: Array, delimiter: int) -> bool:
    """Return whether each quote starts a cell, ends one, or is doubled inside one."""
    if len(quotes) % 2 == 1:
        return False
    before_opening = data[quotes[0::2] - 1]  # before the first byte comes the last, which ends a line
    after_closing = data[quotes[1::2] + 1]
    neighbours = np.concatenate([before_opening, after_closing])
    return bool(((neighbours == delimiter) | (neighbours == _NEWLINE) | (neighbours == _QUOTE)).all())


def _column_widths(cell_widths: Array, last_cells: Array, cell_counts: Array) -> list[int]:
    """Return the greatest width in each column."""
    column_count = int(cell_counts.max())
    if cell_counts.min() == column_count:
        return [int(cell_widths[column::column_count].max()) for column in range(column_count)]
    first_cells = last_cells + 1 - cell_counts
    widths = []
    for column in range(column_count):
        cells = first_cells[cell_counts > column] + column
        widths.append(int(cell_widths[cells].max()))
    return widths


def _parse(data: bytes, offset: int, delimiter: str, layout: _Layout) -> list[Array] | None:
    """Return the columns as pandas cuts them, or None if it fails."""
    import pandas as pd

    dtypes: dict[int, Any] = dict(enumerate(map(cell_arrays.encoded_dtype, layout.widths)))
    file = io.BytesIO(data)
    file.seek(offset)
    try:
        frame = pd.read_csv(
            file,
            sep=delimiter,
            engine="c",
            header=None,
            names=list(dtypes),
            index_col=False,
            dtype=dtypes,
            na_filter=False,
            skip_blank_lines=False,
            encoding_errors=ENCODING_ERRORS,
        )
    except ValueError:  # as when a long run of short rows overflows its buffer
        return None
    if len(frame) != len(layout.lines):
        return None
    return [np.asarray(cells, dtypes[position]) for position, cells in frame.items()]


def _trimmed(cells: Array) -> Array:
    """Return the cells without the white space at their ends."""
    if cell_arrays.is_encoded(cells):
        characters = cell_arrays.byte_matrix(cells).view(np.int8)  # so that only ASCII is positive
        if characters.min() >= 0:
            has_spaces = np.count_nonzero(characters > ord(" ")) < np.count_nonzero(characters)
            if has_spaces:
                return np.char.strip(cells).astype(cells.dtype, copy=False)
            return cells
    distinct_cells, codes = cell_arrays.number_cells(cells)
    texts = [text.strip() for text in cell_arrays.cell_list(distinct_cells)]
    return np.asarray(cell_arrays.text_array(texts)[codes])
