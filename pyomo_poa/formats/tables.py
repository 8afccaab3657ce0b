"""The one way in which text, or a DataFrame, becomes a table.

Text goes through four stages, and a DataFrame through the last two:

1. table_header.py finds the delimiter and the header. With no header, bare_numbers.py takes over.
2. table_rows.py cuts the text into rows of cells.
3. This module sorts the cells into the columns that the reader's schema knows.
4. table_columns.py gives a column as names, or as numbers under the rules of decimal_marks.py.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formats.bare_numbers import parse_bare_numbers
from pyomo_poa.formats.decimal_marks import rejoin_decimals
from pyomo_poa.formats.foreign_tables import as_pandas, require_frame
from pyomo_poa.formats.frame_cells import frame_cells
from pyomo_poa.formats.headings import (
    Schema,
    column_names,
    is_index_heading,
    is_remark_heading,
    normalise_heading,
)
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.formats.table_header import find_header, require_no_data_above
from pyomo_poa.formats.table_rows import TableRow, has_content, split_rows, warn_of_comment_marks
from pyomo_poa.support.messages import quoted


def parse_table(
    text: str,
    schema: Schema,
    expected: str,
    bare_column: str | None = None,
    *,
    allow_other_columns: bool = False,
) -> Table:
    """Return the table in a text, whatever its delimiter.

    `expected` describes the columns for a message. With no header, a row or a column of numbers becomes
    the `bare_column`. With `allow_other_columns`, columns that the schema does not know are left alone.
    """
    header = find_header(text, schema)
    if header is None:
        if bare_column is None:
            raise InputError(f"found no header; expected {expected}")
        return parse_bare_numbers(text, bare_column, expected)

    rows = list(split_rows(text, header.delimiter))
    title_rows = [row for row in rows if row.line < header.line]
    require_no_data_above(header, title_rows)

    header_row, *data_rows = rows[len(title_rows) :]
    if len(header_row.cells) == 1:
        data_rows = rejoin_decimals(data_rows)
    if header.delimiter == " " and header_row.cells[0] == "#":  # as numpy.savetxt writes a header
        header_row = TableRow(header_row.line, header_row.cells[1:])

    table = _sort_into_columns(
        header_row, data_rows, schema, expected, row_noun="line", allow_other_columns=allow_other_columns
    )
    return replace(table, delimiter=header.delimiter)


def frame_table(frame: Any, schema: Schema, expected: str, *, allow_other_columns: bool = False) -> Table:
    """Return a DataFrame as a table, under the rules of `parse_table`. A named index counts as a column."""
    frame = as_pandas(frame)
    require_frame(frame, expected)

    labels = frame.index
    index_columns = [
        name for name in labels.names if name is not None and schema(normalise_heading(str(name)))
    ]
    if index_columns:
        frame = frame.reset_index(index_columns, allow_duplicates=True)

    headings = [str(heading).strip() for heading in frame.columns]
    header_row = TableRow("of headings", headings)  # "row of headings: ..."
    data_rows = []
    for label, cells in zip(labels, frame_cells(frame), strict=True):
        if has_content(cells):
            data_rows.append(TableRow(label, cells))
    table = _sort_into_columns(
        header_row, data_rows, schema, expected, row_noun="row", allow_other_columns=allow_other_columns
    )
    return replace(table, delimiter="")


def _sort_into_columns(
    header_row: TableRow,
    data_rows: Sequence[TableRow],
    schema: Schema,
    expected: str,
    *,
    row_noun: str,
    allow_other_columns: bool,
) -> Table:
    """Return the columns that the schema knows, and pandas' index. Raise for data that would be dropped."""
    _require_rows_to_fit(data_rows, width=len(header_row.cells), row_noun=row_noun)
    header_place = f"{row_noun} {header_row.line}"

    columns: dict[str, list[Any]] = {}
    index: list[Any] = []
    names = column_names(header_row.cells, schema)
    for position, heading in enumerate(header_row.cells):
        name = names[position]
        cells = _cells_at(position, data_rows)
        if name in columns:
            raise InputError(f"{header_place}: the column {quoted(heading)} is repeated")
        if name is not None:
            columns[name] = cells
        elif is_index_heading(heading) and not columns:  # pandas writes its index first
            if has_content(cells):
                index = cells
        elif not allow_other_columns and not _may_be_dropped(heading, cells):
            raise InputError(f"{header_place}: unknown column {quoted(heading)}; expected {expected}")
    warn_of_comment_marks(data_rows, row_noun)
    return Table(columns, lines=[row.line for row in data_rows], row_noun=row_noun, index=index)


def _require_rows_to_fit(rows: Sequence[TableRow], width: int, row_noun: str) -> None:
    """Raise if there are no rows, or if a row has a filled cell beyond the last heading."""
    if not rows:
        raise InputError("the table has no rows")
    for line, cells in rows:
        if len(cells) > width and has_content(cells[width:]):
            raise InputError(f"{row_noun} {line}: {len(cells)} cells, but the header has {width}")


def _cells_at(position: int, rows: Sequence[TableRow]) -> list[Any]:
    """Return the cells of one column. A row that ends early has an empty cell there."""
    column = []
    for row in rows:
        if position < len(row.cells):
            column.append(row.cells[position])
        else:
            column.append("")
    return column


def _may_be_dropped(heading: str, cells: list[Any]) -> bool:
    """Return whether a column holds remarks or nothing at all, as one that a spreadsheet left behind."""
    if is_remark_heading(heading):
        return True
    return not heading and not has_content(cells)
