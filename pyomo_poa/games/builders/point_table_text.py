"""Finding the delimiter and the header of a table whose headings are not known in advance."""

from contextlib import suppress
from itertools import islice, pairwise

from pyomo_poa.errors import InputError
from pyomo_poa.formats.decimal_marks import is_number_with_either_mark
from pyomo_poa.formats.table_body import TableBody, split_body
from pyomo_poa.formats.table_header import ROWS_TO_SEARCH
from pyomo_poa.formats.table_rows import TableRow, has_content, split_rows
from pyomo_poa.games.builders.distances import is_no_route_word

_DELIMITERS = (";", "\t", "|", ",")  # of equals the first, since a comma may also mark decimals


def split_point_table(text: str) -> tuple[TableRow, TableBody, str]:
    """Return the header, the rows below it, and the delimiter. Lines of title are passed over."""
    delimiter = _find_delimiter(text)
    for row, next_row in pairwise(split_rows(text, delimiter)):
        if _is_title(row, next_row):
            continue
        header = row
        if delimiter == " " and row.cells[0] == "#":  # as numpy.savetxt writes a header
            header = TableRow(row.line, row.cells[1:])
        body = split_body(text, delimiter, header_line=header.line, width=len(header.cells))
        return header, body, delimiter
    raise InputError("expected a header, and below it a row for each point, with its name and its numbers")


def _find_delimiter(text: str) -> str:
    """Return the delimiter that sets the most numbers apart. Names may hold spaces, so these come last."""
    counts = {delimiter: _count_data_cells(text, delimiter) for delimiter in _DELIMITERS}
    best_delimiter = max(_DELIMITERS, key=counts.__getitem__)
    if counts[best_delimiter] == 0:
        return " "
    return best_delimiter


def _count_data_cells(text: str, delimiter: str) -> int:
    count = 0
    with suppress(InputError):  # a misplaced quote ends the search with this delimiter only
        for row in islice(split_rows(text, delimiter), ROWS_TO_SEARCH):
            if len(row.cells) > 1:
                count += sum(map(_is_data, row.cells))
    return count


def _is_title(row: TableRow, next_row: TableRow) -> bool:
    """Return whether a row is one cell, or is a comment or a shorter line above a row of headings."""
    if not has_content(row.cells[1:]):
        return True
    next_headings = [cell for cell in next_row.cells[1:] if cell]
    if any(map(_is_data, next_headings)):
        return False
    if row.cells[0].startswith("#"):
        return bool(next_headings) or next_row.cells[0].startswith("#")
    return has_content(next_row.cells[len(row.cells) :])


def _is_data(cell: str) -> bool:
    return is_number_with_either_mark(cell) or is_no_route_word(cell) or cell.lower() in ("true", "false")
