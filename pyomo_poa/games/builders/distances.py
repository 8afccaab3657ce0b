"""What a distance means in every layout: how no route is written, and what the user is told of it."""

import math
import warnings
from datetime import timedelta
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.frame_cells import widen_floats
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array

NOT_PLAIN_FLOATS = (TypeError, ValueError, OverflowError)

# What routing tools, databases and spreadsheets write, and what `pandas.read_csv` takes for a gap.
_NO_ROUTE_WORDS = {"", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "inf", "+inf", "infinity"}


def is_no_route_word(cell: object) -> bool:
    """Return whether a cell, as text, says that there is no route."""
    return str(cell).lower() in _NO_ROUTE_WORDS


def with_empty_cells_for_no_route(cells: Column) -> Column:
    """Return the cells, with "" for each way of writing that there is no route."""
    return cells.replaced(cells.is_one_of(_NO_ROUTE_WORDS), "")


def plain_floats(cells: Column) -> Array:
    """Return numbers as Python spells them, with NaN or infinity for no route.

    Any other cell, such as one with a decimal comma, raises one of NOT_PLAIN_FLOATS.
    """
    floats = cells.plain_decimals(".")
    other_rows = np.flatnonzero(np.isnan(floats))
    other_cells = cells.select(other_rows)
    try:
        floats[other_rows] = np.fromiter(map(float, other_cells), float)
    except (TypeError, ValueError):
        has_route = ~other_cells.is_one_of(_NO_ROUTE_WORDS)
        floats[other_rows[has_route]] = np.fromiter(map(float, other_cells.select(has_route)), float)
    return floats


def as_printed(cell: Any) -> Any:
    """Return a NumPy float as the decimal that it prints as, so that a float32 9.1 is 9.1."""
    if isinstance(cell, np.floating):
        return float(str(cell))
    if isinstance(cell, timedelta | np.timedelta64):  # NumPy's would pass for a whole number
        raise time_span_error()
    return cell


def as_floats(cells: Array, radius: float | None) -> Array:
    """Return numeric cells as floats, each on the side of the radius on which it prints."""
    floats = cells.astype(float, copy=False)
    is_short_float = cells.dtype.kind == "f" and cells.itemsize < floats.itemsize
    if is_short_float and radius is not None:
        # Printing every cell would be slow, and only those that equal the rounded radius can change sides.
        with np.errstate(over="ignore"):
            rounded_radius = np.array([radius], cells.dtype)
        floats[cells == rounded_radius] = widen_floats(rounded_radius)
    return floats


def time_span_error() -> InputError:
    """Return the error for timedeltas, which have no unit in common with a plain number."""
    return InputError(
        "the distances and `radius` must be plain numbers in one unit, not times; "
        'for minutes, divide by pd.Timedelta("1min")'
    )


def short_row_error(line: int, heading: object) -> InputError:
    """Return the error for a line that ends early. That is a sign of damage, and not of a missing route."""
    return InputError(
        f"line {line}: the row ends before the column {quoted(heading)}; "
        "is a delimiter missing, or the file cut off?"
    )


def warn_of_missing_routes(count: int, first_place: str) -> None:
    """Say how many pairs of a site and a point have no route."""
    if count == 1:
        message = f"1 pair has no route, and counts as not covered: {first_place}"
    else:
        message = f"{count:,} pairs have no route, and count as not covered; the first: {first_place}"
    warnings.warn(message, InputWarning, stacklevel=2)


def warn_that_nothing_is_covered(radius: float, shortest_distance: float) -> None:
    """Warn of a radius that no distance is within, as when the two have different units."""
    message = f"nothing is covered within the radius {radius:g}"
    if math.isfinite(shortest_distance):
        message += f": the shortest distance is {shortest_distance:g}; are they in the same unit?"
    warnings.warn(message, InputWarning, stacklevel=2)


def pair_place(point: object, site: object) -> str:
    """Return where a cell of a matrix stands."""
    return f"point {quoted(point)}, site {quoted(site)}"
