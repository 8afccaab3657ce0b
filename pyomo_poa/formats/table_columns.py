"""A table that has been read, and the last stage of reading: a column's cells as names or as numbers."""

import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.column import Column, Distinct
from pyomo_poa.formats.decimal_marks import has_decimal_commas
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array, Number
from pyomo_poa.theory.user_numbers import as_number, parse_number

NAMES_OF_TOTALS = frozenset(  # in lower case; "All" is what pandas writes
    name + ending
    for name in ("total", "sum", "grand total", "grand sum", "subtotal", "all")
    for ending in ("", "s", ":", "s:")
)
_NUMERIC_NAME = re.compile(r"(?P<whole>[0-9]+)(?:\.(?P<decimals>[0-9]+))?")
_ROUNDING_OF_TOTALS = 1e-5  # relative; a spreadsheet may write a sum with fewer digits than it has


class ShortRow(NamedTuple):
    """A line that ends before some column, and that column's heading as the file spells it."""

    line: int
    heading: str


@dataclass(frozen=True)
class Table:
    """Cells by column, and where each row came from. An empty cell is ""."""

    columns: dict[str, Column]
    lines: Sequence[Any]  # for each row, the number of its line in a file, or its label in a DataFrame
    row_noun: str = "line"  # what a message calls a row
    delimiter: str = ","  # "" for a DataFrame, whose file may have had any
    index: Iterable[Any] = ()  # the index column that pandas writes, if there is one
    headings: Mapping[str, str] = field(default_factory=dict)  # for messages, where the user chose them
    short_rows: Mapping[str, ShortRow] = field(default_factory=dict)  # by column, the first if there is one

    def heading(self, column: str) -> str:
        """Return what the user calls this column."""
        return self.headings.get(column, column)

    def place(self, row: int) -> str:
        """Return where a row stands, such as "line 7"."""
        return f"{self.row_noun} {self.lines[row]}"

    def require(self, *columns: str) -> None:
        """Raise unless the table has all these columns."""
        for column in columns:
            if column not in self.columns:
                raise InputError(f"the column {column!r} is missing; found {', '.join(self.columns)}")

    def names(self, column: str, *, optional: bool = False) -> list[str]:
        """Return a column as text: 007 and NA are names. With `optional`, a cell may be empty."""
        return self.distinct_names(column, optional=optional).by_row()

    def distinct_names(self, column: str, *, optional: bool = False) -> Distinct:
        """Return a column as `names` does, with each name once."""
        cells, codes = self.columns[column].distinct()
        texts = _as_text(cells)
        if not "".join(texts).isascii():
            spellings = _first_spellings(texts)
            texts = [spellings[text] for text in texts]
        names = Distinct(texts, codes).merged()

        if not optional and "" in names.cells:
            place = self.place(names.first_row(names.cells.index("")))
            raise InputError(f"{place}: the cell in column {self.heading(column)} is empty")
        self._warn_of_lookalikes(column, names)
        return names

    def numbers(self, *columns: str, optional: bool = False) -> list[list[Any]]:
        """Return columns as exact numbers, under one decimal mark. With `optional`, an empty cell is None."""
        mark = self._decimal_mark(columns)
        all_rows = np.arange(len(self.lines))
        return [self._numbers_in(column, all_rows, mark, optional).by_row() for column in columns]

    def floats(self, *columns: str, optional: bool = False) -> list[Array]:
        """Return the float nearest to each of `numbers`. With `optional`, an empty cell is NaN."""
        mark = self._decimal_mark(columns)
        floats_by_column = []
        for column in columns:
            floats = self.columns[column].plain_decimals(mark)
            other_rows = np.flatnonzero(np.isnan(floats))
            if len(other_rows) > 0:
                numbers = self._numbers_in(column, other_rows, mark, optional)
                floats[other_rows] = np.array(numbers.cells, float)[numbers.codes]
            floats_by_column.append(floats)
        return floats_by_column

    def refuse_row_of_totals(self, name_column: str, numbers_by_column: Iterable[Sequence[Any]]) -> None:
        """Raise if the last row is called "Total" or the like, and holds the sum of some column."""
        last_row = len(self.lines) - 1
        last_name = self.columns[name_column][last_row]
        if is_name_of_totals(last_name) and any(map(ends_with_total, numbers_by_column)):
            raise InputError(f"{self.place(last_row)}: this is a row of totals; delete it")

    def _decimal_mark(self, columns: Iterable[str]) -> str:
        if has_decimal_commas([self.columns[column] for column in columns], self.delimiter, self.place):
            return ","
        return "."

    def _numbers_in(self, column: str, rows: Array, decimal_mark: str, optional: bool) -> Distinct:
        """Return the numbers in some rows of a column. An error names the first row with a bad cell."""
        distinct = self.columns[column].select(rows).distinct()
        numbers: list[Number | None] = []
        try:
            for cell in distinct.cells:
                if cell == "":
                    if not optional:
                        raise InputError("the cell is empty")
                    numbers.append(None)
                elif isinstance(cell, str):
                    numbers.append(parse_number(cell.replace(decimal_mark, ".")))
                else:
                    numbers.append(as_number(cell))
        except InputError as error:
            failed_row = rows[distinct.first_row(len(numbers))]
            raise InputError(f"{self.place(failed_row)}, column {self.heading(column)}: {error}") from None
        return Distinct(numbers, distinct.codes)

    def _warn_of_lookalikes(self, column: str, names: Distinct) -> None:
        """Warn of the first two names that only look alike, such as "Depot" and "depot.". They stay apart."""
        appearances = appearances_of(names.cells)
        if len(set(appearances)) == len(appearances):
            return
        first_by_appearance: dict[str, str] = {}
        for name, appearance in zip(names.cells, appearances, strict=True):
            earlier_name = first_by_appearance.setdefault(appearance, name)
            if earlier_name != name:
                place = self.place(names.first_row(names.cells.index(name)))
                both_names = f"{self.heading(column)} {quoted(name)} and {quoted(earlier_name)}"
                message = f"{place}: {both_names} were read as two different names"
                warnings.warn(message, InputWarning, stacklevel=2)
                return


