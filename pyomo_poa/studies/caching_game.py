"""The caching game of Paccagnan and Marden, Part II, from the positions of its nodes and items.

Each node stores up to its capacity of the items that are requested where it stands. The welfare is the
query rate of the items that some node stores.
"""

from __future__ import annotations

import numpy as np

from pyomo_poa.games.arrays import RESOURCE_DTYPE, GameArrays, offsets
from pyomo_poa.games.builders.caching_tables import read_sites
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import compiled_if_worthwhile
from pyomo_poa.problems.input_types import FileOrFrame
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

_MAX_PAIRS = 10**9  # of a node and an item
_PAIRS_AT_ONCE = 2**20  # which bounds the size of the kernel's buffer
_STEPS_PER_PAIR = 10  # the cost of one distance, in the steps by which compiling is judged
_RADIUS_MARGIN = 1e-12  # relative, so that (0.3, 0.4) is on the circle of radius 0.5


@documented
def caching_game(
    nodes: FileOrFrame,
    items: FileOrFrame,
    *,
    radius: float | None = None,
    capacity: int | None = None,
    encoding: str | None = None,
) -> Game:
    """Return a game in which each node stores some of the items within whose radius it lies.

    Parameters
    ----------
    nodes
        A file or a DataFrame, with the columns node, x, y and capacity.
    items
        A file or a DataFrame, with the columns item, x, y, rate and radius.
    radius
        The distance within which a node can serve an item, if `items` has no such column.
    capacity
        The number of items that a node can store, if `nodes` has no such column.

    Examples
    --------
    >>> import pandas as pd
    >>> nodes = pd.DataFrame({"node": ["a", "b"], "x": [0, 9], "y": [0, 0]})
    >>> items = pd.DataFrame({"item": ["film"], "x": [1], "y": [1], "rate": [2]})
    >>> poa.caching_game(nodes, items, radius=5, capacity=1)
    <Game: 2 agents, 1 resources>
    """
    node_table = read_sites(nodes, "node", {"capacity": capacity}, encoding)
    item_table = read_sites(items, "item", {"rate": None, "radius": radius}, encoding)
    require_few_pairs(len(node_table.names), len(item_table.names))
    arrays = caching_arrays(
        node_positions=np.array([node_table.columns["x"], node_table.columns["y"]]),
        item_positions=np.array([item_table.columns["x"], item_table.columns["y"]]),
        squared_radii=item_table.columns["radius"] ** 2 * (1 + _RADIUS_MARGIN),
        rates=item_table.columns["rate"],
        capacities=node_table.columns["capacity"],
    )
    return Game._from_arrays(arrays, node_table.names, item_table.names, "coverage")


def require_few_pairs(node_count: int, item_count: int) -> None:
    """Raise if there are too many distances to compute."""
    what = "the number of nodes times the number of items"
    limits.require(node_count * item_count, _MAX_PAIRS, what, "leave out the items that are requested least")


def caching_arrays(
    *,
    node_positions: Array,
    item_positions: Array,
    squared_radii: Array,
    rates: Array,
    capacities: Array | tuple[int, ...],
) -> GameArrays:
    """Return the arrays of a caching game. Positions are a row of x and a row of y.

    A node has one option for each item within its reach, and as many slots as it can fill.
    """
    option_counts, items = _items_within_reach(node_positions, item_positions, squared_radii)
    option_offsets = offsets(option_counts)
    slot_counts = np.minimum(option_counts, capacities)
    return GameArrays(
        values=rates,
        first=option_offsets[:-1],
        last=option_offsets[1:],
        slots=offsets(slot_counts),
        starts=np.arange(len(items) + 1),
        members=items,
    )


def _items_within_reach(
    node_positions: Array, item_positions: Array, squared_radii: Array
) -> tuple[Array, Array]:
    """Return how many items each node can reach, and those items, one node after another."""
    node_count = node_positions.shape[1]
    item_count = item_positions.shape[1]
    nodes_at_once = max(1, _PAIRS_AT_ONCE // item_count)
    list_items = compiled_if_worthwhile(_list_items_within_reach, _STEPS_PER_PAIR * node_count * item_count)

    counts = []
    items = []
    for start in range(0, node_count, nodes_at_once):
        block = np.ascontiguousarray(node_positions[:, start : start + nodes_at_once])
        block_size = block.shape[1]
        buffer = np.empty(block_size * item_count, RESOURCE_DTYPE)
        ends = np.zeros(block_size + 1, np.int64)  # with a leading 0, where the first node's items start
        list_items(block, item_positions, squared_radii, buffer, ends[1:])
        counts.append(np.diff(ends))
        items.append(buffer[: ends[-1]].copy())  # a view would keep the whole buffer alive
    return np.concatenate(counts), np.concatenate(items)


@kernel
def _list_items_within_reach(
    node_positions: Array, item_positions: Array, squared_radii: Array, items: Array, ends: Array
) -> None:
    """Write the items within reach of each node to `items`, and where each node's list stops to `ends`."""
    item_x = item_positions[0]
    item_y = item_positions[1]
    count = 0
    for node in range(node_positions.shape[1]):
        node_x = node_positions[0, node]
        node_y = node_positions[1, node]
        for item in range(len(item_x)):
            dx = item_x[item] - node_x
            dy = item_y[item] - node_y
            is_within_reach = dx * dx + dy * dy <= squared_radii[item]
            # Every item is written, and the next overwrites one out of reach. A branch would be mispredicted.
            items[count] = item
            count += is_within_reach
        ends[node] = count
