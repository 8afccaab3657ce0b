"""The values of a covering game's points, where they come from a list, a mapping or a second table."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.column import Distinct
from pyomo_poa.formats.frame_cells import widen_floats
from pyomo_poa.formats.table_columns import appearances_of, ends_with_total, is_name_of_totals
from pyomo_poa.games.builders.distances import as_printed
from pyomo_poa.games.builders.point_tables import (
    PointTable,
    frame_column,
    holds_text,
    place_of_source,
    plain_cells,
    read_point_table,
)
from pyomo_poa.games.builders.sites import Coverage, Rows, check_points_for_totals, listed, name_key
from pyomo_poa.games.definition import Name
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import as_non_negative

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")  # any other text is the heading of a column


class ValuesTable(NamedTuple):
    """A second table, and the heading of its values if it has several columns beside the points."""

    source: Any
    heading: str | None = None


class NamedValues(NamedTuple):
    """Values with the names of their points, as listed."""

    points: list[Name]
    values: Array
    heading: object = None
    has_unnamed_index: bool = False  # whose labels may be mere row numbers, and not the points


def names_a_file(values: object) -> bool:
    """Return whether `values` is a path. Text may also be a heading."""
    if isinstance(values, str):
        return values.lower().endswith(_TABLE_SUFFIXES)
    return isinstance(values, os.PathLike)


def read_named_values(values: Any, point_heading: str | None, encoding: str | None) -> NamedValues | None:
    """Return the values of a table, a mapping or a Series. Return None for any other form."""
    if isinstance(values, ValuesTable):
        return _from_table(values, point_heading, encoding, how_to_choose="choose one with `value`")
    if names_a_file(values) or hasattr(type(values), "columns"):
        advice = "give one of them as a Series whose index names the points"
        return _from_table(ValuesTable(values), point_heading, encoding, how_to_choose=advice)
    if isinstance(values, Mapping):
        return _from_labels(np.fromiter(values, object), list(values.values()))
    if is_series(values):
        named_values = _from_labels(frame_column(values.index), values.to_numpy())
        return named_values._replace(heading=values.name, has_unnamed_index=values.index.name is None)
    return None


def is_series(values: object) -> bool:
    """Return whether this is a Series of pandas."""
    return hasattr(values, "iloc") and not hasattr(type(values), "columns")


def read_value_column(table: PointTable, column: int, points: Sequence[Name]) -> Array:
    """Return a column of values."""
    cells = plain_cells(table.columns[column])
    (numbers,) = table.as_table({"value": cells}, {"value": str(table.headings[column])}).floats("value")
    return _as_values(numbers, points)


def values_in_order(values: Any, points: Sequence[Name]) -> Array:
    """Return the values of a list or an array that has one for each row of the matrix."""
    wrong_count = f"expected one value for each of the {len(points)} points, the matrix's rows"
    if not np.iterable(values) or isinstance(values, str | set | frozenset):
        raise InputError(wrong_count)
    if not isinstance(values, np.ndarray):
        values = list(values)
    if len(values) != len(points):
        raise InputError(wrong_count)
    return _as_values(values, points)


def values_of_series_beside_array(series: Any, points: Sequence[Name]) -> Array:
    """Return a Series' values in order. Raise if its index numbers the rows otherwise, as after sorting."""
    in_order = values_in_order(series.to_numpy(), points)
    labels = [str(label) for label in series.index]
    value_by_label = dict(zip(labels, in_order, strict=True))
    if value_by_label.keys() != set(map(str, points)):
        return in_order
    for row, value in enumerate(in_order):
        if value != value_by_label[str(row)]:
            raise InputError(
                f"the values are ambiguous: row {row} of the matrix has {value:g} by the Series' order, "
                f"and {value_by_label[str(row)]:g} by its index; give its .to_numpy() for the order, "
                "or its .to_dict() for the index"
            )
    return in_order


def join_values(coverage: Coverage, named_values: NamedValues, *, may_add_points: bool) -> Coverage:
    """Return the coverage with each point's value. A point that only the values have is never covered."""
    value_by_name = _value_by_name(named_values)
    point_names = list(map(name_key, coverage.points))
    other_names = value_by_name.keys() - point_names
    other_points = [point for point in dict.fromkeys(named_values.points) if name_key(point) in other_names]
    _require_a_value_for_each(coverage.points, value_by_name, other_points)

    if other_points and (not may_add_points or _may_be_indexed_by_rows(named_values)):
        raise InputError(
            f"the point {quoted(other_points[0])} must be both in the matrix and in the values, "
            "whose index or keys must name the points"
        )
    if coverage.rows is not None and _may_be_a_column_of(coverage.rows, named_values):
        _require_order_and_index_to_agree(coverage.rows, named_values.values, value_by_name)
    if other_points:
        message = (
            f"the distances lack {len(other_points):,} of the points that have a value, "
            f"so no site covers {listed(other_points)}"
        )
        warnings.warn(message, InputWarning, stacklevel=2)

    points = (*coverage.points, *other_points)
    values = np.array([value_by_name[name_key(point)] for point in points])
    return Coverage(points, coverage.sites, values)


