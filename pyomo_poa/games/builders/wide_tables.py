"""Which site covers which points, from a wide table: a row for each point, and a column for each site."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.decimal_marks import is_number_with_either_mark
from pyomo_poa.formats.headings import normalise_heading
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.games.builders.coverage_matrices import dense_coverage, read_cells
from pyomo_poa.games.builders.distances import is_no_route_word
from pyomo_poa.games.builders.point_tables import PointTable, holds_text, plain_cells
from pyomo_poa.games.builders.point_values import read_value_column
from pyomo_poa.games.builders.sites import Coverage, check_for_totals, read_labels
from pyomo_poa.games.definition import Name, parse_names
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.user_numbers import looks_typed

# The headings under which a table usually says something of a point, and not of a site.
_FACT_OF_A_POINT = re.compile(
    r"(value|weight|demand|people|person|pop|population|resident|inhabitant|household|id|geoid|fips"
    r"|lat|latitude|lon|lng|longitude)s?([0-9]{4})?"
)


def read_wide_table(
    table: PointTable,
    radius: float | None,
    *,
    point_heading: str | None,
    value_heading: str | None,
    heading_in_values: object,
) -> Coverage:
    """Return the coverage, and the values if `value_heading` names their column.

    `heading_in_values` is the heading of values that come from elsewhere. A column of that name is no site.
    """
    value_column = None
    if value_heading is not None:
        value_column = table.require_column(value_heading)
    if point_heading is None:
        point_column = table.find_point_column(value_column)
    else:
        point_column = table.require_column(point_heading)
    if point_column == value_column:
        raise InputError("the point and the value need a column each")

    site_columns = [column for column in table.data_columns(point_column) if column != value_column]
    site_columns = _without_copy_of_values(table, site_columns, heading_in_values)
    if not site_columns:
        raise InputError("the matrix needs at least one point and one site")
    points = _distinct_points(table, point_column)
    _refuse_columns_of_text(table, site_columns)
    sites = _site_names(table, site_columns)
    _warn_of_facts_read_as_sites(sites)
    if point_heading is None and radius is not None:
        _warn_of_ids_read_as_distances(table, point_column, site_columns)

    cells = read_cells(table, site_columns, radius)
    coverage = dense_coverage(cells, points, sites, radius)
    if value_column is None:
        return coverage
    return coverage._replace(values=read_value_column(table, value_column, points))


def _distinct_points(table: PointTable, point_column: int) -> tuple[Name, ...]:
    points = table.points(point_column)
    earlier_points = set()
    for row, point in enumerate(points):
        if point in earlier_points:
            raise InputError(
                f"{table.place(row)}: the point {quoted(point)} is repeated; "
                "a table with a row for each site and point needs `site`, `point` and `distance`"
            )
        earlier_points.add(point)
    return tuple(points)


def _refuse_columns_of_text(table: PointTable, site_columns: Sequence[int]) -> None:
    for column in site_columns:
        if holds_text(table.columns[column]):
            raise InputError(
                f"the column {quoted(table.headings[column])} holds text, so it is no site; "
                "if it names the points, say so with `point`, and otherwise delete it"
            )


def _site_names(table: PointTable, site_columns: Sequence[int]) -> tuple[Name, ...]:
    headings = [table.headings[column] for column in site_columns]
    column_numbers = list(site_columns)  # a DataFrame's index comes before its column 1
    if table.is_file:
        column_numbers = [column + 1 for column in site_columns]
    header = Table({"site": headings}, lines=column_numbers, row_noun="column")
    names = read_labels(header, "site")
    check_for_totals(header, "site", names, refuse_last=False)
    return parse_names(names, "site")


def _without_copy_of_values(table: PointTable, site_columns: list[int], heading: object) -> list[int]:
    """Leave out a column that has the heading of the values. A number may head both by chance."""
    if not isinstance(heading, str) or is_number_with_either_mark(heading):
        return site_columns
    copy_column = table.find_column(heading)
    if copy_column not in site_columns:
        return site_columns
    message = f"the column {quoted(heading)} has the heading of the values, and was not read as a site"
    warnings.warn(message, InputWarning, stacklevel=2)
    return [column for column in site_columns if column != copy_column]


def _warn_of_facts_read_as_sites(sites: Sequence[Name]) -> None:
    for site in sites:
        if isinstance(site, str) and _FACT_OF_A_POINT.fullmatch(normalise_heading(site)):
            message = (
                f"the column {quoted(site)} was read as a site; "
                "if it is none, name it with `values` or `point`, or delete it"
            )
            warnings.warn(message, InputWarning, stacklevel=2)


def _warn_of_ids_read_as_distances(table: PointTable, point_column: int, site_columns: Sequence[int]) -> None:
    """Warn if the points' names could be mere row numbers, and the first site's distances the true names.

    `read_csv` gives such a DataFrame for a file that names its points by numbers.
    """
    if len(site_columns) < 2 or not _may_number_the_rows(table, point_column):
        return
    heading, next_heading = (str(table.headings[column]) for column in site_columns[:2])
    if _are_of_one_series(heading, next_heading):
        return
    cells = plain_cells(table.columns[site_columns[0]])
    if not all(map(_may_be_an_id, cells)) or len(set(cells)) < len(cells):
        return
    message = (
        f"{table.place(0)}: {quoted(cells[0])} was read as the distance to a site {quoted(heading)}; if that "
        f'column names the points, give `point="{heading}"`, and if it does not, give the index a name'
    )
    warnings.warn(message, InputWarning, stacklevel=2)


def _may_number_the_rows(table: PointTable, column: int) -> bool:
    """Return whether a column is an index with no name, of whole numbers that start low."""
    if not table.is_index_column(column):
        return False
    try:
        numbers = np.asarray(table.columns[column], float)
    except (TypeError, ValueError):
        return False
    return bool((numbers == numbers.round()).all() and numbers.min() < len(numbers))


def _are_of_one_series(heading: str, next_heading: str) -> bool:
    """Return whether two headings go on as "A" and "B" do, or "depot 1" and "depot 2"."""
    if len(heading) == 1 and len(next_heading) == 1:
        return True
    return heading.rstrip("0123456789.") == next_heading.rstrip("0123456789.")


def _may_be_an_id(cell: Any) -> bool:
    return not is_no_route_word(cell) and looks_typed(cell)
