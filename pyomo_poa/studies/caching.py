"""The caching study of Paccagnan and Marden, Part II, Figures 7 to 9.

Each node stores up to its capacity of the items that are requested where it stands. The welfare is the
query rate of the items that some node stores.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import RESOURCE_DTYPE, GameArrays, offsets
from pyomo_poa.games.builders.caching_tables import read_sites
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import compiled_if_worthwhile
from pyomo_poa.games.search.batch import Batch
from pyomo_poa.problems.input_types import FileOrFrame
from pyomo_poa.problems.mechanism_labels import Mechanisms
from pyomo_poa.studies.result import Study
from pyomo_poa.studies.runner import Execution
from pyomo_poa.studies.simulation import simulate
from pyomo_poa.studies.sources import Part, Source, stream
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.numbers import Array, as_non_negative, as_whole_number

_PAIRS_AT_ONCE = 2**20
_MOST_PAIRS = 10**9
_TOGETHER = 4  # games in a batch; more would not stay in the processor's cache


@kernel
def _within_reach(nodes: Array, items: Array, reach: Array, members: Array, ends: Array) -> None:
    """List the items whose squared distance from each node is within their `reach`."""
    x, y, count = items[0], items[1], 0
    for node in range(nodes.shape[1]):
        u, v = nodes[0, node], nodes[1, node]
        for item in range(len(x)):
            members[count] = item
            count += (x[item] - u) * (x[item] - u) + (y[item] - v) * (y[item] - v) <= reach[item]
        ends[node] = count


def _arrays(nodes: Array, items: Array, reach: Array, rates: Array, capacities: Any) -> GameArrays:
    """`nodes` and `items` each hold a row of x and a row of y."""
    step, counts, members = max(1, _PAIRS_AT_ONCE // len(rates)), [], []
    within_reach = compiled_if_worthwhile(_within_reach, 10 * nodes.shape[1] * len(rates))
    for start in range(0, nodes.shape[1], step):
        some = np.ascontiguousarray(nodes[:, start : start + step])
        found, ends = (
            np.empty(some.shape[1] * len(rates), RESOURCE_DTYPE),
            np.zeros(some.shape[1] + 1, np.int64),
        )
        within_reach(some, items, reach, found, ends[1:])
        counts.append(np.diff(ends))
        members.append(found[: ends[-1]].copy())
    sizes = np.concatenate(counts)
    ends, slots = offsets(sizes), offsets(np.minimum(sizes, capacities))
    return GameArrays(rates, ends[:-1], ends[1:], slots, np.arange(ends[-1] + 1), np.concatenate(members))


@documented
def caching_game(
    nodes: FileOrFrame,
    items: FileOrFrame,
    *,
    radius: float | None = None,
    capacity: int | None = None,
    encoding: str | None = None,
) -> Game:
    """A game in which each node stores some of the items within whose radius it lies.

    Parameters
    ----------
    nodes
        A file or a DataFrame, with the columns node, x, y and capacity.
    items
        Likewise, with item, x, y, rate and radius.
    radius
        Of every item, if there is no such column.
    capacity
        Of every node, if there is no such column.

    Examples
    --------
    >>> import pandas as pd
    >>> nodes = pd.DataFrame({"node": ["a", "b"], "x": [0, 9], "y": [0, 0]})
    >>> items = pd.DataFrame({"item": ["film"], "x": [1], "y": [1], "rate": [2]})
    >>> poa.caching_game(nodes, items, radius=5, capacity=1)
    <Game: 2 agents, 1 resources>
    """
    sites = read_sites(nodes, "node", {"capacity": capacity}, encoding)
    wanted = read_sites(items, "item", {"rate": None, "radius": radius}, encoding)
    limits.require(
        len(sites.names) * len(wanted.names), _MOST_PAIRS, "the number of nodes times that of items"
    )
    here, there = (np.array([table.columns["x"], table.columns["y"]]) for table in (sites, wanted))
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

    def _drawn(self, seed: int, indices: Sequence[int]) -> Iterator[GameArrays]:
        rates = np.arange(1.0, self.items + 1) ** -self.alpha
        reach, sides = np.square(self.radius) * np.ones(self.items), np.array(self.grid)[:, None]
        for index in indices:
            points = np.floor(sides * stream(seed, index).random((2, self.nodes + self.items)))
            yield _arrays(
                points[:, : self.nodes], points[:, self.nodes :].copy(), reach, rates, self.capacity
            )

    def game(self, seed: int, index: int) -> Game:
        nodes, items = (
            (f"node{i + 1}" for i in range(self.nodes)),
            (f"item{r + 1}" for r in range(self.items)),
        )
        return Game._of(next(self._drawn(seed, [index])), nodes, items, "coverage")

    def parts(self, seed: int, indices: range) -> Iterator[Part]:
        for start in range(0, len(indices), _TOGETHER):
            some = indices[start : start + _TOGETHER]
            yield Part(np.array(some), Batch.of(list(self._drawn(seed, some))), "coverage")


def _one_or_each(given: Any, count: int, name: str, owners: str) -> list[Any]:
    values = list(given) if np.ndim(given) else [given]
    if len(values) not in (1, count):
        raise InputError(f"give one {name}, or one for each of the {count} {owners}, not {len(values)}")
    return values


@documented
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
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Study:
    """The welfare after best response over the total rate, on random caching games: Part II, Figures 7 to 9.

    Parameters
    ----------
    alpha
        Item r has the rate r^-alpha. May be several.
    nodes
        The number of agents.
    items
        The number of resources.
    grid
        The side of the grid that they lie on, or its width and height.
    radius
        Within which an item is requested: one, or one for each item.
    capacity
        One, or one for each node. The paper states 5, but its figures come from 10.

    Examples
    --------
    >>> poa.caching_study(3, nodes=10, items=50)
    <Study: caching, 3 instances>
    """
    nodes, items = as_whole_number(nodes, "`nodes`"), as_whole_number(items, "`items`")
    limits.require(nodes * items, _MOST_PAIRS, "the number of nodes times that of items")
    sides = [
        as_whole_number(side, "`grid`") for side in _one_or_each(grid, 2, "side of the grid", "directions")
    ]
    limits.require(max(sides), 2**26, "a side of the grid")
    shared: dict[str, Any] = {
        "nodes": nodes,
        "items": items,
        "grid": (sides[0], sides[-1]),
        "radius": tuple(
            as_non_negative(r, "`radius`") for r in _one_or_each(radius, items, "radius", "items")
        ),
        "capacity": tuple(
            min(as_whole_number(k, "`capacity`", 0), items)
            for k in _one_or_each(capacity, nodes, "capacity", "nodes")
        ),
    }
    alphas = list(dict.fromkeys(as_non_negative(a, "`alpha`") for a in np.atleast_1d(alpha).tolist()))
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
        Execution(workers, scheduler, executor, checkpoint, progress),
    )
