"""Covering games: identical agents each pick a site, and a site covers some points."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyomo_poa.errors import InputError
from pyomo_poa.formats.tables import Table, frame_table, parse_table, tidy
from pyomo_poa.formats.text import read_text
from pyomo_poa.games import definition
from pyomo_poa.games.definition import Name
from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import FileOrFrame, Tabular, Values
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.numbers import Array, Real, as_non_negative, as_whole_number

Sites = Iterable[tuple[Name, tuple[int, ...]]]  # each with the positions of its points


@documented
def coverage_game(
    matrix: FileOrFrame | ArrayLike,
    values: Tabular | Mapping[Name, Real] | Iterable[Real] | None = None,
    agents: int = 1,
    welfare: Values = "coverage",
    *,
    site: str | None = None,
    point: str | None = None,
    distance: str | None = None,
    radius: float | None = None,
    encoding: str | None = None,
) -> Game:
    """A game in which each agent picks a site, and a site covers some points. Actions go by the sites' names.

    Parameters
    ----------
    matrix
        Points by sites, as 0 and 1 or as distances: dense, sparse or a DataFrame. Or a table with a row
        for each site and point, as a file or a DataFrame.
    values
        Of the points, in order or by name; for a table, its column. By default, 1 each.
    agents
        How many there are. Several may pick one site.
    welfare
        The basis of every point, such as "detection:0.3".
    site
        For a table, the column of the site.
    point
        For a table, the column of the point.
    distance
        For a table, the column of their distance.
    radius
        Within which a site covers a point, for distances.

    Examples
    --------
    >>> game = poa.coverage_game([[1, 0, 0], [1, 1, 0], [0, 0, 1]], [5, 3, 4], agents=2)
    >>> best = poa.optimum(game)
    >>> best.welfare, sorted(best.actions.values())
    (12.0, [0, 2])
    """
    who = definition.counted("agent", as_whole_number(agents, "`agents`"))
    limit = None if radius is None else as_non_negative(radius, "`radius`")
    columns = {"site": site, "point": point, "distance": distance}
    if any(name is not None for name in columns.values()) or isinstance(matrix, str | os.PathLike):
        if None in columns.values() or limit is None:
            raise InputError("a table of distances needs `site`, `point`, `distance` and `radius`")
        points, worth, sites = _from_table(
            matrix, columns | ({} if values is None else {"value": values}), limit, encoding
        )
    else:
        points, sites = _from_matrix(matrix, limit)
        worth = _values(values, points, labelled=hasattr(matrix, "columns"))
    return Game._of_agents([definition.with_actions(who, sites)], points, worth, welfare)


def _from_matrix(matrix: Any, radius: float | None) -> tuple[tuple[Name, ...], Sites]:
    if hasattr(matrix, "tocsc"):
        if radius is not None:
            raise InputError("a sparse matrix cannot hold distances, since it leaves the zeros out")
        matrix = matrix.tocsc(copy=True)
        matrix.sum_duplicates()
        shape, spans = matrix.shape, zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True)
        columns = [(matrix.indices[a:b], matrix.data[a:b]) for a, b in spans]
    else:
        try:
            dense = np.asarray(matrix, float)
        except (TypeError, ValueError) as error:
            raise InputError(f"the matrix must hold numbers, points by sites ({error})") from None
        if dense.ndim != 2:
            raise InputError(f"the matrix must have points by sites, not the shape {dense.shape}")
        shape, columns = dense.shape, [(np.arange(len(dense)), column) for column in dense.T]
    if 0 in shape:
        raise InputError("the matrix needs at least one point and one site")
    labelled = hasattr(matrix, "columns")
    points = definition.names(matrix.index if labelled else range(shape[0]), "point")
    names, sites = definition.names(matrix.columns if labelled else range(shape[1]), "site"), []
    for name, (rows, cells) in zip(names, columns, strict=True):
        valid = (cells == 0) | (cells == 1) if radius is None else cells >= 0
        if not valid.all():
            at, wanted = (
                np.argmin(valid),
                "0 or 1; for distances, give `radius`" if radius is None else "a distance",
            )
            raise InputError(
                f"point {quoted(points[rows[at]])}, site {quoted(name)}: {cells[at]:g} is not {wanted}"
            )
        sites.append((name, tuple(rows[cells == 1 if radius is None else cells <= radius].tolist())))
    return points, sites


def _values(given: Any, points: tuple[Name, ...], *, labelled: bool) -> Array:
    """A mapping or a Series goes by its names, if the points have any. A list goes in order."""
    if given is None:
        return np.ones(len(points))
    if hasattr(given, "items"):
        pairs = definition.entries(given, "value")
        named = dict(zip(map(str, definition.names((key for key, _ in pairs), "point")), pairs, strict=True))
        odd = named.keys() ^ set(map(str, points))
        if odd and (labelled or not hasattr(given, "to_numpy")):
            raise InputError(f"the point {quoted(min(odd))} must be both in the matrix and in the values")
        given = [value for _, value in (pairs if odd else (named[str(name)] for name in points))]
    if not np.iterable(given) or isinstance(given, str) or len(given := list(given)) != len(points):
        raise InputError(f"expected one value for each of the {len(points)} points, the matrix's rows")
    return np.array(
        [as_non_negative(v, f"point {quoted(name)}") for name, v in zip(points, given, strict=True)]
    )


def _from_table(
    source: Any, columns: dict[str, Any], radius: float, encoding: str | None
) -> tuple[tuple[Name, ...], Array, Sites]:
    """One row for each site and point. Any other column is left alone."""
    roles = {tidy(str(heading)): role for role, heading in columns.items()}
    if len(roles) < len(columns):
        raise InputError("the site, the point, the value and the distance need a column each")
    expected = f"the columns {', '.join(map(str, columns.values()))}"
    with located(source if isinstance(source, str | os.PathLike) else "the DataFrame"):
        if hasattr(source, "columns"):
            table = frame_table(source, roles.get, expected, others=True)
        elif isinstance(source, str | os.PathLike):
            table = parse_table(read_text(source, encoding), roles.get, expected, others=True)
        else:
            raise InputError("a table of distances is a file or a DataFrame")
        for role, heading in columns.items():
            if role not in table.columns:
                raise InputError(f"the column {quoted(heading)} is missing")
        return _covered(replace(table, headings={role: str(name) for role, name in columns.items()}), radius)


def _ids(table: Table, column: str) -> list[Any]:
    """A DataFrame's whole numbers stay numbers."""
    cells = table.columns[column]
    return cells if all(type(cell) is int for cell in cells) else table.names(column)


