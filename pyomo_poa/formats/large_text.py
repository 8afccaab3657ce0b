"""Cutting a large text into columns with pandas' parser, where that gives the cells that `split_rows` does.

pandas only cuts: every cell stays text. It tells neither a row's line nor its number of cells, and it
passes over a misplaced quote. So a scan of the bytes comes first, which finds these three things.
"""

import codecs
import csv
import io
from typing import NamedTuple

import numpy as np

from pyomo_poa.formats import cell_arrays
from pyomo_poa.formats.cell_arrays import ENCODING_ERRORS
from pyomo_poa.theory.number_types import Array

_NEWLINE = ord("\n")
_QUOTE = ord('"')
_SCAN_BYTES = 2**18  # at a time, which stay in the processor's cache
_ROWS_PER_CHUNK = 2**16  # so that the table is not held twice
_MOST_CELLS_PER_BYTE = 2  # pandas fills every row up to the longest


class Records(NamedTuple):
    """Every row of a text, empty or not, in as many columns as the longest has. The cells are trimmed."""

    columns: list[Array]
    lines: Array  # in which each row ends, counting from 1
    cell_counts: Array


class _CellEnds(NamedTuple):
    positions: Array  # of the delimiter or the line end behind each cell
    ends_a_row: Array  # for each cell
    line_ends_a_row: Array  # for each line; inside quotes it does not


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
        del data  # as large as the file
        for position, cells in enumerate(columns):
            columns[position] = _trimmed(cells)
    return Records(columns, layout.lines, layout.cell_counts)


def _has_single_spaces(text: str, start: int) -> bool:
    """Return whether the only white space within lines is one space between two cells."""
    if not text.isascii() or text.startswith(" ", start) or text.endswith(" "):
        return False
    return all(text.find(spaces, start) < 0 for spaces in ("\t", "\v", "\f", "  ", " \n", "\n "))


def _find_layout(data: Array, delimiter: int) -> _Layout | None:
    """Return the shape of the rows, or None if a quote is irregular or a few rows are far too long."""
    cell_ends = _find_cell_ends(data, delimiter)
    if cell_ends is None:
        return None
    last_cells = np.flatnonzero(cell_ends.ends_a_row)
    cell_counts = np.diff(last_cells, prepend=-1)
    if len(cell_counts) * int(cell_counts.max()) > _MOST_CELLS_PER_BYTE * len(data):
        return None

    cell_widths = cell_ends.positions.copy()
    cell_widths[1:] -= cell_ends.positions[:-1]
    cell_widths[1:] -= 1
    lines = np.flatnonzero(cell_ends.line_ends_a_row) + 1
    return _Layout(lines, cell_counts, _column_widths(cell_widths, last_cells, cell_counts))


def _find_cell_ends(data: Array, delimiter: int) -> _CellEnds | None:
    """Return where the cells end, or None unless each quote starts a cell, ends one, or is doubled in one."""
    blocks = []
    is_quote_open = False
    for start in range(0, len(data), _SCAN_BYTES):
        block = data[start : start + _SCAN_BYTES]
        positions = np.flatnonzero(_is_mark(block, delimiter)) + start
        marks = data[positions]
        is_quote = marks == _QUOTE
        line_ends_a_row = np.ones(np.count_nonzero(marks == _NEWLINE), bool)
        if is_quote_open or is_quote.any():
            is_inside = np.logical_xor.accumulate(is_quote) ^ is_quote_open  # as an opening quote is
            if not _have_marks_outside(data, positions[is_quote], is_inside[is_quote], delimiter):
                return None
            is_quote_open ^= np.count_nonzero(is_quote) % 2 == 1
            line_ends_a_row = ~is_inside[marks == _NEWLINE]
            positions = positions[~(is_inside | is_quote)]
            marks = data[positions]
        # The limit on a file's size keeps a position within 32 bits.
        blocks.append(_CellEnds(positions.astype(np.int32), marks == _NEWLINE, line_ends_a_row))
    if is_quote_open:
        return None
    return _CellEnds(*map(np.concatenate, zip(*blocks, strict=True)))


def _is_mark(characters: Array, delimiter: int) -> Array:
    return np.asarray((characters == delimiter) | (characters == _NEWLINE) | (characters == _QUOTE))


def _have_marks_outside(data: Array, quotes: Array, is_opening: Array, delimiter: int) -> bool:
    """Return whether a delimiter, a line end or a quote stands on the outer side of each of these quotes."""
    neighbours = data[quotes + 1 - 2 * is_opening]  # before the first byte comes the last, which ends a line
    return bool(_is_mark(neighbours, delimiter).all())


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

    dtypes = dict(enumerate(map(cell_arrays.encoded_dtype, layout.widths)))
    columns = [np.empty(len(layout.lines), dtype) for dtype in dtypes.values()]
    file = io.BytesIO(data)
    file.seek(offset)
    row_count = 0
    try:
        for frame in pd.read_csv(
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
            chunksize=_ROWS_PER_CHUNK,
        ):
            for position, cells in frame.items():
                columns[position][row_count : row_count + len(frame)] = cells.to_numpy()
            row_count += len(frame)
    except ValueError:  # as when a long run of short rows overflows its buffer
        return None
    if row_count != len(layout.lines):
        return None
    return columns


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
