"""A table with no header: one row or one column of numbers, perhaps under a title."""

import io
import re
import warnings
from typing import NamedTuple

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.decimal_marks import rejoin_decimals
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.formats.table_header import ROWS_TO_SEARCH
from pyomo_poa.formats.table_rows import TableRow, has_content, split_rows
from pyomo_poa.support.messages import quoted

_ASSIGNMENT = re.compile(  # w = [1, 2]; as in Python, MATLAB, Julia or R
    r"\A(?P<opening>\s*\w+ *(?:=|<-) *(?:c|[\w.]*array)?[\[(]+)(?P<values>[^\[\]()]*)[\])]+;?\s*\Z"
)
_ONLY_NUMBERS = re.compile(r'[\s,;"]*[+-]?\.?[0-9][0-9eE.,;/"\s+-]*$')
_DAMAGED_NUMBER = re.compile(r"[+-]?\.?[0-9]\S*$")  # 1.5x
_MISSING_NUMBER = re.compile(r"[+-]?(nan|inf|na|n/a|null)\b|#[a-z/0]+[!?]?$", re.IGNORECASE)  # NaN, #DIV/0!
_ENDS_IN_A_VALUE = re.compile(r"(?:[=:\[(,;\t]|<-)\s*[+-]?\.?[0-9][0-9eE./+-]*[\s,;\])]*$")  # w: 1
# A space follows the mark, or two words do. That leaves out a spreadsheet's errors, such as #N/A and #Error.
_COMMENT = re.compile(r"#(?:[ \t]+\S|[A-Za-z]+ +[A-Za-z]).*")
_YEAR = re.compile(r"[0-9]{4}")


class _Line(NamedTuple):
    number: int
    text: str


def parse_bare_numbers(text: str, column: str, expected: str) -> Table:
    """Return the numbers as a table of this one column. `expected` describes a header, for a message."""
    lines = _drop_title(_filled_lines(_without_assignment(text)))
    numbers_text = "\n".join(line.text for line in lines)
    delimiter = _find_delimiter(numbers_text)
    rows = []
    for position, cells in split_rows(numbers_text, delimiter):
        rows.append(TableRow(lines[position - 1].number, cells))
    if not rows:
        raise InputError(f"found neither a header nor numbers; expected {expected}")

    if _is_unnamed_series(rows):
        return _from_unnamed_series(rows[1:], column, delimiter)
    for row in rows:
        while not row.cells[-1]:  # a delimiter may end a line
            row.cells.pop()
    if len(rows) == 1:
        line, cells = rows[0]
        return Table({column: Column(cells)}, lines=[line] * len(cells), delimiter=delimiter)
    return _from_one_column(rows, column, delimiter, expected)


def _without_assignment(text: str) -> str:
    """Return only the values of a text such as `w = [1, 2];`. Each stays in its line, for messages."""
    assignment = _ASSIGNMENT.match(text)
    if assignment is None:
        return text
    return "\n" * assignment["opening"].count("\n") + assignment["values"]


def _filled_lines(text: str) -> list[_Line]:
    """Return the lines that hold more than punctuation, without comments or the brackets of a list."""
    lines = []
    for number, line in enumerate(io.StringIO(text), start=1):
        content = _without_comment(line)
        if content.strip(" \t\n,;[]"):
            lines.append(_Line(number, content.strip().strip("[]")))
    return lines


def _without_comment(line: str) -> str:
    """Return a line without a comment that follows its numbers, or that stands alone."""
    content = _COMMENT.sub("", line)
    unbracketed_content = content.strip().strip("[]")
    if not unbracketed_content or _ONLY_NUMBERS.match(unbracketed_content):
        return content
    return line


def _drop_title(lines: list[_Line]) -> list[_Line]:
    """Return the lines from the first that holds only numbers, or none if there is no such line."""
    for position, line in enumerate(lines[:ROWS_TO_SEARCH]):
        if _ONLY_NUMBERS.match(line.text):
            for title_line in lines[:position]:
                _check_title(title_line)
            return lines[position:]
    return []


def _check_title(line: _Line) -> None:
    """Raise if the line may be a value, since dropping it would shift every load. Otherwise warn."""
    subject = f"line {line.number}: {quoted(line.text)}"
    if _DAMAGED_NUMBER.match(line.text) or _MISSING_NUMBER.match(line.text):
        raise InputError(f"{subject} is not a finite number")
    if line.text.startswith(("#", "%")):  # a comment
        return
    if _ENDS_IN_A_VALUE.search(line.text) and not _YEAR.search(line.text):
        raise InputError(f"{subject} is neither a title nor a list of numbers")
    warnings.warn(f"{subject} was read as a title", InputWarning, stacklevel=2)


def _find_delimiter(text: str) -> str:
    for delimiter in (";", "\t", ","):  # beside either of the first two, a comma marks decimals
        if delimiter in text:
            return delimiter
    return " "


def _is_unnamed_series(rows: list[TableRow]) -> bool:
    """Return whether pandas wrote this: an index with no heading, and a column with the heading 0."""
    return rows[0].cells == ["", "0"] and all(len(row.cells) == 2 for row in rows)


def _from_unnamed_series(rows: list[TableRow], column: str, delimiter: str) -> Table:
    if not rows:
        raise InputError("the table has no rows")
    index = [row.cells[0] for row in rows]
    if not has_content(index):
        index = []
    values = [row.cells[1] for row in rows]
    return Table({column: Column(values)}, lines=[row.line for row in rows], delimiter=delimiter, index=index)


def _from_one_column(rows: list[TableRow], column: str, delimiter: str, expected: str) -> Table:
    # If some line has no comma, then the commas of the others mark decimals, and not a second column.
    if delimiter == "," and any(len(row.cells) == 1 for row in rows):
        rows = rejoin_decimals(rows)
    for line, cells in rows:
        if len(cells) > 1:
            raise InputError(f"line {line}: a table of several columns needs a header: {expected}")
    values = [row.cells[0] for row in rows]
    return Table({column: Column(values)}, lines=[row.line for row in rows], delimiter=delimiter)
