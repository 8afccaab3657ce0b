"""Which site covers which points, from a long table: one that has a row for each site and point."""

import math
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.cell_arrays import first_rows
from pyomo_poa.formats.column import Column, Distinct
from pyomo_poa.formats.headings import ChosenHeadings
from pyomo_poa.formats.table_columns import Table, ends_with_total, is_name_of_totals
from pyomo_poa.formats.tables import frame_table, parse_table
from pyomo_poa.formats.text import read_text
from pyomo_poa.games.arrays import offsets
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
from pyomo_poa.games.builders.sites import Coverage, Rows, check_points_for_totals, read_names, warn_of_totals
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
        pairs = _read_pairs(table, points)
    coverage = pairs.coverage(radius)._replace(rows=Rows(table, points))
    if not any(members for _, members in coverage.sites):
        warn_that_nothing_is_covered(radius, pairs.distances.min())
    return coverage


class _Pairs(NamedTuple):
    """The rows of the table. Points and sites keep the order in which they first occur."""

    sites: Distinct
    points: Distinct
    distances: Array  # of each row; infinite where there is no route
    point_values: Array
    is_new: Array  # whether a row is the first with its site and point

    def coverage(self, radius: float) -> Coverage:
        """Return the points within the radius of each site, in the order of their rows."""
        rows = np.flatnonzero(self.is_new & (self.distances <= radius))
        site_of_row = self.sites.codes[rows]
        members = self.points.codes[rows[np.argsort(site_of_row, kind="stable")]].tolist()
        starts = offsets(np.bincount(site_of_row, minlength=len(self.sites.cells))).tolist()
        sites = []
        for site, (start, end) in zip(self.sites.cells, pairwise(starts), strict=True):
            sites.append((site, tuple(members[start:end])))
        return Coverage(tuple(self.points.cells), sites, self.point_values)


def _read_table(source: Any, headings: Mapping[str, Any], encoding: str | None) -> Table:
    """Return the named columns. Any other column is left alone."""
    heading_by_column = {column: str(heading) for column, heading in headings.items()}
    schema = ChosenHeadings(heading_by_column)
    expected = f"the columns {', '.join(heading_by_column.values())}"
    if hasattr(source, "columns"):
        table = frame_table(source, schema, expected, allow_other_columns=True)
    elif isinstance(source, str | os.PathLike):
        table = parse_table(read_text(source, encoding), schema, expected, allow_other_columns=True)
        if "distance" in table.short_rows:  # which the table shows as an empty cell
            raise short_row_error(*table.short_rows["distance"])
    else:
        raise InputError("a table of distances is a file or a DataFrame")

    for column, heading in headings.items():
        if column not in table.columns:
            raise InputError(f"the column {quoted(heading)} is missing")
    return replace(table, headings=heading_by_column)


def _read_pairs(table: Table, points: Distinct) -> _Pairs:
    """Return the checked rows. One may repeat an earlier row, but not contradict it."""
    ends_with_totals = is_name_of_totals(points.at(-1))
    if ends_with_totals and is_name_of_totals(table.columns["site"][-1]):
        check_points_for_totals(table, points, last_row_has_sums=True)  # whatever its numbers are
    distances, values = _read_numbers(table)
    distances[np.isnan(distances)] = math.inf
    has_sums = ends_with_totals and _last_row_has_a_sum(table, distances, values)
    check_points_for_totals(table, points, last_row_has_sums=has_sums)
    sites = read_names(table, "site")
    warn_of_totals(table, "site", sites)

    first_row_of_pair = _first_row_of_pair(sites, points)
    is_new = first_row_of_pair == np.arange(len(distances))
    pairs = _Pairs(sites, points, distances, point_values=values[first_rows(points.codes)], is_new=is_new)
    _refuse_faulty_row(table, pairs, values, earlier_distances=distances[first_row_of_pair])

    rows_with_no_route = np.flatnonzero(is_new & (distances == math.inf))
    if len(rows_with_no_route) > 0:
        row = rows_with_no_route[0]
        first_place = f"{table.place(row)}, {pair_place(points.at(row), sites.at(row))}"
        warn_of_missing_routes(len(rows_with_no_route), first_place)
    return pairs


def _first_row_of_pair(sites: Distinct, points: Distinct) -> Array:
    """Return for each row the first that has the same site and point."""
    keys = sites.codes * len(points.cells) + points.codes
    sorted_keys = np.sort(keys)
    if (sorted_keys[1:] != sorted_keys[:-1]).all():  # as is usual, and far quicker to find
        return np.arange(len(keys))
    _, first_row_of_key, key_of_row = np.unique(keys, return_index=True, return_inverse=True)
    return np.asarray(first_row_of_key[key_of_row])


def _refuse_faulty_row(table: Table, pairs: _Pairs, values: Array, earlier_distances: Array) -> None:
    """Raise for the first row that has a negative number, or that contradicts an earlier row."""
    distances = pairs.distances
    earlier_values = pairs.point_values[pairs.points.codes]
    is_faulty = (values < 0) | (distances < 0) | (values != earlier_values) | (distances != earlier_distances)
    if not is_faulty.any():
        return

    row = int(is_faulty.argmax())
    point = f"the point {quoted(pairs.points.at(row))}"
    if values[row] < 0:
        fault = "the value is negative"
    elif distances[row] < 0:
        fault = "the distance is negative"
    elif values[row] != earlier_values[row]:
        fault = f"{point} has the values {earlier_values[row]:.15g} and {values[row]:.15g}"
    else:
        pair = f"the site {quoted(pairs.sites.at(row))} and {point}"
        fault = f"{pair} have the distances {earlier_distances[row]:.15g} and {distances[row]:.15g}"
    raise InputError(f"{table.place(row)}: {fault}")


def _last_row_has_a_sum(table: Table, distances: Array, values: Array) -> bool:
    if "value" in table.columns and ends_with_total(values.tolist()):
        return True
    return ends_with_total(distances.tolist())


def _read_numbers(table: Table) -> tuple[Array, Array]:
    """Return the distances, which are NaN or infinite where there is no route, and the values."""
    distance_cells = table.columns["distance"]
    value_cells = table.columns.get("value", Column(np.ones(len(distance_cells), int)))
    distance_types = distance_cells.cell_types()
    cell_types = distance_types | value_cells.cell_types()
    if cell_types <= {str, int, float} and table.delimiter != ";":  # beside which a point may mark thousands
        with suppress(*NOT_PLAIN_FLOATS):  # the way below names a bad cell
            distances = plain_floats(distance_cells)
            values = plain_floats(value_cells)
            if np.isfinite(values).all():
                return distances, values

    if any(issubclass(cell_type, timedelta | np.timedelta64) for cell_type in distance_types):
        raise time_span_error()
    columns = {"distance": with_empty_cells_for_no_route(distance_cells), "value": value_cells}
    distances, values = replace(table, columns=columns).floats(*columns, optional=True)
    if np.isnan(values).any():
        place = table.place(int(np.isnan(values).argmax()))
        raise InputError(f"{place}, column {table.heading('value')}: the cell is empty")
    return distances, values
