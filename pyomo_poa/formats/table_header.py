"""Finding the delimiter of a table, and its header, which may stand below some lines of title."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.formats.decimal_marks import is_number_with_either_mark
from pyomo_poa.formats.headings import Schema, normalise_heading
from pyomo_poa.formats.table_rows import TableRow, split_rows

ROWS_TO_SEARCH = 30  # a title is shorter than this

_DELIMITERS = (",", ";", "\t", "|", " ")  # in order of preference


class Header(NamedTuple):
    """A row that may be the header, when it is cut at this delimiter."""

    line: int
    delimiter: str
    known_headings: int
    unknown_headings: int


def find_header(text: str, schema: Schema) -> Header | None:
    """Return the row and the delimiter that fit the schema best, or None if no row names a column."""
    candidates: list[Header] = []
    for delimiter in _DELIMITERS:
        with suppress(InputError):  # a misplaced quote ends the search with this delimiter only
            _add_candidates(candidates, text, delimiter, schema)
    return max(candidates, key=_rank, default=None)


def require_no_data_above(header: Header, title_rows: Iterable[TableRow]) -> None:
    """Raise if a row above the header is at least half numbers, since such data would be dropped."""
    for line, cells in title_rows:
        is_comment = cells[0].startswith("#")
        numeric_cells = [cell for cell in cells if is_number_with_either_mark(cell)]
        filled_cells = [cell for cell in cells if cell]
        if 2 * len(numeric_cells) >= len(filled_cells) and not is_comment:
            raise InputError(
                f"line {line}: there are numbers above the header, which is in line {header.line}"
            )


def _add_candidates(candidates: list[Header], text: str, delimiter: str, schema: Schema) -> None:
    """Append each row above the data that names a column, when it is cut at this delimiter."""
    for line, cells in islice(split_rows(text, delimiter), ROWS_TO_SEARCH):
        headings = [cell for cell in cells if cell not in ("", "#")]
        is_numeric = bool(headings) and all(map(is_number_with_either_mark, headings))
        # The data start here. Only a lone number above any header may still be a title, such as a year.
        if is_numeric and (candidates or len(headings) > 1):
            return

        known_count = sum(schema(normalise_heading(heading)) is not None for heading in headings)
        unknown_count = len(headings) - known_count
        # Cut at spaces, a sentence may hold a column's name. So there every word must be one.
        may_be_a_sentence = delimiter == " " and unknown_count > 0
        if known_count > 0 and not may_be_a_sentence:
            candidates.append(Header(line, delimiter, known_count, unknown_count))
        if known_count > 1 and unknown_count == 0:
            return


def _rank(header: Header) -> tuple[int, ...]:
    """Return the key by which the best header is the greatest."""
    return (
        header.known_headings,
        -header.unknown_headings,
        header.line,  # of equals the later, since a title may be a column's name
        -_DELIMITERS.index(header.delimiter),
    )
