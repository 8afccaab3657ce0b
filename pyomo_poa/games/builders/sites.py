"""The record that every source of a covering game is read into, and the names of its sites and points."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple
from unicodedata import normalize

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.games.definition import Members, Name
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array

_MOST_NAMES_LISTED = 8  # in a message
_NAMES_OF_TOTALS = {"total", "totals", "total:", "grand total", "subtotal", "sum", "all"}  # "All" is pandas'


class Coverage(NamedTuple):
    """Which site covers which points."""

    points: tuple[Name, ...]
    sites: list[tuple[Name, Members]]  # each site's name, and the positions of the points that it covers
    values: Array | None = None  # of the points, if the table has a column of them

    def site_named(self, name: object) -> tuple[Name, Members]:
        """Return a site with its points. Names go by their text, so 1 and "1" are one name."""
        wanted_name = name_key(name)
        if isinstance(name, float):
            wanted_name = wanted_name.removesuffix(".0")
        for site, members in self.sites:
            if name_key(site) == wanted_name:
                return site, members
        site_names = [site for site, _ in self.sites]
        raise InputError(f"unknown site {quoted(name)}; the sites are {listed(site_names)}")


def name_key(name: object) -> str:
    """Return the text by which two sources' names are matched. Two encodings of one accent are one name."""
    return normalize("NFC", str(name))


def listed(names: Sequence[object]) -> str:
    """Return the first few names for a message."""
    quotations = [quoted(name) for name in names[:_MOST_NAMES_LISTED]]
    if len(names) > _MOST_NAMES_LISTED:
        quotations.append("...")
    return ", ".join(quotations)


def read_names(table: Table, column: str) -> list[Any]:
    """Return a column of names. One of whole numbers stays so, and an id such as 479.01 becomes text."""
    cells = table.columns[column]
    if all(type(cell) is int for cell in cells):
        return cells
    return table.names(column)


def read_labels(table: Table, column: str) -> list[Any]:
    """Return the names of a matrix's rows or columns, where a whole number stays one even among text."""
    names = read_names(table, column)
    for row, cell in enumerate(table.columns[column]):
        if type(cell) is int:
            names[row] = cell
    return names


def check_for_totals(table: Table, column: str, names: Sequence[Name], *, refuse_last: bool) -> None:
    """Warn of a name such as "Total", which a place may have. With `refuse_last`, raise if it is last."""
    suspects = [name for name in dict.fromkeys(names) if str(name).casefold() in _NAMES_OF_TOTALS]
    if not suspects:
        return
    if refuse_last and names[-1] in suspects:
        place = table.place(len(names) - 1)
        raise InputError(
            f"{place}: {quoted(names[-1])} is a row of totals; delete it, or rename the {column}"
        )
    place = table.place(names.index(suspects[0]))
    message = f"{place}: {quoted(suspects[0])} was read as a {column}; if it holds totals, delete it"
    warnings.warn(message, InputWarning, stacklevel=2)
