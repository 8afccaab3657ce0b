"""Covering games: identical agents each pick a site, and a site covers some points."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyomo_poa.errors import InputError
from pyomo_poa.games.builders.coverage_matrices import read_coverage_matrix
from pyomo_poa.games.builders.distance_tables import read_distance_table
from pyomo_poa.games.definition import Name, agents_with_actions, named_entries, numbered_names, parse_names
from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import FileOrFrame, Tabular, Values
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import Real, as_non_negative, as_whole_number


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
    fixed: Iterable[Name] | Name = (),
    encoding: str | None = None,
) -> Game:
    """Build a game in which each agent picks a site, which covers some points. Actions go by site.

    Parameters
    ----------
    matrix
        Points by sites, as 0 and 1 or as distances: dense, sparse or a DataFrame. Or a table with a row
        for each site and point, as a file or a DataFrame.
    values
        Of the points, in order or by name; for a table, its column. By default, 1 each.
    agents
        How many choose a site. Several may pick the same. Beside fixed sites, there may be none.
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
    fixed
        Sites that each have an agent who stays there, beside the agents who choose.

    Examples
    --------
    >>> game = poa.coverage_game([[1, 0, 0], [1, 1, 0], [0, 0, 1]], [5, 3, 4], agents=2)
    >>> best = poa.optimum(game)
    >>> best.welfare, sorted(best.actions.values())
    (12.0, [0, 2])
    """
    fixed_sites = _listed_sites(fixed)
    chooser_names = _chooser_names(agents, has_fixed_sites=bool(fixed_sites))
    if radius is not None:
        radius = as_non_negative(radius, "`radius`")

    headings: dict[str, Any] = {"site": site, "point": point, "distance": distance}
    names_a_column = any(heading is not None for heading in headings.values())
    if names_a_column or isinstance(matrix, str | os.PathLike):
        if None in headings.values() or radius is None:
            raise InputError("a table of distances needs `site`, `point`, `distance` and `radius`")
        if values is not None:
            headings["value"] = values
        coverage, point_values = read_distance_table(matrix, headings, radius, encoding)
    else:
        coverage = read_coverage_matrix(matrix, radius)
        point_values = _point_values(values, coverage.points, points_have_names=hasattr(matrix, "columns"))

    definitions = []
    if chooser_names:
        definitions.append(agents_with_actions(chooser_names, coverage.sites))
    for number, fixed_site in enumerate(fixed_sites, start=1):
        definitions.append(agents_with_actions([f"fixed {number}"], [coverage.site_named(fixed_site)]))
    return Game._from_definitions(definitions, coverage.points, point_values, welfare)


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
    if has_fixed_sites and as_whole_number(agents, "`agents`", least=0) == 0:
        return []
    return numbered_names("agent", as_whole_number(agents, "`agents`"))


def _point_values(values: Any, points: tuple[Name, ...], *, points_have_names: bool) -> Array:
    """Return the value of each point: 1 by default, by name from a mapping, and in order from a list."""
    if values is None:
        return np.ones(len(points))
    if hasattr(values, "items"):
        values = _in_order_of_points(values, points, points_have_names=points_have_names)

    wrong_count = f"expected one value for each of the {len(points)} points, the matrix's rows"
    if not np.iterable(values) or isinstance(values, str):
        raise InputError(wrong_count)
    listed_values = list(values)
    if len(listed_values) != len(points):
        raise InputError(wrong_count)

    numbers = []
    for point, value in zip(points, listed_values, strict=True):
        numbers.append(as_non_negative(value, f"point {quoted(point)}"))
    return np.array(numbers)


def _in_order_of_points(values: Any, points: tuple[Name, ...], *, points_have_names: bool) -> list[Any]:
    """Return the values of a mapping or a Series, matched to the points by name."""
    entries = named_entries(values, "value")
    names = parse_names((name for name, _ in entries), "point")
    values_as_listed = [value for _, value in entries]
    value_by_name = dict(zip(map(str, names), values_as_listed, strict=True))

    unmatched_names = value_by_name.keys() ^ set(map(str, points))
    if not unmatched_names:
        return [value_by_name[str(point)] for point in points]
    is_series = hasattr(values, "to_numpy")
    if is_series and not points_have_names:
        return values_as_listed  # a plain matrix has no names that the index could match
    raise InputError(f"the point {quoted(min(unmatched_names))} must be both in the matrix and in the values")