def _from_table(
    values_table: ValuesTable, point_heading: str | None, encoding: str | None, *, how_to_choose: str
) -> NamedValues:
    with located(place_of_source(values_table.source)):
        table = read_point_table(values_table.source, encoding)
        value_column = None
        if values_table.heading is not None:
            value_column = table.require_column(values_table.heading)
        point_column = _point_column(table, point_heading, value_column)
        if value_column is None:
            value_column = _only_data_column(table, point_column, how_to_choose)
        if point_column == value_column:
            raise InputError("the point and the value need a column each")

        points = table.points(point_column)
        values = read_value_column(table, value_column, points)
        _check_for_totals(table, points, values)
        return NamedValues(
            points,
            values,
            heading=table.headings[value_column],
            has_unnamed_index=table.is_index_column(point_column),
        )


def _point_column(table: PointTable, point_heading: str | None, value_column: int | None) -> int:
    """Return the column under the points' heading, or else the only one of text, or else the first."""
    if point_heading is not None:
        named_column = table.find_column(point_heading)
        if named_column is not None:
            return named_column
    first_column = table.find_point_column(value_column)
    if value_column is not None or holds_text(table.columns[first_column]):
        return first_column
    other_columns = table.data_columns(first_column)
    text_columns = [column for column in other_columns if holds_text(table.columns[column])]
    if len(text_columns) == 1:
        return text_columns[0]
    if table.is_index_column(first_column) and len(other_columns) == 2:  # `read_csv` has numbered the rows
        return other_columns[0]
    return first_column


def _only_data_column(table: PointTable, point_column: int, how_to_choose: str) -> int:
    columns = table.data_columns(point_column)
    if not columns:
        raise InputError("expected a column of points and a column of values")
    if len(columns) > 1:
        headings = listed([table.headings[column] for column in columns])
        raise InputError(f"the values could be any of the columns {headings}; {how_to_choose}")
    return columns[0]


def _from_labels(labels: Array, cells: Any) -> NamedValues:
    """Return the values of a mapping or a Series, whose keys follow the rules for a table's names."""
    table = PointTable([""], [labels], lines=range(len(labels)))
    with located("the values"):
        points = table.points(0)
    values = _as_values(cells, points)
    with located("the values"):
        _check_for_totals(table, points, values)
    return NamedValues(points, values)


def _check_for_totals(table: PointTable, points: Sequence[Name], values: Array) -> None:
    if points:
        has_sum = is_name_of_totals(points[-1]) and ends_with_total(values.tolist())
        check_points_for_totals(table.as_table({}), Distinct.each(points), last_row_has_sums=has_sum)


def _as_values(cells: Any, points: Sequence[Name]) -> Array:
    """Return the cells as floats, and refuse one that is no number or is negative."""
    if type(cells) is np.ndarray and cells.ndim == 1 and cells.dtype.kind in "iuf":
        floats = np.array(widen_floats(cells), float)
        if np.isfinite(floats).all() and (floats >= 0).all():
            return floats

    numbers = []
    for point, cell in zip(points, cells, strict=True):
        numbers.append(as_non_negative(as_printed(cell), f"point {quoted(point)}"))
    return np.array(numbers)


def _value_by_name(named_values: NamedValues) -> dict[str, float]:
    """Return each value by the text of its point. A point may be repeated, but only with the same value."""
    value_by_name: dict[str, float] = {}
    for point, value in zip(named_values.points, named_values.values.tolist(), strict=True):
        earlier_value = value_by_name.setdefault(name_key(point), value)
        if earlier_value != value:
            raise InputError(f"the point {quoted(point)} has the values {earlier_value} and {value}")
    return value_by_name


def _require_a_value_for_each(
    points: Sequence[Name], value_by_name: Mapping[str, float], other_points: Sequence[Name]
) -> None:
    """Raise for a point with no value, and name one of the values' other points that may be meant."""
    missing_points = [point for point in points if name_key(point) not in value_by_name]
    if not missing_points:
        return
    first_point = missing_points[0]
    message = (
        f"the point {quoted(first_point)} must be both in the distances and in the values, "
        f"which lack {len(missing_points):,} of the {len(points):,} points"
    )
    appearance, *other_appearances = appearances_of([str(point) for point in (first_point, *other_points)])
    if appearance in other_appearances:
        lookalike = other_points[other_appearances.index(appearance)]
        message += f"; they have {quoted(lookalike)}, so spell both alike, and read ids as text"
    elif other_points:
        message += f"; they have {listed(other_points)}"
    raise InputError(message)


def _may_be_indexed_by_rows(named_values: NamedValues) -> bool:
    """Return whether the values have pandas' default index, in any order."""
    row_numbers = range(len(named_values.points))
    return named_values.has_unnamed_index and set(map(str, named_values.points)) == set(map(str, row_numbers))


def _may_be_a_column_of(rows: Rows, named_values: NamedValues) -> bool:
    """Return whether there is a value for each row, under an index that may only number the rows."""
    if not named_values.has_unnamed_index or len(named_values.points) != len(rows.points.codes):
        return False
    return _may_be_indexed_by_rows(named_values) or named_values.points == list(rows.table.lines)


def _require_order_and_index_to_agree(rows: Rows, values: Array, value_by_name: Mapping[str, float]) -> None:
    for row, (point, value_by_order) in enumerate(zip(rows.points.by_row(), values, strict=True)):
        value_by_index = value_by_name[name_key(point)]
        if value_by_order != value_by_index:
            raise InputError(
                f"the values are ambiguous: the point {quoted(point)}, "
                f"in {rows.table.place(row)} of the distances, "
                f"has {value_by_order:g} by their order, and {value_by_index:g} by their index; "
                "give the heading of their column, or a mapping by point, or an index that has a name"
            )
