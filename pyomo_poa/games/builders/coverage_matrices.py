"""Which site covers which points, from a matrix of points by sites: dense, sparse or a DataFrame."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.builders.sites import Coverage
from pyomo_poa.games.definition import Members, Name, parse_names
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array


class _Column(NamedTuple):
    """The cells that a matrix stores for one site, and the row of each."""

    rows: Array
    cells: Array


def read_coverage_matrix(matrix: Any, radius: float | None) -> Coverage:
    """Read a matrix of 0 and 1, or with a radius one of distances. Only a DataFrame brings names."""
    if hasattr(matrix, "tocsc"):
        if radius is not None:
            raise InputError("a sparse matrix cannot hold distances, since it leaves the zeros out")
        point_count = matrix.shape[0]
        columns = _sparse_columns(matrix)
    else:
        dense = _as_dense(matrix)
        point_count = len(dense)
        all_rows = np.arange(point_count)
        columns = [_Column(all_rows, cells) for cells in dense.T]
    if point_count == 0 or not columns:
        raise InputError("the matrix needs at least one point and one site")

    if hasattr(matrix, "columns"):
        points = parse_names(matrix.index, "point")
        site_names = parse_names(matrix.columns, "site")
    else:
        points = tuple(range(point_count))
        site_names = tuple(range(len(columns)))

    sites = []
    for site, column in zip(site_names, columns, strict=True):
        sites.append((site, _covered_points(site, column, points, radius)))
    return Coverage(points, sites)


def _sparse_columns(matrix: Any) -> list[_Column]:
    compressed = matrix.tocsc(copy=True)
    compressed.sum_duplicates()
    return [
        _Column(rows=compressed.indices[start:end], cells=compressed.data[start:end])
        for start, end in pairwise(compressed.indptr)
    ]


def _as_dense(matrix: Any) -> Array:
    """Return the matrix as a 2-D array of floats."""
    try:
        dense = np.asarray(matrix, float)
    except (TypeError, ValueError) as error:
        raise InputError(f"the matrix must hold numbers, points by sites ({error})") from None
    if dense.ndim != 2:
        raise InputError(f"the matrix must have points by sites, not the shape {dense.shape}")
    return dense


def _covered_points(site: Name, column: _Column, points: tuple[Name, ...], radius: float | None) -> Members:
    """Return the positions of the points that a site covers, and refuse a cell that makes no sense."""
    rows, cells = column
    if radius is None:
        is_covered = cells == 1
        is_valid = is_covered | (cells == 0)
        expected = "0 or 1; for distances, give `radius`"
    else:
        is_covered = cells <= radius
        is_valid = cells >= 0
        expected = "a distance"

    if not is_valid.all():
        first_invalid = np.argmin(is_valid)
        place = f"point {quoted(points[rows[first_invalid]])}, site {quoted(site)}"
        raise InputError(f"{place}: {cells[first_invalid]:g} is not {expected}")
    return tuple(rows[is_covered].tolist())
