"""Cutting a large text into columns with pandas' parser, where that gives the cells that `split_rows` does.

pandas only cuts: every cell stays text. It tells neither a row's line nor its number of cells, and it
passes over a misplaced quote. So a scan of the bytes comes first, which finds these three things.
The text is taken in pieces of whole rows, several at a time.
"""

import codecs
import csv
import io
from typing import NamedTuple

import numpy as np

from pyomo_poa.formats import cell_arrays
from pyomo_poa.formats.cell_arrays import ENCODING_ERRORS
from pyomo_poa.formats.in_parallel import map_in_threads
from pyomo_poa.theory.number_types import Array

_NEWLINE = ord("\n")
_QUOTE = ord('"')
_SCAN_BYTES = 2**18  # at a time, which stay in the processor's cache
_PIECE_CHARACTERS = 2**21
_PIECE_CHARACTERS_PER_COLUMN = 2**15  # at least, since pandas takes some time for each column of a piece
_MOST_CELLS_PER_CHARACTER = 2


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
    if start >= len(text):
        return None
    first_line_end = _end_of_line(text, start)
    column_count = text.count(delimiter, start, first_line_end) + 1
    spans = _piece_spans(
        text, start, size=max(_PIECE_CHARACTERS, column_count * _PIECE_CHARACTERS_PER_COLUMN)
    )

    import pandas  # noqa: F401  # before the threads, which would all load it at once

    outcomes = map_in_threads(lambda span: _split_piece(text[span], delimiter), spans)
    pieces = [piece for piece in outcomes if piece is not None]
    if len(pieces) < len(spans):
        return None
    return _joined(pieces, character_count=len(text) - start)


def _piece_spans(text: str, start: int, size: int) -> list[slice]:
    """Return pieces of about this size. Each ends with a line, and has an even number of quotes if it can."""
    spans = []
    while start < len(text):
        end = _end_of_line(text, start + size)
        is_quote_open = text.find('"', start, end) >= 0 and text.count('"', start, end) % 2 == 1
        while is_quote_open and end < len(text):
            line_start = end
            end = _end_of_line(text, line_start)
            is_quote_open = text.count('"', line_start, end) % 2 == 0
        spans.append(slice(start, end))
        start = end
    return spans


def _end_of_line(text: str, position: int) -> int:
    """Return the position behind the line that holds this one."""
    return text.find("\n", position) + 1 or len(text)


def _split_piece(text: str, delimiter: str) -> Records | None:
    if delimiter == " " and not _has_single_spaces(text):
        return None
    data = text.encode("utf-8", ENCODING_ERRORS)
    if not data.endswith(b"\n"):
        data += b"\n"
    if data.startswith(codecs.BOM_UTF8):  # which pandas would drop
        return None

    layout = _find_layout(np.frombuffer(data, np.uint8), ord(delimiter))
    if layout is None or max(layout.widths) > csv.field_size_limit():
        return None
    columns = _parse(data, delimiter, layout)
    if columns is None:
        return None

    spaces = set(' \t\v\f"') - {delimiter}  # quotes may hold the delimiter, or a line's end
    if not text.isascii() or any(space in text for space in spaces):
        columns = [_trimmed(cells) for cells in columns]
    return Records(columns, layout.lines, layout.cell_counts)


def _joined(pieces: list[Records], character_count: int) -> Records | None:
    """Return the rows of all pieces, or None if a few are far longer than the rest."""
    cell_counts = np.concatenate([piece.cell_counts for piece in pieces])
    if _is_mostly_filling(cell_counts, character_count):
        return None
    lines = []
    lines_above = 0
    for piece in pieces:
        lines.append(lines_above + piece.lines)
        lines_above += piece.lines[-1]

    def join_column(position: int) -> Array:
        parts = []
        for piece in pieces:
            if position < len(piece.columns):
                parts.append(piece.columns[position])
            else:
                parts.append(cell_arrays.empty_cells(len(piece.lines)))
        return cell_arrays.concatenate(parts)

    columns = map_in_threads(join_column, range(cell_counts.max()))
    return Records(columns, np.concatenate(lines), cell_counts)


def _is_mostly_filling(cell_counts: Array, character_count: int) -> bool:
    """Return whether filling every row up to the longest would take far more room than the text."""
    return len(cell_counts) * int(cell_counts.max()) > _MOST_CELLS_PER_CHARACTER * character_count


def _has_single_spaces(text: str) -> bool:
    """Return whether the only white space within lines is one space between two cells."""
    if not text.isascii() or text.startswith(" ") or text.endswith(" "):
        return False
    return all(spaces not in text for spaces in ("\t", "\v", "\f", "  ", " \n", "\n "))


def _find_layout(data: Array, delimiter: int) -> _Layout | None:
    """Return the shape of the rows, or None if a quote is irregular or a few rows are far too long."""
    cell_ends = _find_cell_ends(data, delimiter)
    if cell_ends is None:
        return None
    last_cells = np.flatnonzero(cell_ends.ends_a_row)
    cell_counts = np.diff(last_cells, prepend=-1)
    if _is_mostly_filling(cell_counts, len(data)):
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


def _parse(data: bytes, delimiter: str, layout: _Layout) -> list[Array] | None:
    """Return the columns as pandas cuts them, or None if it fails."""
    import pandas as pd

    dtypes = dict(enumerate(map(cell_arrays.encoded_dtype, layout.widths)))
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=delimiter,
            engine="c",
            header=None,
            names=list(dtypes),
            index_col=False,
            dtype=dtypes,
            na_filter=False,
            skip_blank_lines=False,
            encoding_errors=ENCODING_ERRORS,
            low_memory=False,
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
