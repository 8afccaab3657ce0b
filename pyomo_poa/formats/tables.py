"""The one way in which text, or a DataFrame, becomes a table."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any
from unicodedata import normalize

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.support import limits
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.numbers import as_number, is_number

Line = tuple[int, list[Any]]  # its number, and its cells
Schema = Callable[[str], str | None]  # from a tidied heading to the column's name, if we know it

_DELIMITERS = (",", ";", "\t", "|", " ")
_TITLE_ROWS = 30
_INDEX = re.compile(r"|index|unnamed:\d+(\.\d+)?")
_REMARKS = re.compile(r"(note|comment|remark|description)s?")
_ASSIGNED = re.compile(  # w = [1, 2]; as in Python, MATLAB, Julia or R
    r"\A(?P<name>\s*\w+ *(?:=|<-) *(?:c|[\w.]*array)?[\[(]+)(?P<values>[^\[\]()]*)[\])]+;?\s*\Z"
)
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}") for mark in ",."}


@dataclass(frozen=True)
class Table:
    """Cells by column, and where each row came from."""

    columns: dict[str, list[Any]]
    lines: Sequence[Any]
    unit: str = "line"
    delimiter: str = ","
    index: Sequence[Any] = ()  # the index column that pandas writes, if there is one
    headings: Mapping[str, str] = field(default_factory=dict)  # for messages, where the user chose them

    def heading(self, column: str) -> str:
        return self.headings.get(column, column)

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def require(self, *names: str) -> None:
        for name in names:
            if name not in self.columns:
                raise InputError(f"the column {name!r} is missing; found {', '.join(self.columns)}")

    def names(self, column: str, *, optional: bool = False) -> list[str]:
        """A column as text: 007 and NA are names."""
        cells = [
            f"{c:.0f}" if isinstance(c, float) and c.is_integer() else str(c) for c in self.columns[column]
        ]
        if not optional and "" in cells:
            raise InputError(
                f"{self.place(cells.index(''))}: the cell in column {self.heading(column)} is empty"
            )
        return self._unified(self.heading(column), cells)

    def _unified(self, column: str, cells: list[str]) -> list[str]:
        """Two encodings of one accent are one name. Names that only look alike stay apart, with a warning."""
        spelling: dict[str, str] = {}
        same = {cell: spelling.setdefault(normalize("NFC", cell), cell) for cell in dict.fromkeys(cells)}
        alike: dict[str, str] = {}
        for name in spelling.values():
            if (other := alike.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)) != name:
                message = f"{column} {quoted(name)} and {quoted(other)} were read as two different names"
                warnings.warn(f"{self.place(cells.index(name))}: {message}", InputWarning, stacklevel=2)
                break
        return [same[cell] for cell in cells]

    def numbers(self, *columns: str, optional: bool = False) -> list[list[Any]]:
        """Columns as exact numbers, under one decimal mark. With `optional`, an empty cell is None."""
        comma, parsed = self._has_decimal_commas(columns), []
        for column in columns:
            values: list[Any] = []
            try:
                for cell in self.columns[column]:
                    if cell == "" and not optional:
                        raise InputError("the cell is empty")
                    text = cell.replace(",", ".") if comma and isinstance(cell, str) else cell
                    values.append(None if cell == "" else as_number(text))
            except InputError as error:
                raise InputError(
                    f"{self.place(len(values))}, column {self.heading(column)}: {error}"
                ) from None
            parsed.append(values)
        return parsed

    def _has_decimal_commas(self, columns: Sequence[str]) -> bool:
        def marked(mark: str) -> Iterator[tuple[int, str]]:
            cells = (pair for column in columns for pair in enumerate(self.columns[column]))
            return ((row, cell) for row, cell in cells if isinstance(cell, str) and mark in cell)

        def may_be_thousands(mark: str) -> bool:
            return all(_THOUSANDS[mark].fullmatch(cell) for _, cell in marked(mark))

        comma, point = next(marked(","), None), next(marked("."), None)
        if comma and point:
            raise InputError(
                f"{self.place(comma[0])} has {quoted(comma[1])} and {self.place(point[0])} has "
                f"{quoted(point[1])}: use one decimal mark, and no thousands separators"
            )
        if comma and self.delimiter != ";" and may_be_thousands(","):
            raise InputError(
                f"{self.place(comma[0])}: the comma in {quoted(comma[1])} could mark decimals or "
                "thousands; write a decimal point, and no thousands separators"
            )
        if point and self.delimiter == ";" and may_be_thousands("."):
            message = f"{self.place(point[0])}: the point in {quoted(point[1])} was read as a decimal point"
            warnings.warn(message, InputWarning, stacklevel=2)
        return comma is not None


def parse_table(
    text: str, schema: Schema, expected: str, bare: str | None = None, *, others: bool = False
) -> Table:
    """Find the delimiter and the header. With no header, a row or column of numbers is the column `bare`.

    With `others`, columns that the schema does not know are left alone.
    """
    found = _find_header(text, schema)
    if found is not None:
        start, delimiter = found
        lines = list(_lines(text, delimiter))
        header, *rows = (line for line in lines if line[0] >= start)
        for number, cells in lines[: len(lines) - len(rows) - 1]:
            if 2 * sum(map(_is_numeric, cells)) >= sum(map(bool, cells)) and not cells[0].startswith("#"):
                raise InputError(
                    f"line {number}: there are numbers above the header, which is in line {start}"
                )
        if sum(map(bool, header[1])) == len(header[1]) == 1:
            rows = [(n, [",".join(c)] if _is_split_decimal(c) else c) for n, c in rows]
        return _assemble(header, rows, schema, expected, "line", delimiter, others)
    if bare is None:
        raise InputError(f"found no header; expected {expected}")
    return _bare(text, bare, expected)


def frame_table(frame: Any, schema: Schema, expected: str, *, others: bool = False) -> Table:
    """A DataFrame under the same rules. A named index counts as a column."""
    named = [name for name in frame.index.names if name is not None and schema(tidy(str(name)))]
    flat = frame.reset_index(named, allow_duplicates=True) if named else frame
    cells = flat.astype(object).where(flat.notna(), "").to_numpy().tolist()
    rows = [(label, row) for label, row in zip(frame.index, cells, strict=True) if any(c != "" for c in row)]
    return _assemble(
        ("of headings", list(map(str, flat.columns))), rows, schema, expected, "row", ",", others
    )


def _lines(text: str, delimiter: str) -> Iterator[Line]:
    """The rows that are not empty, with their cells trimmed."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.DIGITS))
    source: Any = io.StringIO(text)
    if delimiter == " ":
        source = (line.strip().replace("\t", " ") + "\n" for line in source)
    reader = csv.reader(
        _without_space_after_quotes(source, delimiter),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(
            f"line {reader.line_num}: a quote is misplaced, or the file is cut off ({error})"
        ) from None


def _without_space_after_quotes(lines: Iterator[str], delimiter: str) -> Iterator[str]:
    padding = re.compile(rf'(?<=[^"]") +(?={re.escape(delimiter)}|$)')
    return (padding.sub("", line) if '" ' in line and delimiter != " " else line for line in lines)


def tidy(heading: str) -> str:
    return re.sub(r"[\s_#%-]|\(j\)", "", heading.lower())


def is_index(heading: str) -> bool:
    """Whether this is the heading of the index that pandas writes."""
    return bool(_INDEX.fullmatch(tidy(heading)))


def is_ignored(heading: str) -> bool:
    return bool(_REMARKS.fullmatch(tidy(heading)))


def _is_numeric(cell: str) -> bool:
    return is_number(cell.replace(",", "."))


def _is_split_decimal(cells: list[str]) -> bool:
    """Whether a comma cut one number in two."""
    return len(cells) == 2 and "." not in cells[0] and cells[1][:1].isdigit() and is_number(".".join(cells))


def _find_header(text: str, schema: Schema) -> tuple[int, str] | None:
    """The line and delimiter of the best header. Of equals, the later: a title may be a column's name."""
    candidates: list[tuple[int, int, int, int, str]] = []
    for preference, delimiter in enumerate(_DELIMITERS):
        with suppress(InputError):  # not this delimiter
            for number, cells in islice(_lines(text, delimiter), _TITLE_ROWS):
                filled = [cell for cell in cells if cell and cell != "#"]
                if filled and all(map(_is_numeric, filled)) and (candidates or len(filled) > 1):
                    break
                known = sum(schema(tidy(cell)) is not None for cell in filled)
                if known and (known == len(filled) or delimiter != " "):
                    candidates.append((known, known - len(filled), number, -preference, delimiter))
                if known == len(filled) > 1:
                    break
    return (max(candidates)[2], max(candidates)[4]) if candidates else None


def _assemble(
    header: Any,
    rows: list[Any],
    schema: Schema,
    expected: str,
    unit: str,
    delimiter: str,
    others: bool = False,
) -> Table:
    number, headings = header
    headings = headings[1:] if headings[:1] == ["#"] and delimiter == " " else headings  # numpy.savetxt
    if not rows:
        raise InputError("the table has no rows")
    for line, cells in rows:
        if any(cell != "" for cell in cells[len(headings) :]):
            raise InputError(f"{unit} {line}: {len(cells)} cells, but the header has {len(headings)}")
    columns: dict[str, list[Any]] = {}
    index: list[Any] = []
    for at, heading in enumerate(headings):
        name, cells = schema(tidy(heading)), [row[at] if at < len(row) else "" for _, row in rows]
        if name in columns:
            raise InputError(f"{unit} {number}: the column {quoted(heading)} is repeated")
        if name is not None:
            columns[name] = cells
        elif not columns and is_index(heading):
            index = cells if any(cell != "" for cell in cells) else index
        elif not others and not is_ignored(heading) and (heading or any(cell != "" for cell in cells)):
            raise InputError(f"{unit} {number}: unknown column {quoted(heading)}; expected {expected}")
    return Table(columns, [line for line, _ in rows], unit, delimiter, index)


def _bare(text: str, column: str, expected: str) -> Table:
    """One row or one column of numbers, perhaps under a title, or as pandas writes an unnamed Series."""
    text = _ASSIGNED.sub(lambda found: "\n" * found["name"].count("\n") + found["values"], text)
    lines = [
        (n, line.strip().strip("[]"))
        for n, line in enumerate(io.StringIO(text), 1)
        if line.strip(" \t\n,;[]")
    ]
    numeric = [
        bool(re.match(r'[\s,;"]*[+-]?\.?[0-9][0-9eE.,;/"\s+-]*$', line)) for _, line in lines[:_TITLE_ROWS]
    ]
    if True not in numeric:
        raise InputError(f"found neither a header nor numbers; expected {expected}")
    title, lines = lines[: numeric.index(True)], lines[numeric.index(True) :]
    for number, line in title:
        if re.match(r"[+-]?\.?[0-9]\S*$|(?i:[+-]?(nan|inf|na|n/a|null)\b|#[a-z/0]+[!?]?$)", line):
            raise InputError(f"line {number}: {quoted(line)} is not a finite number")
        if line.startswith(("#", "%")):
            continue
        if re.search(r"(?:[=:\[(,;\t]|<-)\s*[+-]?\.?[0-9][0-9eE./+-]*[\s,;\])]*$", line) and not re.search(
            r"[0-9]{4}", line
        ):
            raise InputError(f"line {number}: {quoted(line)} is neither a title nor a list of numbers")
        warnings.warn(f"line {number}: {quoted(line)} was read as a title", InputWarning, stacklevel=2)
    body = "\n".join(line for _, line in lines)
    delimiter = next((mark for mark in ";\t," if mark in body), " ")
    rows = [(lines[n - 1][0], cells) for n, cells in _lines(body, delimiter)]
    if rows and rows[0][1] == ["", "0"] and all(len(cells) == 2 for _, cells in rows):
        return _assemble(
            (rows[0][0], ["", column]), rows[1:], lambda name: name or None, expected, "line", delimiter
        )
    for _, cells in rows:
        while not cells[-1]:
            cells.pop()
    if len(rows) == 1:
        return Table({column: rows[0][1]}, [rows[0][0]] * len(rows[0][1]), "line", delimiter)
    if delimiter == "," and any(len(cells) == 1 for _, cells in rows):
        rows = [(n, [",".join(cells)] if _is_split_decimal(cells) else cells) for n, cells in rows]
    for number, cells in rows:
        if len(cells) > 1:
            raise InputError(f"line {number}: a table of several columns needs a header: {expected}")
    if not rows:
        raise InputError(f"found neither a header nor numbers; expected {expected}")
    return Table({column: [cells[0] for _, cells in rows]}, [number for number, _ in rows], "line", delimiter)
