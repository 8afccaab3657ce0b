"""Which site covers which points, from the cells of a matrix of points by sites: dense or sparse."""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.games.builders import distances
from pyomo_poa.games.builders.point_tables import PointTable, plain_cells, without_bytes
from pyomo_poa.games.builders.sites import Coverage
from pyomo_poa.games.definition import Name
from pyomo_poa.theory.number_types import Array

_NUMERIC_KINDS = "biuf"  # of NumPy's dtypes
_DIGIT_OF_TRUTH_VALUE = {"true": "1", "false": "0"}


def read_coverage_matrix(matrix: Any, radius: float | None) -> Coverage:
    """Read a matrix of 0 and 1, or with a radius one of distances. Points and sites go by position."""
    if hasattr(matrix, "tocsc"):
        if radius is not None:
            raise InputError("a sparse matrix cannot hold distances, since it leaves the zeros out")
        _require_points_by_sites(matrix.shape)
        return _sparse_coverage(matrix)

    dense = _as_array(matrix)
    _require_points_by_sites(dense.shape)
    points = tuple(range(dense.shape[0]))
    sites = tuple(range(dense.shape[1]))
    if dense.dtype.kind in _NUMERIC_KINDS:
        cells = distances.as_floats(dense.T, radius)
    else:
        cells = read_cells(PointTable(list(sites), list(without_bytes(dense).T), lines=points), sites, radius)
    return dense_coverage(cells, points, sites, radius)


def read_cells(table: PointTable, site_columns: Sequence[int], radius: float | None) -> Array:
    """Return some columns as floats, with a row for each site. No route is NaN or infinity."""
    cells = np.empty((len(site_columns), len(table.lines)))
    unparsed_sites = []
    for site, column in enumerate(site_columns):
        kind = table.columns[column].dtype.kind
        if kind in _NUMERIC_KINDS:
            cells[site] = distances.as_floats(table.columns[column], radius)
        elif kind in "mM":
            raise distances.time_span_error()
        else:
            unparsed_sites.append(site)
    if unparsed_sites:
        cells[unparsed_sites] = _parse_columns(table, [site_columns[site] for site in unparsed_sites])
    return cells


def dense_coverage(
    cells: Array, points: tuple[Name, ...], sites: tuple[Name, ...], radius: float | None
) -> Coverage:
    """Return the coverage in an array of floats that has a row for each site."""

    def place_of_cell(position: int) -> str:
        site, point = divmod(position, len(points))
        return distances.pair_place(points[point], sites[site])

    is_covered = np.ascontiguousarray(_find_covered(cells, radius, place_of_cell))
    members = [tuple(is_near.nonzero()[0].tolist()) for is_near in is_covered]
    return Coverage(points, list(zip(sites, members, strict=True)))


def _sparse_coverage(matrix: Any) -> Coverage:
    compressed = matrix.tocsc(copy=True)
    compressed.sum_duplicates()

    def place_of_cell(position: int) -> str:
        site = np.searchsorted(compressed.indptr, position, side="right") - 1
        return distances.pair_place(compressed.indices[position], site)

    is_covered = _find_covered(compressed.data, None, place_of_cell)
    sites: list[tuple[Name, tuple[int, ...]]] = []
    for site, (start, end) in enumerate(pairwise(compressed.indptr)):
        stored_points = compressed.indices[start:end]
        sites.append((site, tuple(stored_points[is_covered[start:end]].tolist())))
    return Coverage(tuple(range(matrix.shape[0])), sites)


def _find_covered(cells: Array, radius: float | None, place_of_cell: Callable[[int], str]) -> Array:
    """Return which cells cover their point. Refuse one that makes no sense, and say what is in doubt."""
    has_no_route = ~(cells < math.inf)  # which holds for NaN too
    if radius is None:
        is_covered = cells == 1
        is_invalid = ~(is_covered | (cells == 0) | has_no_route)
        expected = "0 or 1; for distances, give `radius`"
    else:
        is_covered = cells <= radius
        is_invalid = cells < 0
        expected = "a distance"

    if is_invalid.any():
        position = int(np.argmax(is_invalid))
        raise InputError(f"{place_of_cell(position)}: {cells.flat[position]:g} is not {expected}")
    if has_no_route.any():
        first_place = place_of_cell(int(np.argmax(has_no_route)))
        distances.warn_of_missing_routes(int(has_no_route.sum()), first_place)
    if radius is not None:
        if not is_covered.any():
            distances.warn_that_nothing_is_covered(radius, cells[~has_no_route].min(initial=math.inf))
        elif ((cells == 0) | (cells == 1)).all():
            message = "every cell is 0 or 1, and was read as a distance; if 1 means covered, give no `radius`"
            warnings.warn(message, InputWarning, stacklevel=2)
    return np.asarray(is_covered)


def _as_array(matrix: Any) -> Array:
    """Return the matrix as a plain array, in which a masked cell has no route."""
    has_masked_rows = isinstance(matrix, list | tuple) and any(map(np.ma.isMaskedArray, matrix))
    try:
        if not has_masked_rows and not np.ma.isMaskedArray(matrix):
            return np.asarray(matrix)
        masked: Any = np.ma.asarray(matrix)
    except (TypeError, ValueError) as error:
        raise InputError(f"the matrix must hold numbers, points by sites ({error})") from None

    if masked.dtype.kind in "mM":
        raise distances.time_span_error()
    if masked.dtype.kind in "biu":
        masked = masked.astype(float)
    elif masked.dtype.kind != "f":
        masked = masked.astype(object)
    return np.asarray(masked.filled(np.nan))


def _require_points_by_sites(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise InputError(f"the matrix must have points by sites, not the shape {shape}")
    if 0 in shape:
        raise InputError("the matrix needs at least one point and one site")


def _parse_columns(table: PointTable, columns: Sequence[int]) -> Array:
    """Return columns of text or of mixed cells as floats, under one decimal mark."""
    cells_by_column = {}
    for column in columns:
        cells_by_column[str(column)] = plain_cells(table.columns[column])
    if table.delimiter != ";":  # beside which a point may mark thousands
        with suppress(*distances.NOT_PLAIN_FLOATS):  # the slow way below names a bad cell
            return np.array([distances.plain_floats(cells) for cells in cells_by_column.values()])

    for key, cells in cells_by_column.items():
        marked_cells = distances.with_empty_cells_for_no_route(cells)
        for word, digit in _DIGIT_OF_TRUTH_VALUE.items():
            marked_cells = marked_cells.replaced(marked_cells.is_one_of({word}), digit)
        cells_by_column[key] = marked_cells
    headings = {str(column): str(table.headings[column]) for column in columns}
    return np.array(table.as_table(cells_by_column, headings).floats(*cells_by_column, optional=True))
