"""Which site covers which points, from a table that has a row for each site and point."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.headings import normalise_heading
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.formats.tables import frame_table, parse_table
from pyomo_poa.formats.text import read_text
from pyomo_poa.games.builders.sites import Coverage
from pyomo_poa.games.definition import Name
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array, Number


def read_distance_table(
    source: Any, headings: Mapping[str, Any], radius: float, encoding: str | None
) -> tuple[Coverage, Array]:
    """Return the coverage within the radius, and each point's value, from a file or a DataFrame.

    `headings` has the user's heading for the columns "site", "point", "distance" and, if any, "value".
    """
    column_by_heading = {normalise_heading(str(heading)): column for column, heading in headings.items()}
    if len(column_by_heading) < len(headings):
        raise InputError("the site, the point, the value and the distance need a column each")

    place: object = "the DataFrame"
    if isinstance(source, str | os.PathLike):
        place = source
    with located(place):
        table = _read_table(source, headings, column_by_heading, encoding)
        distances = _collect_distances(table)
        return distances.coverage(radius), np.array(distances.point_values, float)


class _Distances:
    """The rows of the table so far. Points and sites keep the order in which they first occur."""

    def __init__(self) -> None:
        self.position_of_point: dict[Name, int] = {}
        self.point_values: list[Number] = []
        self.distances_by_site: dict[Name, dict[int, Number]] = {}  # each by the position of the point

    def add(self, site: Name, point: Name, distance: Number, value: Number) -> None:
        """Take one row. It may repeat an earlier row, but not contradict it."""
        if value < 0:
            raise InputError("the value is negative")
        if distance < 0:
            raise InputError("the distance is negative")

        position = self.position_of_point.get(point)
        if position is None:
            position = len(self.point_values)
            self.position_of_point[point] = position
            self.point_values.append(value)
        earlier_value = self.point_values[position]
        if earlier_value != value:
            raise InputError(f"the point {quoted(point)} has the values {earlier_value} and {value}")

        site_distances = self.distances_by_site.setdefault(site, {})
        earlier_distance = site_distances.setdefault(position, distance)
        if earlier_distance != distance:
            pair = f"the site {quoted(site)} and the point {quoted(point)}"
            raise InputError(f"{pair} have the distances {earlier_distance} and {distance}")

    def coverage(self, radius: float) -> Coverage:
        """Return the points within the radius of each site."""
        sites = []
        for site, distances in self.distances_by_site.items():
            covered = tuple(point for point, distance in distances.items() if float(distance) <= radius)
            sites.append((site, covered))
        return Coverage(tuple(self.position_of_point), sites)


def _read_table(
    source: Any, headings: Mapping[str, Any], column_by_heading: Mapping[str, str], encoding: str | None
) -> Table:
    """Return the named columns. Any other column is left alone."""
    expected = f"the columns {', '.join(map(str, headings.values()))}"
    if hasattr(source, "columns"):
        table = frame_table(source, column_by_heading.get, expected, allow_other_columns=True)
    elif isinstance(source, str | os.PathLike):
        table = parse_table(
            read_text(source, encoding), column_by_heading.get, expected, allow_other_columns=True
        )
    else:
        raise InputError("a table of distances is a file or a DataFrame")

    for column, heading in headings.items():
        if column not in table.columns:
            raise InputError(f"the column {quoted(heading)} is missing")
    return replace(table, headings={column: str(heading) for column, heading in headings.items()})


def _collect_distances(table: Table) -> _Distances:
    if "value" in table.columns:
        distance_cells, value_cells = table.numbers("distance", "value")
    else:
        (distance_cells,) = table.numbers("distance")
        value_cells = [1] * len(distance_cells)
    rows = zip(_names(table, "site"), _names(table, "point"), distance_cells, value_cells, strict=True)

    distances = _Distances()
    for row, (site, point, distance, value) in enumerate(rows):
        try:
            distances.add(site, point, distance, value)
        except InputError as error:  # `located` on each of a million rows would be slow
            raise InputError(f"{table.place(row)}: {error}") from None
    return distances


def _names(table: Table, column: str) -> list[Any]:
    """Return a column of names. A DataFrame's whole numbers stay numbers."""
    cells = table.columns[column]
    if all(type(cell) is int for cell in cells):
        return cells
    return table.names(column)
