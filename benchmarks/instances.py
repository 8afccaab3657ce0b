"""Seeded games of the shapes and sizes that users bring: maps, patrols and road networks."""

from typing import NamedTuple

import numpy as np

import pyomo_poa as poa

_TOWNS = 30
_RURAL_SHARE = 0.3
_DRIVERS_PER_TRIP = 10
_ROUTES_PER_TRIP = 5
_ROADS_PER_ROUTE = 20


class Map(NamedTuple):
    """Points in the unit square, and the sites that cover them."""

    covers: np.ndarray  # of booleans, points by sites
    people: np.ndarray  # at each point


def towns(point_count: int, site_count: int, radius: float, seed: int = 0) -> Map:
    """Return a map on which most points cluster in towns. Sites lie at points, and populations are skewed."""
    rng = np.random.default_rng(seed)
    centre_of_town = rng.random((_TOWNS, 2))
    spread_of_town = rng.uniform(0.02, 0.08, _TOWNS)
    town_of_point = rng.integers(_TOWNS, size=point_count)
    displacements = rng.normal(size=(point_count, 2)) * spread_of_town[town_of_point, np.newaxis]
    points = centre_of_town[town_of_point] + displacements

    is_rural = rng.random(point_count) < _RURAL_SHARE
    points[is_rural] = rng.random((np.count_nonzero(is_rural), 2))
    people = np.ceil(rng.lognormal(mean=4, sigma=1, size=point_count))
    sites = points[rng.choice(point_count, site_count, replace=False)]
    return Map(_covers(points, sites, radius), people)


def uniform(point_count: int, site_count: int, radius: float, seed: int = 0) -> Map:
    """Return a map whose points and sites are spread evenly, with 1 to 100 people at each point."""
    rng = np.random.default_rng(seed)
    points = rng.random((point_count, 2))
    sites = rng.random((site_count, 2))
    people = rng.integers(1, 101, point_count).astype(float)
    return Map(_covers(points, sites, radius), people)


def _covers(points: np.ndarray, sites: np.ndarray, radius: float) -> np.ndarray:
    x, y = points.T.copy()
    by_site = np.zeros((len(sites), len(points)), bool)
    for site, (site_x, site_y) in enumerate(sites):
        by_site[site] = (x - site_x) ** 2 + (y - site_y) ** 2 <= radius**2
    return by_site.T


def patrols(agent_count: int, action_count: int, width: int, seed: int = 0) -> poa.Game:
    """Return a game in which each agent has its own patrols, each past `width` random targets."""
    rng = np.random.default_rng(seed)
    target_count = agent_count * width
    values = rng.uniform(1, 10, target_count).round(2)
    agents = {}
    for agent in range(agent_count):
        actions = [_sample(rng, width, among=target_count) for _ in range(action_count)]
        agents[f"a{agent}"] = {"actions": actions}
    return poa.Game(dict(enumerate(values.tolist())), agents, welfare="detection:0.5")


def roads(driver_count: int, road_count: int, seed: int = 0) -> poa.Game:
    """Return a congestion game in which each road has a quartic latency of its own."""
    rng = np.random.default_rng(seed)
    capacities = rng.uniform(0.7, 1.5, road_count) * driver_count * _ROADS_PER_ROUTE / road_count
    network = {}
    for road, capacity in enumerate(capacities):
        free_flow_time = round(rng.uniform(1, 3), 2)
        network[road] = {"value": free_flow_time, "latency": f"coefficients:1,0,0,0,{0.15 / capacity**4:.6g}"}

    trips = {}
    for trip in range(driver_count // _DRIVERS_PER_TRIP):
        routes = [_sample(rng, _ROADS_PER_ROUTE, among=road_count) for _ in range(_ROUTES_PER_TRIP)]
        trips[f"trip{trip}"] = {"count": _DRIVERS_PER_TRIP, "actions": routes}
    return poa.Game(network, trips)


def _sample(rng: np.random.Generator, count: int, among: int) -> list[int]:
    return rng.choice(among, count, replace=False).tolist()
