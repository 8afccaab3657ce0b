"""A table that has been read, and the last stage of reading: a column's cells as names or as numbers."""

import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.decimal_marks import has_decimal_commas
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.user_numbers import as_number

_NUMERIC_NAME = re.compile(r"0*(?P<digits>[0-9]+)(?:\.0+)?")  # 6075, also as 06075 or 6075.0
_NAME_OF_TOTALS = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)
_ROUNDING_OF_TOTALS = 1e-5  # relative; a spreadsheet may write a sum with fewer digits than it has


@dataclass(frozen=True)
class Table:
    """Cells by column, and where each row came from. An empty cell is ""."""

    columns: dict[str, list[Any]]
    lines: Sequence[Any]  # for each row, the number of its line in a file, or its label in a DataFrame
    row_noun: str = "line"  # what a message calls a row
    delimiter: str = ","  # "" for a DataFrame, whose file may have had any
    index: Sequence[Any] = ()  # the index column that pandas writes, if there is one
    headings: Mapping[str, str] = field(default_factory=dict)  # for messages, where the user chose them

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
        names = []
        for cell in self.columns[column]:
            if isinstance(cell, float) and cell.is_integer():  # pandas makes floats of a column with a gap
                names.append(f"{cell:.0f}")
            else:
                names.append(str(cell))
        if not optional and "" in names:
            place = self.place(names.index(""))
            raise InputError(f"{place}: the cell in column {self.heading(column)} is empty")

        spellings = _first_spellings(names)
        self._warn_of_lookalikes(column, names, distinct_names=spellings.values())
        return [spellings[name] for name in names]

    def numbers(self, *columns: str, optional: bool = False) -> list[list[Any]]:
        """Return columns as exact numbers, under one decimal mark. With `optional`, an empty cell is None."""
        cells_by_column = [self.columns[column] for column in columns]
        decimal_commas = has_decimal_commas(cells_by_column, self.delimiter, self.place)
        return [self._numbers_in(column, decimal_commas, optional) for column in columns]

    def refuse_row_of_totals(self, name_column: str, numbers_by_column: Iterable[Sequence[Any]]) -> None:
        """Raise if the last row is called "Total" or the like, and holds the sum of some column."""
        last_row = len(self.lines) - 1
        if last_row == 0 or not _NAME_OF_TOTALS.fullmatch(str(self.columns[name_column][last_row])):
            return
        for *numbers, last_number in numbers_by_column:
            total = sum(float(number) for number in numbers if number is not None)
            if last_number is not None and math.isclose(total, last_number, rel_tol=_ROUNDING_OF_TOTALS):
                raise InputError(f"{self.place(last_row)}: this is a row of totals; delete it")

    def _numbers_in(self, column: str, decimal_commas: bool, optional: bool) -> list[Number | None]:
        numbers: list[Number | None] = []
        try:
            for cell in self.columns[column]:
                if cell == "":
                    if not optional:
                        raise InputError("the cell is empty")
                    numbers.append(None)
                elif decimal_commas and isinstance(cell, str):
                    numbers.append(as_number(cell.replace(",", ".")))
                else:
                    numbers.append(as_number(cell))
        except InputError as error:
            failed_row = len(numbers)
            raise InputError(f"{self.place(failed_row)}, column {self.heading(column)}: {error}") from None
        return numbers

    def _warn_of_lookalikes(self, column: str, names: list[str], distinct_names: Iterable[str]) -> None:
        """Warn of the first two names that only look alike, such as "Depot" and "depot.". They stay apart."""
        first_by_appearance: dict[str, str] = {}
        for name in distinct_names:
            earlier_name = first_by_appearance.setdefault(_appearance(name), name)
            if earlier_name != name:
                place = self.place(names.index(name))
                both_names = f"{self.heading(column)} {quoted(name)} and {quoted(earlier_name)}"
                message = f"{place}: {both_names} were read as two different names"
                warnings.warn(message, InputWarning, stacklevel=2)
                return


def _appearance(name: str) -> str:
    """Return what is left of a name without its case, a final stop, or the zeros that pad a number."""
    appearance = normalize("NFKC", name).casefold().rstrip(".")
    number = _NUMERIC_NAME.fullmatch(appearance)
    if number is not None:
        return number["digits"]
    return appearance


def _first_spellings(names: list[str]) -> dict[str, str]:
    """Map each name to the first that Unicode holds equal to it: two encodings of one accent are one name."""
    first_by_normal_form: dict[str, str] = {}
    spellings = {}
    for name in dict.fromkeys(names):
        spellings[name] = first_by_normal_form.setdefault(normalize("NFC", name), name)
    return spellings
