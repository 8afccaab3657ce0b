"""The first stage of reading a table: cutting text into rows of cells, at a known delimiter."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted


class TableRow(NamedTuple):
    """The cells of one row, and where the row stands."""

    line: Any  # the number of its line in a file, or its label in a DataFrame
    cells: list[Any]


def split_rows(text: str, delimiter: str) -> Iterator[TableRow]:
    """Yield the rows that are not empty, with their cells trimmed. The delimiter " " is any white space."""
    # The csv module has a limit of its own, which must not refuse a number that we allow.
    csv.field_size_limit(max(csv.field_size_limit(), limits.DIGITS))
    if delimiter == " ":
        lines = _with_plain_spaces(io.StringIO(text))
    else:
        lines = _without_spaces_after_quotes(io.StringIO(text), delimiter)

    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for untrimmed_cells in reader:
            cells = [cell.strip() for cell in untrimmed_cells]
            if any(cells):
                yield TableRow(reader.line_num, cells)
    except csv.Error as error:
        raise InputError(
            f"line {reader.line_num}: a quote is misplaced, or the file is cut off ({error})"
        ) from None


def has_content(cells: Iterable[Any]) -> bool:
    """Return whether any cell is filled. In a DataFrame, a cell may be the number 0."""
    return any(cell != "" for cell in cells)


def warn_of_comment_marks(data_rows: Sequence[TableRow], row_noun: str = "line") -> None:
    """Warn if some rows of data start with #. They are read, since a name may start so too."""
    marked_rows = [row for row in data_rows if _may_be_commented_out(row.cells)]
    if len(marked_rows) in (0, len(data_rows)):  # nobody comments out every row
        return
    line, cells = marked_rows[0]
    message = f"{row_noun} {line}: the row that starts with {quoted(cells[0])} was read as data"
    if len(marked_rows) > 1:
        message += f", like all {len(marked_rows):,} rows that start with #"
    warnings.warn(f"{message}; to leave a row out, delete it", InputWarning, stacklevel=2)


def _may_be_commented_out(cells: Sequence[Any]) -> bool:
    first_cell = cells[0]
    return isinstance(first_cell, str) and first_cell.startswith("#") and has_content(cells[1:])


def _with_plain_spaces(lines: Iterable[str]) -> Iterator[str]:
    """Yield the lines trimmed, and with a space for each tab."""
    for line in lines:
        yield line.strip().replace("\t", " ") + "\n"


def _without_spaces_after_quotes(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    """Yield the lines with no padding behind a closing quote, which the csv module would refuse."""
    padding = re.compile(rf'(?<=[^"]") +(?={re.escape(delimiter)}|$)')
    for line in lines:
        if '" ' in line:
            yield padding.sub("", line)
        else:
            yield line
