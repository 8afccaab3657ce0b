"""The first stage of reading a table: cutting text into rows of cells, at a known delimiter."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.support import limits

_BLOCK_CHARACTERS = 2**14


class TableRow(NamedTuple):
    """The cells of one row, and where the row stands."""

    line: int
    cells: list[str]


def split_rows(text: str, delimiter: str, first_line: int = 1) -> Iterator[TableRow]:
    """Yield the rows that are not empty, with their cells trimmed. The delimiter " " is any white space."""
    # The csv module has a limit of its own, which must not refuse a number that we allow.
    csv.field_size_limit(max(csv.field_size_limit(), limits.DIGITS))
    lines = _lines(text, start_of_line(text, first_line))
    if delimiter == " ":
        lines = _with_plain_spaces(lines)
    else:
        lines = _without_spaces_after_quotes(lines, delimiter)

    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    lines_above = first_line - 1
    try:
        for untrimmed_cells in reader:
            cells = list(map(str.strip, untrimmed_cells))
            if any(cells):
                yield TableRow(lines_above + reader.line_num, cells)
    except csv.Error as error:
        line = lines_above + reader.line_num
        raise InputError(f"line {line}: a quote is misplaced, or the file is cut off ({error})") from None


def has_content(cells: Iterable[Any]) -> bool:
    """Return whether any cell is filled. In a DataFrame, a cell may be the number 0."""
    return any(cell != "" for cell in cells)


def start_of_line(text: str, line: int) -> int:
    """Return the position at which a line starts, counting lines from 1."""
    return sum(map(len, islice(_lines(text, start=0), line - 1)))


def _lines(text: str, start: int) -> Iterator[str]:
    """Yield the lines from a position on. A look at the first few does not copy all of a large text."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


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