def is_name_of_totals(name: object) -> bool:
    """Return whether a name is "Total" or the like."""
    return str(name).casefold() in NAMES_OF_TOTALS


def ends_with_total(column: Sequence[Any]) -> bool:
    """Return whether the last number is the sum of those before it. None and infinity are gaps."""
    *numbers, last_number = column
    if not numbers or last_number is None:
        return False
    total = sum(float(number) for number in numbers if number is not None and math.isfinite(number))
    return math.isclose(total, last_number, rel_tol=_ROUNDING_OF_TOTALS)


def appearances_of(names: list[str]) -> list[str]:
    """Return what is left of each name without its case, a final stop, or the zeros that pad a number."""
    # One look at all the text is much quicker than a look at each name, and mostly finds nothing to do.
    if not "".join(names).isascii():
        names = [normalize("NFKC", name) for name in names]
    appearances = list(map(str.casefold, names))
    lines = "\n" + "\n".join(appearances)
    if "." in lines or "\n0" in lines:
        return [_without_padding(appearance.rstrip(".")) for appearance in appearances]
    return appearances


def _without_padding(name: str) -> str:
    """Return "6075.1" for "06075.10", and any name that is no number as it is."""
    number = _NUMERIC_NAME.fullmatch(name)
    if number is None:
        return name
    whole = number["whole"].lstrip("0") or "0"
    decimals = (number["decimals"] or "").rstrip("0")
    return f"{whole}.{decimals}".rstrip(".")


def _as_text(cells: list[Any]) -> list[str]:
    if set(map(type, cells)) == {str}:
        return list(cells)
    names = []
    for cell in cells:
        if isinstance(cell, float) and cell.is_integer():  # pandas makes floats of a column with a gap
            names.append(f"{cell:.0f}")
        else:
            names.append(str(cell))
    return names


def _first_spellings(names: list[str]) -> dict[str, str]:
    """Map each name to the first that Unicode holds equal to it: two encodings of one accent are one name."""
    first_by_normal_form: dict[str, str] = {}
    spellings = {}
    for name in dict.fromkeys(names):
        spellings[name] = first_by_normal_form.setdefault(normalize("NFC", name), name)
    return spellings
