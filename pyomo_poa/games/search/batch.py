"""Many games in one set of flat arrays, so that a compiled loop runs through them all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.payoffs import State, empty_state, welfare
from pyomo_poa.games.search.best_response import play_round, scatter
from pyomo_poa.games.search.enumeration import EnumerationOutput, SearchTree, enumerate_profiles, workspace
from pyomo_poa.support.kernels import compiled, kernel
from pyomo_poa.theory.numbers import Array


class Batch(NamedTuple):
    """Options and slots are numbered across the batch, and resources within each game."""

    arrays: GameArrays
    agents: Array  # game g has the agents agents[g]..agents[g + 1] - 1
    resources: Array  # and likewise these values

    @classmethod
    def of(cls, games: Sequence[GameArrays]) -> "Batch":
        options = offsets([len(game.starts) - 1 for game in games])[:-1]
        slots = offsets([game.slots[-1] for game in games])[:-1]
        members = offsets([len(game.members) for game in games])[:-1]

        def joined(parts: list[Array], shifts: Array) -> Array:
            return np.concatenate([part + shift for part, shift in zip(parts, shifts, strict=True)])

        arrays = GameArrays(
            np.concatenate([game.values for game in games]),
            joined([game.first for game in games], options),
            joined([game.last for game in games], options),
            np.append(0, joined([game.slots[1:] for game in games], slots)),
            np.append(0, joined([game.starts[1:] for game in games], members)),
            np.concatenate([game.members for game in games]),
        )
        return cls(arrays, offsets([len(g.first) for g in games]), offsets([len(g.values) for g in games]))


def enumerate_all(batch: Batch, w: Array, fs: Array, floor: Array | None = None) -> Array:
    """For each game: the optimum, then the worst equilibrium of each mechanism."""
    slots = np.diff(batch.arrays.slots[batch.agents]).max()
    tree, found = workspace(np.diff(batch.agents).max(), np.diff(batch.resources).max(), slots, len(fs))
    out = np.zeros((len(batch.agents) - 1, len(fs) + 1))
    compiled(_search_each)(batch, w, fs, empty_state(batch.arrays, floor), tree, found, out)
    return out


def settle_all(
    batch: Batch, w: Array, fs: Array, draws: Array, floor: Array | None = None
) -> tuple[Array, Array]:
    """For each game and mechanism: the welfare and the rounds of round-robin best response.

    `draws` holds a uniform number for each slot, and gives all mechanisms the same random start.
    """
    shape = len(batch.agents) - 1, len(fs)
    totals, rounds, order = np.zeros(shape), np.zeros(shape, np.int64), np.arange(np.diff(batch.agents).max())
    compiled(_settle_each)(batch, w, fs, draws, empty_state(batch.arrays, floor), order, totals, rounds)
    return totals, rounds


@kernel
def game_in_batch(batch: Batch, g: int) -> GameArrays:
    values, first, last, slots, starts, members = batch.arrays
    low, high = batch.agents[g], batch.agents[g + 1]
    own = values[batch.resources[g] : batch.resources[g + 1]]
    return GameArrays(own, first[low:high], last[low:high], slots[low : high + 1], starts, members)


@kernel
def _search_each(
    batch: Batch, w: Array, fs: Array, state: State, tree: SearchTree, found: EnumerationOutput, out: Array
) -> None:
    for g in range(len(out)):
        enumerate_profiles(game_in_batch(batch, g), w, fs, state, tree, found)
        for row in range(len(found.welfare)):
            out[g, row] = found.welfare[row]


@kernel
def _settle_each(
    batch: Batch, w: Array, fs: Array, draws: Array, state: State, order: Array, totals: Array, rounds: Array
) -> None:
    for g in range(len(totals)):
        game = game_in_batch(batch, g)
        for m in range(len(fs)):
            scatter(game, state, draws)
            rounds[g, m] = 1
            while play_round(game, fs[m], state, order[: len(game.first)]):
                rounds[g, m] += 1
            totals[g, m] = welfare(game, w, state.loads)
