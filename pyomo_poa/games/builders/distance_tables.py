"""Which site covers which points, from a long table: one that has a row for each site and point."""

import math
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.headings import ChosenHeadings
from pyomo_poa.formats.table_columns import Table, ends_with_total
from pyomo_poa.formats.table_rows import split_rows
from pyomo_poa.formats.tables import frame_table, parse_table
from pyomo_poa.formats.text import read_text
from pyomo_poa.games.builders.distances import (
    NOT_PLAIN_FLOATS,
    pair_place,
    plain_floats,
    short_row_error,
    time_span_error,
    warn_of_missing_routes,
    warn_that_nothing_is_covered,
    with_empty_cells_for_no_route,
)
from pyomo_poa.games.builders.point_tables import place_of_source
from pyomo_poa.games.builders.sites import (
    Coverage,
    Rows,
    check_points_for_totals,
    is_name_of_totals,
    read_names,
    warn_of_totals,
)
from pyomo_poa.games.definition import Name
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array


def read_distance_table(
    source: Any, headings: Mapping[str, Any], radius: float, encoding: str | None
) -> Coverage:
    """Return the coverage within the radius, and each point's value, from a file or a DataFrame.

    `headings` has the user's heading for the columns "site", "point", "distance" and, if any, "value".
    """
    if len(set(map(str, headings.values()))) < len(headings):
        raise InputError("the site, the point, the value and the distance need a column each")

    with located(place_of_source(source)):
        table = _read_table(source, headings, encoding)
        points = read_names(table, "point")
        distances = _collect_distances(table, points)
    coverage = distances.coverage(radius)._replace(rows=Rows(table, points))
    if not any(members for _, members in coverage.sites):
        warn_that_nothing_is_covered(radius, distances.shortest())
    return coverage


class _Distances:
    """The rows of the table so far. Points and sites keep the order in which they first occur."""

    def __init__(self) -> None:
        self.position_of_point: dict[Name, int] = {}
        self.point_values: list[float] = []
        self.distances_by_site: dict[Name, dict[int, float]] = {}  # each by the position of the point

    def add(self, site: Name, point: Name, distance: float, value: float) -> None:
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
            raise InputError(
                f"the point {quoted(point)} has the values {earlier_value:.15g} and {value:.15g}"
            )

        site_distances = self.distances_by_site.setdefault(site, {})
        earlier_distance = site_distances.setdefault(position, distance)
        if earlier_distance != distance:
            pair = f"the site {quoted(site)} and the point {quoted(point)}"
            raise InputError(f"{pair} have the distances {earlier_distance:.15g} and {distance:.15g}")

    def coverage(self, radius: float) -> Coverage:
        """Return the points within the radius of each site."""
        sites = []
        for site, distances in self.distances_by_site.items():
            covered = tuple(point for point, distance in distances.items() if distance <= radius)
            sites.append((site, covered))
        return Coverage(tuple(self.position_of_point), sites, np.array(self.point_values, float))

    def shortest(self) -> float:
        """Return the shortest distance of all."""
        return min(min(distances.values()) for distances in self.distances_by_site.values())


def _read_table(source: Any, headings: Mapping[str, Any], encoding: str | None) -> Table:
    """Return the named columns. Any other column is left alone."""
    heading_by_column = {column: str(heading) for column, heading in headings.items()}
    schema = ChosenHeadings(heading_by_column)
    expected = f"the columns {', '.join(heading_by_column.values())}"
    if hasattr(source, "columns"):
        table = frame_table(source, schema, expected, allow_other_columns=True)
    elif isinstance(source, str | os.PathLike):
        text = read_text(source, encoding)
        table = parse_table(text, schema, expected, allow_other_columns=True)
        if "" in table.columns.get("distance", ()):
            _refuse_short_rows(text, table, schema)
    else:
        raise InputError("a table of distances is a file or a DataFrame")

    for column, heading in headings.items():
        if column not in table.columns:
            raise InputError(f"the column {quoted(heading)} is missing")
    return replace(table, headings=heading_by_column)


def _refuse_short_rows(text: str, table: Table, schema: ChosenHeadings) -> None:
    """Raise for a row that ends before its distance, which the table shows as an empty cell."""
    rows = list(split_rows(text, table.delimiter))
    header, *data_rows = rows[-len(table.lines) - 1 :]
    distance_position = schema.column_names(header.cells).index("distance")
    for row in data_rows:
        if len(row.cells) <= distance_position:
            raise short_row_error(row.line, header.cells[distance_position])


def _collect_distances(table: Table, points: list[Name]) -> _Distances:
    if is_name_of_totals(table.columns["site"][-1]) and is_name_of_totals(points[-1]):
        check_points_for_totals(table, points, last_row_has_sums=True)  # whatever its numbers are
    row_distances, row_values = _read_numbers(table)
    has_sums = is_name_of_totals(points[-1]) and _last_row_has_a_sum(table, row_distances, row_values)
    check_points_for_totals(table, points, last_row_has_sums=has_sums)
    sites = read_names(table, "site")
    warn_of_totals(table, "site", sites)

    distances = _Distances()
    pairs_with_no_route: dict[tuple[Name, Name], int] = {}  # with the first row of each
    rows = zip(sites, points, row_distances, row_values, strict=True)
    for row, (site, point, distance, value) in enumerate(rows):
        if distance == math.inf:
            pairs_with_no_route.setdefault((site, point), row)
        try:
            distances.add(site, point, distance, value)
        except InputError as error:  # `located` on each of a million rows would be slow
            raise InputError(f"{table.place(row)}: {error}") from None

    if pairs_with_no_route:
        row = min(pairs_with_no_route.values())
        first_place = f"{table.place(row)}, {pair_place(points[row], sites[row])}"
        warn_of_missing_routes(len(pairs_with_no_route), first_place)
    return distances


def _last_row_has_a_sum(table: Table, distances: list[float], values: list[float]) -> bool:
    if "value" in table.columns and ends_with_total(values):
        return True
    return ends_with_total(distances)


def _read_numbers(table: Table) -> tuple[list[float], list[float]]:
    """Return the distances, which are infinite where there is no route, and the values."""
    distance_cells = table.columns["distance"]
    value_cells = table.columns.get("value", [1] * len(distance_cells))
    cell_types = set(map(type, distance_cells)) | set(map(type, value_cells))
    if cell_types <= {str, int, float} and table.delimiter != ";":  # beside which a point may mark thousands
        with suppress(*NOT_PLAIN_FLOATS):  # the slow way below names a bad cell
            distances = plain_floats(distance_cells)
            values = plain_floats(value_cells)
            if np.isfinite(values).all():
                return _with_infinity_for_no_route(distances), values.tolist()

    if any(isinstance(cell, timedelta | np.timedelta64) for cell in distance_cells):
        raise time_span_error()
    columns = {"distance": with_empty_cells_for_no_route(distance_cells), "value": value_cells}
    exact_distances, exact_values = replace(table, columns=columns).numbers(*columns, optional=True)
    if None in exact_values:
        place = table.place(exact_values.index(None))
        raise InputError(f"{place}, column {table.heading('value')}: the cell is empty")
    return _with_infinity_for_no_route(np.array(exact_distances, float)), list(map(float, exact_values))


def _with_infinity_for_no_route(distances: Array) -> list[float]:
    return list(np.where(np.isnan(distances), math.inf, distances).tolist())
