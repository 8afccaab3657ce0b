"""A table with a row for each point, whose headings are not known in advance: a wide table, or values.

A DataFrame is laid out as `to_csv` would write it, with its index first. So both have one reading.
"""

import os
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.cell_arrays import cell_list, is_encoded
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.decimal_marks import is_number_with_either_mark
from pyomo_poa.formats.foreign_tables import require_frame
from pyomo_poa.formats.frame_cells import widen_floats
from pyomo_poa.formats.headings import ChosenHeadings, is_index_heading, is_remark_heading, normalise_heading
from pyomo_poa.formats.table_body import TableBody
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.formats.table_header import ROWS_TO_SEARCH
from pyomo_poa.formats.table_rows import TableRow
from pyomo_poa.formats.text import read_text
from pyomo_poa.games.builders.distances import as_printed, is_no_route_word, short_row_error
from pyomo_poa.games.builders.point_table_text import split_point_table
from pyomo_poa.games.builders.sites import listed, read_labels
from pyomo_poa.games.definition import Name
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array


@dataclass(frozen=True)
class PointTable:
    """The cells of each column, under the user's own headings. A column is known by its position."""

    headings: list[Any]
    columns: list[Array]  # those of a file hold text, as formats/cell_arrays.py describes
    lines: Sequence[Any]  # for each row, the number of its line in a file, or its label in a DataFrame
    is_file: bool = False
    delimiter: str = ","

    def find_column(self, heading: object) -> int | None:
        """Return the position of the column that the user means, or None if there is none."""
        matches = ChosenHeadings({"wanted": str(heading)}).column_names(list(map(str, self.headings)))
        if matches.count("wanted") > 1:
            raise InputError(f"the column {quoted(heading)} is repeated")
        if "wanted" not in matches:
            return None
        return matches.index("wanted")

    def require_column(self, heading: object) -> int:
        """Return the position of the column that the user means."""
        position = self.find_column(heading)
        if position is None:
            headings = [heading for heading in self.headings if heading != ""]
            raise InputError(f"the column {quoted(heading)} is missing; found {listed(headings)}")
        return position

    def find_point_column(self, value_column: int | None) -> int:
        """Return the first column, or the one behind it if pandas has only numbered the rows in the first."""
        last_index_column = None
        for position, column in enumerate(self.columns):
            is_left_empty = self.is_index_column(position) and not Column(column).is_filled().any()
            if position == value_column or is_left_empty:
                continue
            if holds_text(column):
                return position
            if self.is_index_column(position):
                last_index_column = position
            elif last_index_column is None:
                return position
            else:
                break
        if last_index_column is None:
            raise InputError("no column names the points")
        return last_index_column

    def is_index_column(self, position: int) -> bool:
        """Return whether a column has no heading, or one that pandas gives to an index."""
        if not self.is_file and position > 0 and self.is_called_index(position):  # as a site may be, too
            column = self.columns[position]
            return holds_text(column) or _holds_distinct_whole_numbers(column)
        return is_index_heading(str(self.headings[position]))

    def is_called_index(self, position: int) -> bool:
        """Return whether a column has the heading that `reset_index` gives."""
        return normalise_heading(str(self.headings[position])) == "index"

    def data_columns(self, point_column: int) -> list[int]:
        """Return the columns other than the points, an index, remarks in words, and empty ones."""
        positions: list[int] = []
        for position, heading in enumerate(self.headings):
            is_index_of_frame = position == 0 and not self.is_file
            if position == point_column or is_index_of_frame:
                continue
            column = self.columns[position]
            if position > point_column and self.is_called_index(position):
                positions.append(position)
            elif self.is_index_column(position):
                if position > point_column and not _has_only_gaps(column):
                    raise InputError(f"the column after {quoted(self.headings[position - 1])} has no heading")
            elif not is_remark_heading(str(heading)) or _holds_only_numbers(column):
                positions.append(position)
        return positions

    def points(self, point_column: int) -> list[Name]:
        """Return the name of each row's point."""
        table = self.as_table({"point": plain_cells(self.columns[point_column])})
        return read_labels(table, "point")

    def place(self, row: int) -> str:
        """Return where a row stands, such as "line 7"."""
        return self.as_table({}).place(row)

    def as_table(self, columns: dict[str, Column], headings: dict[str, str] | None = None) -> Table:
        """Return some cells of these rows as a Table, which reads names and numbers."""
        row_noun = "row"
        if self.is_file:
            row_noun = "line"
        return Table(columns, self.lines, row_noun, delimiter=self.delimiter, headings=headings or {})


def read_point_table(source: Any, encoding: str | None) -> PointTable:
    """Return the table in a file or a DataFrame."""
    if isinstance(source, str | os.PathLike):
        return _from_text(read_text(source, encoding))
    require_frame(source, expected="a row for each point")
    return _from_frame(source)


def place_of_source(source: object) -> object:
    """Return what a message calls a file or a DataFrame."""
    if isinstance(source, str | os.PathLike):
        return source
    return "the DataFrame"


def plain_cells(column: Array) -> Column:
    """Return a column whose cells are Python's own numbers and text, with "" for a gap."""
    if column.dtype.kind in "mM":
        return Column([str(cell) for cell in column])  # `tolist` would give nanoseconds, as if numbers
    if column.dtype.kind == "f":
        return Column(widen_floats(column)).replaced(np.isnan(column), "")
    if column.dtype.kind in "iu" or is_encoded(column):
        return Column(column)
    if column.dtype.kind == "O" and set(map(type, column)) != {str}:
        return Column([as_printed(cell) for cell in column])
    return Column(column.tolist())


