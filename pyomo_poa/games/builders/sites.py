"""The record that every source of a covering game is read into."""

from typing import NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.games.definition import Members, Name
from pyomo_poa.support.messages import quoted

_MOST_SITES_LISTED = 8  # in a message


class Coverage(NamedTuple):
    """Which site covers which points."""

    points: tuple[Name, ...]
    sites: list[tuple[Name, Members]]  # each site's name, and the positions of the points that it covers

    def site_named(self, name: object) -> tuple[Name, Members]:
        """Return a site with its points. Names go by their text, so 1 and "1" are one name."""
        for site, members in self.sites:
            if str(site) == str(name):
                return site, members

        site_names = [quoted(site) for site, _ in self.sites[:_MOST_SITES_LISTED]]
        if len(self.sites) > _MOST_SITES_LISTED:
            site_names.append("...")
        raise InputError(f"unknown site {quoted(name)}; the sites are {', '.join(site_names)}")
