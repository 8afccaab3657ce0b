"""Covering games: identical agents each pick a site, and a site covers some points."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyomo_poa.errors import InputError
from pyomo_poa.formats.foreign_tables import as_pandas
from pyomo_poa.games.builders import point_values
from pyomo_poa.games.builders.coverage_matrices import read_coverage_matrix
from pyomo_poa.games.builders.distance_tables import read_distance_table
from pyomo_poa.games.builders.distances import as_printed
from pyomo_poa.games.builders.sites import Coverage
from pyomo_poa.games.builders.wide_tables import read_wide_table
from pyomo_poa.games.definition import Name, agents_with_actions, numbered_names
from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import FileOrFrame, Values
from pyomo_poa.support.docstrings import documented
from pyomo_poa.theory.user_numbers import Real, as_non_negative, as_whole_number


@documented
def coverage_game(
    matrix: FileOrFrame | ArrayLike,
    values: FileOrFrame | Mapping[Name, Real] | Iterable[Real] | None = None,
    agents: int = 1,
    welfare: Values = "coverage",
    *,
    site: str | None = None,
    point: str | None = None,
    distance: str | None = None,
    radius: float | None = None,
    fixed: Iterable[Name] | Name = (),
    encoding: str | None = None,
) -> Game:
    """Build a game in which each agent picks a site, which covers some points. Each site is an action.

    Parameters
    ----------
    matrix
        Points by sites, as 0 and 1 or as distances: an array, a sparse matrix, or a wide table. Or a long
        table, with a row for each site and point. A table is a file or a DataFrame. A distance that is
        empty, NaN, infinite or masked means no route.
    values
        The values of the points: the heading of a column; a mapping, a Series or a second table that names
        the points; or a list in the order of a matrix's rows. By default, each point has the value 1.
        A second table names its points under the same heading as the distances do, or else in its first
        column or its only column of text. A path that is given as text must end in .csv, .tsv or .txt.
    agents
        The number of agents that each pick a site. Several may pick the same. With `fixed`, it may be 0.
    welfare
        The basis of every point, such as "detection:0.3".
    site
        For a long table, the column of sites.
    point
        The column of points. In a wide table it is by default the first, or the index.
    distance
        For a long table, the column of distances.
    radius
        A site covers every point within this distance. Leave it out for a matrix of 0 and 1.
    fixed
        Sites that each have an agent who stays there, beside the agents who choose.

    Examples
    --------
    >>> game = poa.coverage_game([[1, 0, 0], [1, 1, 0], [0, 0, 1]], [5, 3, 4], agents=2)
    >>> best = poa.optimum(game)
    >>> best.welfare, sorted(best.actions.values())
    (12.0, [0, 2])
    """
    coverage = read_coverage(
        matrix, values, site=site, point=point, distance=distance, radius=radius, encoding=encoding
    )
    return game_of_coverage(coverage, agents=agents, welfare=welfare, fixed=fixed)


def read_coverage(
    matrix: Any,
    values: Any,
    *,
    site: str | None,
    point: str | None,
    distance: str | None,
    radius: float | None,
    encoding: str | None,
) -> Coverage:
    """Return which site covers which points. The arguments are those of `coverage_game`."""
    if radius is not None:
        radius = as_non_negative(as_printed(radius), "`radius`")

    matrix = as_pandas(matrix)
    values = as_pandas(values)
    if site is not None or distance is not None:
        headings = {"site": site, "point": point, "distance": distance}
        return _from_long_table(matrix, values, headings, radius=radius, encoding=encoding)
    if isinstance(matrix, str | os.PathLike) or hasattr(matrix, "columns"):
        return read_wide_table(matrix, values, point, radius=radius, encoding=encoding)
    if point is not None:
        raise InputError("`point` names a column of a file or a DataFrame, and an array has no headings")
    return _from_array(matrix, values, radius=radius, encoding=encoding)


def game_of_coverage(coverage: Coverage, *, agents: int, welfare: Values, fixed: Any) -> Game:
    """Return the game of agents who pick sites. Of sites that cover the same points, the first is kept."""
    fixed_sites = _listed_sites(fixed)
    chooser_names = _chooser_names(agents, has_fixed_sites=bool(fixed_sites))
    definitions = []
    if chooser_names:
        definitions.append(agents_with_actions(chooser_names, coverage.sites))
    for number, fixed_site in enumerate(fixed_sites, start=1):
        definitions.append(agents_with_actions([f"fixed {number}"], [coverage.site_named(fixed_site)]))
    resource_values = coverage.values
    if resource_values is None:
        resource_values = np.ones(len(coverage.points))
    return Game._from_definitions(definitions, coverage.points, resource_values, welfare)


def _listed_sites(fixed: Any) -> list[Any]:
    """Return the fixed sites as a list. One name alone is one site."""
    if fixed is None:
        return []
    if isinstance(fixed, str) or not np.iterable(fixed):
        return [fixed]
    if isinstance(fixed, Mapping):
        raise InputError("`fixed` is a list of sites; for two agents at one site, list it twice")
    return list(fixed)


def _chooser_names(agents: Any, *, has_fixed_sites: bool) -> list[Name]:
    """Return the names of the agents who choose. Only beside fixed sites may there be none."""
    count = as_whole_number(agents, "`agents`", least=0)
    if count > 0:
        return numbered_names("agent", count)
    if not has_fixed_sites:
        raise InputError("`agents` must be at least 1, unless `fixed` names a site")
    return []


def _from_long_table(
    source: Any, values: Any, headings: dict[str, Any], *, radius: float | None, encoding: str | None
) -> Coverage:
    if None in headings.values() or radius is None:
        raise InputError(
            "a table with a row for each site and point needs `site`, `point`, `distance` and `radius`"
        )
    named_values = point_values.read_named_values(values, headings["point"], encoding)
    if named_values is not None:
        coverage = read_distance_table(source, headings, radius, encoding)
        return point_values.join_values(coverage, named_values, may_add_points=True)

    if np.iterable(values) and not isinstance(values, str):
        raise InputError(
            "a list of values is ambiguous beside a table with a row for each site and point; "
            "give the heading of their column, or a mapping or a Series by point"
        )
    if values is not None:
        headings = {**headings, "value": values}
    return read_distance_table(source, headings, radius, encoding)


def _from_array(matrix: Any, values: Any, *, radius: float | None, encoding: str | None) -> Coverage:
    coverage = read_coverage_matrix(matrix, radius)
    if values is None:
        return coverage
    if point_values.is_series(values):
        return coverage._replace(values=point_values.values_of_series_beside_array(values, coverage.points))
    named_values = point_values.read_named_values(values, point_heading=None, encoding=encoding)
    if named_values is not None:
        return point_values.join_values(coverage, named_values, may_add_points=False)
    return coverage._replace(values=point_values.values_in_order(values, coverage.points))
