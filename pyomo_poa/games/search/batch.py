"""Many games in one set of flat arrays, so that a compiled loop runs through them all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.payoffs import State, empty_state, welfare
from pyomo_poa.games.search.best_response import fill_at_random, play_round
from pyomo_poa.games.search.depth_first import EnumerationOutput, empty_findings, enumerate_profiles
from pyomo_poa.games.search.search_tree import SearchTree, empty_tree
from pyomo_poa.support.kernels import compiled, kernel
from pyomo_poa.theory.number_types import Array


class Batch(NamedTuple):
    """Several games. Options and slots are numbered across the batch, and resources within each game."""

    arrays: GameArrays
    agents: Array  # game g has the agents agents[g]..agents[g + 1] - 1
    resources: Array  # and the values resources[g]..resources[g + 1] - 1

    @classmethod
    def of(cls, games: Sequence[GameArrays]) -> "Batch":
        """Return the batch of these games."""
        options_before = offsets([len(game.starts) - 1 for game in games])[:-1]
        slots_before = offsets([game.slots[-1] for game in games])[:-1]
        members_before = offsets([len(game.members) for game in games])[:-1]

        slot_ends = _join_shifted([game.slots[1:] for game in games], slots_before)
        option_ends = _join_shifted([game.starts[1:] for game in games], members_before)
        arrays = GameArrays(
            values=np.concatenate([game.values for game in games]),
            first=_join_shifted([game.first for game in games], options_before),
            last=_join_shifted([game.last for game in games], options_before),
            slots=np.append(0, slot_ends),
            starts=np.append(0, option_ends),
            members=np.concatenate([game.members for game in games]),
        )
        return cls(
            arrays=arrays,
            agents=offsets([len(game.first) for game in games]),
            resources=offsets([len(game.values) for game in games]),
        )


class BestResponseEnds(NamedTuple):
    """Where best response ends. Each array has a row for each game, and a column for each mechanism."""

    welfares: Array
    rounds: Array  # with the last, in which nobody moves


def _join_shifted(parts: list[Array], shifts: Array) -> Array:
    """Concatenate arrays of indices, each raised by its shift."""
    return np.concatenate([part + shift for part, shift in zip(parts, shifts, strict=True)])


def enumerate_all(batch: Batch, w: Array, fs: Array, table_offsets: Array | None = None) -> Array:
    """Return a row for each game: the optimal welfare, then that of each mechanism's worst equilibrium."""
    max_agents = np.diff(batch.agents).max()
    max_resources = np.diff(batch.resources).max()
    max_slots = np.diff(batch.arrays.slots[batch.agents]).max()
    state = empty_state(batch.arrays, table_offsets)
    tree = empty_tree(agents=max_agents, resources=max_resources, slots=max_slots)
    findings = empty_findings(mechanisms=len(fs), resources=max_resources, slots=max_slots)

    game_count = len(batch.agents) - 1
    welfares = np.zeros((game_count, 1 + len(fs)))
    compiled(_enumerate_each)(batch, w, fs, state, tree, findings, welfares)
    return welfares


def play_all_to_equilibrium(
    batch: Batch, w: Array, fs: Array, draws: Array, table_offsets: Array | None = None
) -> BestResponseEnds:
    """Play round-robin best response to its end, in each game and under each mechanism.

    `draws` holds a uniform number for each slot, and gives all mechanisms the same random start.
    """
    state = empty_state(batch.arrays, table_offsets)
    round_robin = np.arange(np.diff(batch.agents).max())

    game_count = len(batch.agents) - 1
    shape = (game_count, len(fs))
    ends = BestResponseEnds(welfares=np.zeros(shape), rounds=np.zeros(shape, np.int64))
    compiled(_settle_each)(batch, w, fs, draws, state, round_robin, ends)
    return ends


@kernel
def game_in_batch(batch: Batch, g: int) -> GameArrays:
    """Return game g as views of the batch's arrays. Its options and slots keep their numbers in the batch."""
    arrays = batch.arrays
    first_agent = batch.agents[g]
    end_agent = batch.agents[g + 1]
    return GameArrays(
        values=arrays.values[batch.resources[g] : batch.resources[g + 1]],
        first=arrays.first[first_agent:end_agent],
        last=arrays.last[first_agent:end_agent],
        slots=arrays.slots[first_agent : end_agent + 1],
        starts=arrays.starts,
        members=arrays.members,
    )


@kernel
def _enumerate_each(
    batch: Batch,
    w: Array,
    fs: Array,
    state: State,
    tree: SearchTree,
    findings: EnumerationOutput,
    welfares: Array,
) -> None:
    for g in range(len(welfares)):
        enumerate_profiles(game_in_batch(batch, g), w, fs, state, tree, findings)
        for row in range(len(findings.welfares)):
            welfares[g, row] = findings.welfares[row]


@kernel
def _settle_each(
    batch: Batch, w: Array, fs: Array, draws: Array, state: State, round_robin: Array, ends: BestResponseEnds
) -> None:
    for g in range(len(ends.welfares)):
        arrays = game_in_batch(batch, g)
        order = round_robin[: len(arrays.first)]
        for m in range(len(fs)):
            fill_at_random(arrays, state, draws)
            ends.rounds[g, m] = 1
            while play_round(arrays, fs[m], state, order) > 0:
                ends.rounds[g, m] += 1
            ends.welfares[g, m] = welfare(arrays, w, state.loads)
