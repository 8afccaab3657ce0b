"""The record that every source of a covering game is read into."""

from typing import NamedTuple

from pyomo_poa.games.definition import Members, Name


class Coverage(NamedTuple):
    """Which site covers which points."""

    points: tuple[Name, ...]
    sites: list[tuple[Name, Members]]  # each site's name, and the positions of the points that it covers
