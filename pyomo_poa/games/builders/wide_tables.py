"""Which site covers which points, from a wide table: a row for each point, and a column for each site."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.column import Column, Distinct
from pyomo_poa.formats.table_columns import Table, ends_with_total, is_name_of_totals
from pyomo_poa.games.builders import point_values
from pyomo_poa.games.builders.coverage_matrices import dense_coverage, read_cells
from pyomo_poa.games.builders.point_tables import PointTable, holds_text, place_of_source, read_point_table
from pyomo_poa.games.builders.point_values import NamedValues
from pyomo_poa.games.builders.site_columns import SiteColumns, warn_of_site_read_as_points
from pyomo_poa.games.builders.sites import (
    Coverage,
    Rows,
    check_points_for_totals,
    read_labels,
    warn_of_totals,
)
from pyomo_poa.games.definition import Name, parse_names
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array

_NO_SITE = "the matrix needs at least one point and one site"


def read_wide_table(
    source: Any, values: Any, point_heading: str | None, *, radius: float | None, encoding: str | None
) -> Coverage:
    """Return the coverage in a file or a DataFrame, with values in any form that `coverage_game` takes."""
    with located(place_of_source(source)):
        table = read_point_table(source, encoding)
        value_column = None
        if isinstance(values, str) and not point_values.names_a_file(values):
            value_column = table.require_column(values)
        point_column = _point_column(table, point_heading, value_column)
        coverage = _read_points(table, point_column, value_column)
        columns = _read_sites(table, point_column, value_column, radius)
        has_sums = is_name_of_totals(coverage.points[-1]) and _last_row_has_sums(
            columns.cells, coverage.values
        )
        check_points_for_totals(
            table.as_table({}), Distinct.each(coverage.points), last_row_has_sums=has_sums
        )
    row_points = coverage.points

    named_values = point_values.read_named_values(values, _heading_of_points(table, point_column), encoding)
    if named_values is not None:
        coverage = point_values.join_values(coverage, named_values, may_add_points=True)
        columns.leave_out_copy_of_values(coverage.values, named_values.heading)
    elif values is not None and value_column is None:
        coverage = coverage._replace(values=point_values.values_in_order(values, row_points))

    if point_heading is None and not _confirm_the_points(named_values):
        warn_of_site_read_as_points(table, point_column)
    if point_heading is None:
        columns.doubt_ids(table, point_column)
    if value_column is None:
        columns.doubt_values(coverage.values)
    columns.warn_of_doubts()

    with located(place_of_source(source)):
        if not columns.sites:
            raise InputError(_NO_SITE)
        return coverage._replace(sites=dense_coverage(columns.cells, row_points, columns.sites, radius).sites)


def _read_points(table: PointTable, point_column: int, value_column: int | None) -> Coverage:
    """Return the points, with their values if a column holds them, and no sites yet."""
    points = _distinct_points(table, point_column)
    coverage = Coverage(points, sites=[])
    if point_column > 0 or not table.is_index_column(point_column):
        coverage = coverage._replace(rows=Rows(table.as_table({}), Distinct.each(points)))
    if value_column is None:
        return coverage
    return coverage._replace(values=point_values.read_value_column(table, value_column, points))


def _read_sites(
    table: PointTable, point_column: int, value_column: int | None, radius: float | None
) -> SiteColumns:
    site_columns = [column for column in table.data_columns(point_column) if column != value_column]
    if not site_columns:
        raise InputError(_NO_SITE)
    _refuse_columns_of_text(table, site_columns)
    sites = _site_names(table, site_columns)
    cells = read_cells(table, site_columns, radius)
    return SiteColumns(sites, cells, are_distances=radius is not None)


def _heading_of_points(table: PointTable, point_column: int) -> str | None:
    if table.is_index_column(point_column):
        return None
    return str(table.headings[point_column])


def _point_column(table: PointTable, point_heading: str | None, value_column: int | None) -> int:
    if point_heading is None:
        return table.find_point_column(value_column)
    point_column = table.require_column(point_heading)
    if point_column == value_column:
        raise InputError("the point and the value need a column each")
    return point_column


def _confirm_the_points(named_values: NamedValues | None) -> bool:
    """Return whether the values name the points too, so that the join would fail for a wrong column."""
    return named_values is not None and not named_values.has_unnamed_index


def _last_row_has_sums(cells: Array, values: Array | None) -> bool:
    """Return whether the last row has the sum of the values, or of every site. One site's may be chance."""
    if values is not None and ends_with_total(values.tolist()):
        return True
    return all(ends_with_total(column.tolist()) for column in cells if np.isfinite(column[-1]))


def _distinct_points(table: PointTable, point_column: int) -> tuple[Name, ...]:
    points = table.points(point_column)
    if len(set(points)) < len(points):
        _refuse_repeated_point(table, points)
    return tuple(points)


def _refuse_repeated_point(table: PointTable, points: Sequence[Name]) -> None:
    earlier_points = set()
    for row, point in enumerate(points):
        if point in earlier_points:
            raise InputError(
                f"{table.place(row)}: {quoted(point)} appears twice in the column of points; "
                "if each row is a pair of a site and a point, give `site`, `point` and `distance`"
            )
        earlier_points.add(point)


def _refuse_columns_of_text(table: PointTable, site_columns: Sequence[int]) -> None:
    for column in site_columns:
        if holds_text(table.columns[column]):
            raise InputError(
                f"the column {quoted(table.headings[column])} holds text, so it cannot be a site; "
                "if it names the points, say so with `point`, and otherwise delete it"
            )


def _site_names(table: PointTable, site_columns: Sequence[int]) -> tuple[Name, ...]:
    headings = [table.headings[column] for column in site_columns]
    column_numbers = list(site_columns)  # a DataFrame's index comes before its column 1
    if table.is_file:
        column_numbers = [column + 1 for column in site_columns]
    header = Table({"site": Column(headings)}, lines=column_numbers, row_noun="column")
    names = read_labels(header, "site")
    warn_of_totals(header, "site", Distinct.each(names))
    return parse_names(names, "site")
