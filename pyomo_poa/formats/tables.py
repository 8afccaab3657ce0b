"""The one way in which text, or a DataFrame, becomes a table.

Text goes through four stages, and a DataFrame through the last two:

1. table_header.py finds the delimiter and the header. With no header, bare_numbers.py takes over.
2. table_body.py cuts the rest into columns of cells: with table_rows.py, or if it is large with pandas.
3. This module picks the columns that the reader's schema knows.
4. table_columns.py gives a column as names, or as numbers under the rules of decimal_marks.py.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formats.bare_numbers import parse_bare_numbers
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.decimal_marks import rejoin_decimals
from pyomo_poa.formats.foreign_tables import as_pandas, require_frame
from pyomo_poa.formats.frame_cells import frame_columns, row_labels
from pyomo_poa.formats.headings import (
    Schema,
    column_names,
    is_index_heading,
    is_remark_heading,
    normalise_heading,
)
from pyomo_poa.formats.table_body import TableBody, body_of_columns, body_of_rows, split_body
from pyomo_poa.formats.table_columns import ShortRow, Table
from pyomo_poa.formats.table_header import find_header, require_no_data_above
from pyomo_poa.formats.table_rows import split_rows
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

    title_rows = []
    rows = split_rows(text, header.delimiter)
    while (header_row := next(rows)).line < header.line:
        title_rows.append(header_row)
    headings = header_row.cells
    if header.delimiter == " " and headings[0] == "#":  # as numpy.savetxt writes a header
        headings = headings[1:]

    if len(header_row.cells) == 1:
        body = body_of_rows(rejoin_decimals(rows), width=1)
    else:
        body = split_body(text, header.delimiter, header_line=header.line, width=len(headings))
    require_no_data_above(header, title_rows)

    table = _pick_columns(
        headings, body, schema, expected, f"line {header.line}", allow_other_columns=allow_other_columns
    )
    body.warn_of_comment_marks()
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
    body = body_of_columns(frame_columns(frame), row_labels(labels))
    table = _pick_columns(
        headings, body, schema, expected, "row of headings", allow_other_columns=allow_other_columns
    )
    body.warn_of_comment_marks(row_noun="row")
    return replace(table, row_noun="row", delimiter="")


def _pick_columns(
    headings: Sequence[str],
    body: TableBody,
    schema: Schema,
    expected: str,
    header_place: str,
    *,
    allow_other_columns: bool,
) -> Table:
    """Return the columns that the schema knows, and pandas' index. Raise for data that would be dropped."""
    if len(body.lines) == 0:
        raise InputError("the table has no rows")
    if body.is_too_long.any():
        raise body.too_long_error(int(body.is_too_long.argmax()))

    columns: dict[str, Column] = {}
    short_rows = {}
    index: Iterable[Any] = ()
    names = column_names(headings, schema)
    for position, heading in enumerate(headings):
        name = names[position]
        cells = body.columns[position]
        if name in columns:
            raise InputError(f"{header_place}: the column {quoted(heading)} is repeated")
        if name is not None:
            columns[name] = cells
            ends_early = body.cell_counts <= position
            if ends_early.any():
                short_rows[name] = ShortRow(body.lines[ends_early.argmax()], heading)
        elif is_index_heading(heading) and not columns:  # pandas writes its index first
            if cells.is_filled().any():
                index = cells
        elif not allow_other_columns and not _may_be_dropped(heading, cells):
            raise InputError(f"{header_place}: unknown column {quoted(heading)}; expected {expected}")
    return Table(columns, body.lines, index=index, short_rows=short_rows)


def _may_be_dropped(heading: str, cells: Column) -> bool:
    """Return whether a column holds remarks or nothing at all, as one that a spreadsheet left behind."""
    if is_remark_heading(heading):
        return True
    return not heading and not cells.is_filled().any()
