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
from pyomo_poa.support.messages import quoted, quoted_list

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
    title, lines = _split_title(_filled_lines(_without_assignment(text)))
    table = _table_of_numbers(lines, title, column, expected)
    for title_line in title:
        _check_title(title_line)
    return table


def _table_of_numbers(lines: list[_Line], title: list[_Line], column: str, expected: str) -> Table:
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

    # If some line has no comma, then the commas of the others mark decimals, and not a second column.
    if delimiter == "," and any(len(row.cells) == 1 for row in rows):
        rows = rejoin_decimals(rows)
    for row in rows:
        if len(row.cells) > 1:
            raise _several_columns_error(row, title, delimiter, expected)
    values = [row.cells[0] for row in rows]
    return Table({column: Column(values)}, lines=[row.line for row in rows], delimiter=delimiter)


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


def _split_title(lines: list[_Line]) -> tuple[list[_Line], list[_Line]]:
    """Return the lines above the first that holds only numbers, and the rest. With no such line, none."""
    for position, line in enumerate(lines[:ROWS_TO_SEARCH]):
        if _ONLY_NUMBERS.match(line.text):
            return lines[:position], lines[position:]
    return [], []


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


def _several_columns_error(row: TableRow, title: list[_Line], delimiter: str, expected: str) -> InputError:
    """Return the error for a row of several numbers. The last line of the title may be the user's header."""
    if title:
        header = title[-1]
        headings = _headings_in(header, delimiter)
        if len(headings) >= len(row.cells):
            listing = quoted_list(headings)
            return InputError(
                f"line {header.number}: unknown headings {listing}; rename them to give {expected}"
            )
    return InputError(f"line {row.line}: a table of several columns needs a header, with {expected}")


def _headings_in(line: _Line, delimiter: str) -> list[str]:
    """Return the filled cells of a line of the title, or none if it is a comment or ends in a value."""
    if line.text.startswith(("#", "%")) or _ENDS_IN_A_VALUE.search(line.text):
        return []
    cells = [cell.strip(' "') for cell in line.text.split(delimiter)]
    return [cell for cell in cells if cell]
