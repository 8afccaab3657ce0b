"""The caching study of Paccagnan and Marden, Part II, Figures 7 to 9."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.game import Game
from pyomo_poa.games.search.batch import Batch
from pyomo_poa.problems.mechanism_labels import Mechanisms
from pyomo_poa.studies.caching_game import caching_arrays, require_few_pairs
from pyomo_poa.studies.executors import Execution
from pyomo_poa.studies.plan import BY_BEST_RESPONSE, make_plan
from pyomo_poa.studies.result import Study
from pyomo_poa.studies.simulation import simulate
from pyomo_poa.studies.sources import AlikeGames, Source, random_stream
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.user_numbers import as_non_negative, as_whole_number

_PAIRS_PER_CHUNK = 25_000_000  # of a node and an item, so that large games make chunks no longer
_MAX_GAMES_PER_CHUNK = 1000
_GAMES_PER_BATCH = 4  # more would not stay in the processor's cache
_MAX_GRID_SIDE = 2**26  # up to here, a squared distance is exact in floating point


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
    """Measure the share of all requests that is served after best response, in random caching games.

    Nodes and items lie at random points of a grid, and each node chooses which items to store. An item's
    requests are served if a node within its radius stores it. This is the study of Part II, Figures 7 to 9.

    Parameters
    ----------
    alpha
        Item r is requested at the rate r^-alpha. A list runs the study once for each alpha.
    nodes
        The number of nodes, which are the agents.
    items
        The number of items, which are the resources.
    grid
        The side of the grid, or its width and height.
    radius
        The distance within which a node can serve an item: one number, or one for each item.
    capacity
        The number of items that a node can store: one number, or one for each node. The paper states 5,
        but its figures fit 10.

    Examples
    --------
    >>> poa.caching_study(3, nodes=10, items=50)
    <Study: caching, 3 instances>
    """
    nodes = as_whole_number(nodes, "`nodes`")
    items = as_whole_number(items, "`items`")
    require_few_pairs(nodes, items)
    sides = _read_grid(grid)
    radii = _read_radii(radius, items)
    capacities = _read_capacities(capacity, nodes, items)
    alphas = _read_alphas(alpha)
    sources = [
        RandomCaches(alpha=alpha, nodes=nodes, items=items, sides=sides, radii=radii, capacities=capacities)
        for alpha in alphas
    ]

    execution = Execution(
        workers=workers, scheduler=scheduler, executor=executor, checkpoint=checkpoint, progress=progress
    )
    plan = make_plan(
        instances=instances,
        mechanisms=mechanisms,
        method=BY_BEST_RESPONSE,
        seed=seed,
        optimum_sample=optimum_sample,
        source_count=len(sources),
    )
    description = {
        "study": "caching",
        "alpha": alphas,
        "nodes": nodes,
        "items": items,
        "grid": list(sides),
        "radius": _one_value_or_list(radii),
        "capacity": _one_value_or_list(capacities),
    }
    return simulate(sources, plan, execution, description=description)


@dataclass(frozen=True, kw_only=True)
class RandomCaches(Source):
    """Nodes and items at uniform points of a grid. Item r has the rate r^-alpha."""

    alpha: float
    nodes: int
    items: int
    sides: tuple[int, int]  # the width and the height of the grid
    radii: tuple[float, ...]  # one for all items, or one for each
    capacities: tuple[int, ...]  # one for all nodes, or one for each

    @property
    def labels(self) -> dict[str, Any]:
        return {"alpha": self.alpha}

    @property
    def chunk_size(self) -> int:
        affordable_games = _PAIRS_PER_CHUNK // (self.nodes * self.items)
        return max(1, min(affordable_games, _MAX_GAMES_PER_CHUNK))

    def game(self, seed: int, index: int) -> Game:
        (arrays,) = self._draw_games(seed, [index])
        node_names = [f"node{i + 1}" for i in range(self.nodes)]
        item_names = [f"item{r + 1}" for r in range(self.items)]
        return Game._from_arrays(arrays, node_names, item_names, "coverage")

    def batches(self, seed: int, indices: range) -> Iterator[AlikeGames]:
        for start in range(0, len(indices), _GAMES_PER_BATCH):
            batch_indices = indices[start : start + _GAMES_PER_BATCH]
            batch = Batch.of(self._draw_games(seed, batch_indices))
            yield AlikeGames(indices=np.array(batch_indices), batch=batch, basis="coverage")

    def _draw_games(self, seed: int, indices: Sequence[int]) -> list[GameArrays]:
        """Return the games with these numbers. Each has a random stream of its own."""
        rates = np.arange(1.0, self.items + 1) ** -self.alpha
        squared_radii = np.square(self.radii) * np.ones(self.items)
        sides = np.array(self.sides)[:, np.newaxis]

        games = []
        for index in indices:
            uniform = random_stream(seed, index).random((2, self.nodes + self.items))
            positions = np.floor(sides * uniform)
            arrays = caching_arrays(
                node_positions=positions[:, : self.nodes],
                item_positions=positions[:, self.nodes :].copy(),  # contiguous, for the kernel
                squared_radii=squared_radii,
                rates=rates,
                capacities=self.capacities,
            )
            games.append(arrays)
        return games


def _read_grid(grid: int | Sequence[int]) -> tuple[int, int]:
    """Return the width and the height. One number stands for both."""
    listed_sides = _one_or_each(grid, name="side of the grid", count=2, owners="directions")
    sides = [as_whole_number(side, "`grid`") for side in listed_sides]
    limits.require(
        max(sides), _MAX_GRID_SIDE, "a side of the grid", "scale `grid` and `radius` down together"
    )
    return sides[0], sides[-1]


def _read_radii(radius: float | Sequence[float], items: int) -> tuple[float, ...]:
    listed_radii = _one_or_each(radius, name="radius", count=items, owners="items")
    return tuple(as_non_negative(value, "`radius`") for value in listed_radii)


def _read_capacities(capacity: int | Sequence[int], nodes: int, items: int) -> tuple[int, ...]:
    """Return the capacities. No node can store more than all items."""
    capacities = []
    for value in _one_or_each(capacity, name="capacity", count=nodes, owners="nodes"):
        whole_capacity = as_whole_number(value, "`capacity`", least=0)
        capacities.append(min(whole_capacity, items))
    return tuple(capacities)


def _read_alphas(alpha: float | Sequence[float]) -> list[float]:
    """Return the distinct alphas, in their order."""
    alphas = [as_non_negative(value, "`alpha`") for value in np.atleast_1d(alpha).tolist()]
    if not alphas:
        raise InputError("give at least one alpha")
    return list(dict.fromkeys(alphas))


def _one_or_each(argument: Any, *, name: str, count: int, owners: str) -> list[Any]:
    """Return an argument as a list: of one value for all, or of one for each of `count` owners."""
    if np.ndim(argument) == 0:
        return [argument]
    values = list(argument)
    if len(values) not in (1, count):
        raise InputError(f"give one {name}, or one for each of the {count} {owners}, not {len(values)}")
    return values


def _one_value_or_list(values: Sequence[float]) -> float | list[float]:
    if len(values) == 1:
        return values[0]
    return list(values)