def _covered(table: Table, radius: float) -> tuple[tuple[Name, ...], Array, Sites]:
    numbers = table.numbers(*(role for role in ("distance", "value") if role in table.columns))
    worth = numbers[1] if len(numbers) > 1 else [1] * len(table.lines)
    points: dict[Name, tuple[int, Any]] = {}
    sites: dict[Name, dict[int, Any]] = {}
    for row, (site, point, distance, value) in enumerate(
        zip(_ids(table, "site"), _ids(table, "point"), numbers[0], worth, strict=True)
    ):
        position, known = points.setdefault(point, (len(points), value))
        if distance < 0 or value < 0:
            raise InputError(f"{table.place(row)}: the {'value' if value < 0 else 'distance'} is negative")
        if known != value:
            raise InputError(
                f"{table.place(row)}: the point {quoted(point)} has the values {known} and {value}"
            )
        if (other := sites.setdefault(site, {}).setdefault(position, distance)) != distance:
            pair = f"the site {quoted(site)} and the point {quoted(point)}"
            raise InputError(f"{table.place(row)}: {pair} have the distances {other} and {distance}")
    within = [
        (site, tuple(p for p, far in seen.items() if float(far) <= radius)) for site, seen in sites.items()
    ]
    return tuple(points), np.array([value for _, value in points.values()], float), within
