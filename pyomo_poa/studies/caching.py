"""The caching study of Paccagnan and Marden, Part II, Figures 7 to 9.

Each node stores up to its capacity of the items that are requested where it stands. The welfare is the
query rate of the items that some node stores.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.errors import InputError
from pyomo_poa.games.batch import Batch
from pyomo_poa.games.game import Arrays, Game, offsets
from pyomo_poa.io.sites import read_sites
from pyomo_poa.studies.outcome import Study
from pyomo_poa.studies.runner import Execution
from pyomo_poa.studies.simulation import Mechanisms, simulate
from pyomo_poa.studies.sources import Part, Source, stream
from pyomo_poa.theory.numbers import Array, at_least_zero, whole

_PAIRS_AT_ONCE = 2**20
_MOST_PAIRS = 10**9


def _arrays(
    nodes: Sequence[Array], items: Sequence[Array], radii: Any, rates: Array, capacities: Any
) -> Arrays:
    """`nodes` and `items` are each the x and the y coordinates."""
    step, counts, members = max(1, _PAIRS_AT_ONCE // len(rates)), [], []
    for start in range(0, len(nodes[0]), step):
        dx, dy = (np.subtract.outer(n[start : start + step], i) for n, i in zip(nodes, items, strict=True))
        dx *= dx
        dy *= dy
        dx += dy
        near = np.flatnonzero(dx <= radii)
        ends = np.searchsorted(near, len(rates) * np.arange(len(dx) + 1))
        counts.append(np.diff(ends))
        members.append(near - np.repeat(len(rates) * np.arange(len(dx)), counts[-1]))
    sizes = np.concatenate(counts)
    ends, slots = offsets(sizes), offsets(np.minimum(sizes, capacities))
    return Arrays(rates, ends[:-1], ends[1:], slots, np.arange(ends[-1] + 1), np.concatenate(members))


def caching_game(
    nodes: Any,
    items: Any,
    *,
    radius: float | None = None,
    capacity: int | None = None,
    encoding: str | None = None,
) -> Game:
    """A caching game from two tables, each a DataFrame or a file.

    Nodes have the columns node, x, y and capacity. Items have item, x, y, rate and radius. The arguments
    stand in for a missing column.
    """
    sites = read_sites(nodes, "node", {"capacity": capacity}, encoding)
    wanted = read_sites(items, "item", {"rate": None, "radius": radius}, encoding)
    limits.require(
        len(sites.names) * len(wanted.names), _MOST_PAIRS, "the number of nodes times that of items"
    )
    here, there = ([table.columns["x"], table.columns["y"]] for table in (sites, wanted))
    reach = wanted.columns["radius"] ** 2 * (1 + 1e-12)  # 0.3, 0.4 is on the circle of radius 0.5
    arrays = _arrays(here, there, reach, wanted.columns["rate"], sites.columns["capacity"])
    return Game._of(arrays, sites.names, wanted.names, "coverage")


@dataclass(frozen=True)
class Caches(Source):
    alpha: float
    nodes: int
    items: int
    grid: tuple[int, ...]
    radius: tuple[float, ...]  # one for all items, or one for each
    capacity: tuple[int, ...]  # one for all nodes, or one for each

    @property
    def chunk(self) -> int:
        return max(1, min(25_000_000 // (self.nodes * self.items), 1000))

    def _drawn(self, seed: int, indices: Sequence[int]) -> Iterator[Arrays]:
        rates = np.arange(1.0, self.items + 1) ** -self.alpha
        kind = np.int32 if max(self.grid) <= 2**15 else float  # squared distances fit, and take half the time
        reach = np.minimum(np.square(self.radius), 2.0 * (max(self.grid) - 1) ** 2).astype(kind)
        for index in indices:
            rng = stream(seed, index)
            nodes, items = (
                [rng.integers(side, size=count).astype(kind) for side in self.grid]
                for count in (self.nodes, self.items)
            )
            yield _arrays(nodes, items, reach, rates, self.capacity)

    def game(self, seed: int, index: int) -> Game:
        nodes, items = (
            (f"node{i + 1}" for i in range(self.nodes)),
            (f"item{r + 1}" for r in range(self.items)),
        )
        return Game._of(next(self._drawn(seed, [index])), nodes, items, "coverage")

    def parts(self, seed: int, indices: range) -> Iterator[Part]:
        for index, arrays in zip(
            indices, self._drawn(seed, indices), strict=True
        ):  # one at a time stays in cache
            yield Part(
                np.array([index]),
                Batch(arrays, np.array([0, self.nodes]), np.array([0, self.items])),
                "coverage",
            )


def _one_or_each(given: Any, count: int, name: str, owners: str) -> list[Any]:
    values = list(given) if np.ndim(given) else [given]
    if len(values) not in (1, count):
        raise InputError(f"give one {name}, or one for each of the {count} {owners}, not {len(values)}")
    return values


def caching_study(
    instances: int = 100_000,
    *,
    alpha: float | Sequence[float] = 0.7,
    nodes: int = 100,
    items: int = 1000,
    grid: int | Sequence[int] = 800,
    radius: float | Sequence[float] = 200,
    capacity: int | Sequence[int] = 10,
    mechanisms: Mechanisms = ("equal-share", "optimal"),
    optimum_sample: int = 0,
    seed: int = 0,
    **execution: Any,
) -> Study:
    """W / W_tot and the rounds of best response, with nodes and items at random points of a grid.

    Item r has the rate r^-alpha. The paper states a capacity of 5, but its figures come from 10. The first
    `optimum_sample` games are also solved to optimality. For `execution`, see `study`.
    """
    nodes, items = whole(nodes, "the number of nodes"), whole(items, "the number of items")
    limits.require(nodes * items, _MOST_PAIRS, "the number of nodes times that of items")
    sides = [whole(side, "the grid") for side in _one_or_each(grid, 2, "side of the grid", "directions")]
    limits.require(max(sides), 2**26, "a side of the grid")
    shared: dict[str, Any] = {
        "nodes": nodes,
        "items": items,
        "grid": (sides[0], sides[-1]),
        "radius": tuple(
            at_least_zero(r, "the radius") for r in _one_or_each(radius, items, "radius", "items")
        ),
        "capacity": tuple(
            min(whole(k, "the capacity", 0), items)
            for k in _one_or_each(capacity, nodes, "capacity", "nodes")
        ),
    }
    alphas = list(dict.fromkeys(at_least_zero(a, "alpha") for a in np.atleast_1d(alpha).tolist()))
    if not alphas:
        raise InputError("give at least one alpha")
    sources = [({"alpha": a}, Caches(a, **shared)) for a in alphas]
    stated = {
        key: value if np.ndim(value) == 0 else list(value) if len(value) > 1 else value[0]
        for key, value in shared.items()
    }
    parameters = {"study": "caching", "alpha": alphas, **stated}
    return simulate(
        parameters,
        sources,
        instances,
        mechanisms,
        "best-response",
        seed,
        optimum_sample,
        Execution(**execution),
    )