def without_bytes(cells: Array) -> Array:
    """Return a user's array of bytes as one of objects, so that it does not pass for the text of a file."""
    if is_encoded(cells):
        return cells.astype(object)
    return cells


def frame_column(column: Any) -> Array:
    """Return a Series or an index as an array. Text is trimmed, and a gap in it is "", as in a file."""
    cells: Array = column.to_numpy()
    if cells.dtype.kind != "O":
        return without_bytes(cells)
    cell_types = set(map(type, cells))
    if cell_types == {float}:
        return cells.astype(float)
    if cell_types == {str}:
        return np.fromiter(map(str.strip, cells), object)

    cells = np.where(column.isna(), "", cells)
    for row, cell in enumerate(cells.tolist()):
        if isinstance(cell, str):
            cells[row] = cell.strip()
    return cells


def _from_text(text: str) -> PointTable:
    header, body, delimiter = split_point_table(text)
    _check_header(header)
    body.warn_of_comment_marks()
    _require_rows_to_fit(body, header.cells)
    columns = [column.array for column in body.columns]
    return PointTable(header.cells, columns, body.lines, is_file=True, delimiter=delimiter)


def _require_rows_to_fit(body: TableBody, headings: Sequence[str]) -> None:
    """Raise for the first row that goes on behind the last heading, or ends before a column of data."""
    data_positions = [position for position, heading in enumerate(headings) if _heads_data(heading)]
    is_unfit = body.is_too_long | (body.cell_counts <= max(data_positions, default=-1))
    if not is_unfit.any():
        return
    row = int(is_unfit.argmax())
    if body.is_too_long[row]:
        raise body.too_long_error(row)
    missing_headings = filter(_heads_data, headings[body.cell_counts[row] :])
    raise short_row_error(body.lines[row], next(missing_headings))


def _heads_data(heading: str) -> bool:
    return bool(heading) and not is_remark_heading(heading)


def _check_header(header: TableRow) -> None:
    """Raise or warn if the first row could be one of data, which would be lost."""
    corner, *headings = header.cells
    if is_index_heading(corner) or any(map(_is_text, headings)):
        return
    if is_number_with_either_mark(corner):
        raise InputError(
            f"line {header.line}: found no header; the first row names the columns, "
            "and the first column the points"
        )
    message = (
        f"line {header.line}: the numbers after {quoted(corner)} were read as headings, not as data; "
        "if that is right, leave the first cell empty"
    )
    warnings.warn(message, InputWarning, stacklevel=2)


def _from_frame(frame: Any) -> PointTable:
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        raise InputError("each row and each column needs one name, not the several levels of a MultiIndex")
    if frame.empty:
        raise InputError("the matrix needs at least one point and one site")

    if _has_one_numeric_dtype(frame.dtypes.tolist()):  # which saves a Series for each of many sites
        columns = list(frame.to_numpy().T)
    else:
        frame = _without_blank_rows(frame)
        columns = [frame_column(column) for _, column in frame.items()]
    index_heading = frame.index.name
    if index_heading is None:
        index_heading = ""
    headings = [index_heading, *plain_cells(frame_column(frame.columns))]
    columns = [frame_column(frame.index), *columns]
    _warn_of_marked_names(columns, frame.index)
    return PointTable(headings, columns, lines=frame.index)


def _warn_of_marked_names(columns: Sequence[Array], labels: Sequence[Any]) -> None:
    """Warn of rows that start with #, as for a file. Their names are in the index or the first column."""
    name_column = 1
    if holds_text(columns[0]):
        name_column = 0
    names = columns[name_column]
    if names.dtype.kind == "O" and "#" in "".join(map(str, names)):
        cells = [Column(column) for column in columns[name_column:]]
        cell_counts = np.full(len(labels), len(cells))
        body = TableBody(cells, list(labels), cell_counts, is_too_long=np.zeros(len(labels), bool))
        body.warn_of_comment_marks(row_noun="row")


def _has_one_numeric_dtype(dtypes: Collection[Any]) -> bool:
    dtype, *other_dtypes = set(dtypes)
    return not other_dtypes and isinstance(dtype, np.dtype) and dtype.kind in "biuf"


def _without_blank_rows(frame: Any) -> Any:
    """Drop the rows that a spreadsheet left empty. Where the index names the points, they are points."""
    has_names_in_column = frame.index.dtype.kind == "i" and holds_text(frame_column(frame.iloc[:, 0]))
    if has_names_in_column:
        return frame.dropna(how="all")
    return frame


def holds_text(column: Array) -> bool:
    """Return whether the first cells are mostly text. A slip among distances does not make them names."""
    if column.dtype.kind != "O" and not is_encoded(column):
        return False
    sample = [cell for cell in cell_list(column[:ROWS_TO_SEARCH]) if not is_no_route_word(cell)]
    return 2 * sum(map(_is_text, sample)) > len(sample)


def _has_only_gaps(column: Array) -> bool:
    if is_encoded(column):
        return all(map(is_no_route_word, Column(column).distinct().cells))
    return all(map(is_no_route_word, column))


def _holds_only_numbers(column: Array) -> bool:
    """Return whether a column has a number, and beside numbers only gaps."""
    cells = [cell for cell in plain_cells(column).distinct().cells if not is_no_route_word(cell)]
    return bool(cells) and not any(map(_is_text, cells))


def _holds_distinct_whole_numbers(column: Array) -> bool:
    return column.dtype.kind in "iu" and len(np.unique(column)) == len(column)


def _is_text(cell: object) -> bool:
    if not isinstance(cell, str) or cell.lower() in ("true", "false"):
        return False
    return not is_number_with_either_mark(cell) and not is_no_route_word(cell)
