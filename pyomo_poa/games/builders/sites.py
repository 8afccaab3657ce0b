"""The record that every source of a covering game is read into, and the names of its sites and points."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple
from unicodedata import normalize

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.column import Distinct
from pyomo_poa.formats.table_columns import NAMES_OF_TOTALS, Table, is_name_of_totals
from pyomo_poa.games.definition import Members, Name
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array

_MOST_NAMES_LISTED = 8  # in a message
_NAMES_OF_STATISTICS = {"mean", "average", "avg", "median", "min", "minimum", "max", "maximum", "std"}


class Rows(NamedTuple):
    """The rows of a table whose points are not simply the labels of an index with no name."""

    table: Table  # which knows each row's line in a file, or its label in a DataFrame
    points: Distinct


class Coverage(NamedTuple):
    """Which site covers which points."""

    points: tuple[Name, ...]
    sites: list[tuple[Name, Members]]  # each site's name, and the positions of the points that it covers
    values: Array | None = None  # of the points, if the table has a column of them
    rows: Rows | None = None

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


def read_names(table: Table, column: str) -> Distinct:
    """Return a column of names. One of whole numbers stays so, and an id such as 479.01 becomes text."""
    cells = table.columns[column]
    if cells.cell_types() <= {int}:
        return cells.distinct()
    return table.distinct_names(column)


def read_labels(table: Table, column: str) -> list[Any]:
    """Return the names of a matrix's rows or columns, where a whole number stays one even among text."""
    cells = table.columns[column]
    cell_types = cells.cell_types()
    if cell_types <= {int}:
        return list(cells)
    names: list[Any] = table.names(column)
    if int in cell_types:
        for row, cell in enumerate(cells):
            if type(cell) is int:
                names[row] = cell
    return names


def check_points_for_totals(table: Table, points: Distinct, *, last_row_has_sums: bool) -> None:
    """Refuse a last row that has both the name and the numbers of totals. Warn of one with only the name."""
    last_place = table.place(len(points.codes) - 1)
    last_point = points.at(-1)
    if last_row_has_sums and is_name_of_totals(last_point):
        raise InputError(
            f"{last_place}: {quoted(last_point)} is a row of totals; delete it, or rename the point"
        )
    if str(last_point).casefold() in _NAMES_OF_STATISTICS:
        message = (
            f"{last_place}: {quoted(last_point)} was read as a point; if it sums up the others, delete it"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    warn_of_totals(table, "point", points)


def warn_of_totals(table: Table, noun: str, names: Distinct) -> None:
    """Warn of the first name such as "Total", which a place may have."""
    if NAMES_OF_TOTALS.isdisjoint(map(str.casefold, map(str, names.cells))):
        return
    row = names.first_row(list(map(is_name_of_totals, names.cells)).index(True))
    message = (
        f"{table.place(row)}: {quoted(names.at(row))} was read as a {noun}; if it holds totals, delete it"
    )
    warnings.warn(message, InputWarning, stacklevel=2)
