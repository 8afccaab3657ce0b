"""The optimum and all pure equilibria, by a depth-first search over the slots.

An agent is tested as soon as no later slot can touch its resources, and neighbours are placed together
to make that early. A branch is left once it can hold neither an equilibrium nor a better optimum.
"""

from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import (
    TIE,
    State,
    compiled_if_worthwhile,
    empty_state,
    is_best_response,
    option_utility,
    resource_utility,
    shift,
    welfare,
)
from pyomo_poa.support import limits
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.numbers import Array

MAX_MECHANISMS = 62  # that one search can follow: each is a bit of a mask
_LOOKAHEAD = 32  # agents among whom the next to be placed is chosen


class SearchTree(NamedTuple):
    """Scratch space for a search. The depth counts the slots that are filled."""

    order: Array  # in which the agents are placed
    owner: Array  # by depth, the agent whose slot is next
    slot: Array  # by depth, that slot
    due: Array  # by depth, the first agent to test there, or -1
    next_due: Array  # by agent, the next one to test at its depth, or -1
    settled: Array  # by resource, the depth at which its load is final
    alive: Array  # by depth, the mechanisms under which the branch may hold an equilibrium
    partial: Array  # by depth, the welfare so far
    ahead: Array  # by depth, the most that the remaining slots can add


class EnumerationOutput(NamedTuple):
    """Row 0 is the optimum. Row 1 + m is the worst equilibrium of mechanism m."""

    welfare: Array  # the greatest, or the least
    choice: Array  # the first allocation that ties with it
    loads: Array  # of that allocation
    equilibria: Array  # how many there are, by mechanism
    best: Array  # the welfare of the best equilibrium, by mechanism
    listed: Array  # the first equilibria of mechanism 0, as many as fit

    @property
    def optimum(self) -> Array:
        return self.choice[0]

    @property
    def worst_equilibrium(self) -> Array:
        return self.choice[1]

    @property
    def equilibrium_count(self) -> int:
        return int(self.equilibria[0])

    @property
    def best_equilibrium_welfare(self) -> float:
        return float(self.best[0])


def workspace(
    agents: int, resources: int, slots: int, mechanisms: int, listed: int = 0
) -> tuple[SearchTree, EnumerationOutput]:
    def integers(*shape: int) -> Array:
        return np.zeros(shape, np.int64)

    depths = slots + 1
    sizes = agents, depths, depths, depths, agents, resources, depths
    tree = SearchTree._make([*map(integers, sizes), np.zeros(depths), np.zeros(depths)])
    rows = mechanisms + 1
    return tree, EnumerationOutput(
        np.zeros(rows),
        integers(rows, slots),
        integers(rows, resources),
        integers(mechanisms),
        np.zeros(mechanisms),
        integers(listed, slots),
    )


def enumerate_game(compiled_game: CompiledGame, listed: int = 0) -> EnumerationOutput:
    """Search one game under its mechanism."""
    game, profiles = compiled_game.arrays, count_profiles(compiled_game.arrays)
    limits.require(profiles, limits.PROFILES, "the number of profiles to enumerate", 'use `method="mip"`')
    tree, found = workspace(len(game.first), len(game.values), game.slots[-1], 1, listed)
    work = (profiles + 1) * (len(game.members) + len(game.values))
    compiled_if_worthwhile(enumerate_profiles, work)(
        game,
        compiled_game.w,
        compiled_game.f[None],
        empty_state(game, compiled_game.table_offsets, compiled_game.slack),
        tree,
        found,
    )
    return found


@kernel
def enumerate_profiles(
    game: GameArrays, w: Array, fs: Array, state: State, tree: SearchTree, found: EnumerationOutput
) -> None:
    """Fill `found` for the mechanisms in the rows of `fs`."""
    choice, loads = state.choice, state.loads
    leaf = game.slots[len(game.first)] - game.slots[0]
    _arrange(game, tree, loads)
    monotone = _plan(game, w, state, tree, leaf)
    found.welfare[0] = -np.inf
    for m in range(len(fs)):
        found.welfare[1 + m], found.equilibria[m], found.best[m] = np.inf, 0, -np.inf
    tree.alive[0], tree.partial[0] = (1 << len(fs)) - 1, 0.0

    depth, entering = 0, True
    while depth >= 0:
        if depth == leaf:
            _record(game, w, state, tree.alive[depth], found)
            depth, entering = depth - 1, False
            continue
        agent, slot = tree.owner[depth], tree.slot[depth]
        if entering:
            option = game.first[agent] if slot == game.slots[agent] else choice[slot - 1] + 1
        else:
            shift(game, loads, choice[slot], -1)
            option = choice[slot] + 1
        if option + game.slots[agent + 1] - slot > game.last[agent]:
            depth, entering = depth - 1, False
            continue

        choice[slot], total = option, tree.partial[depth]
        for at in range(game.starts[option], game.starts[option + 1]):
            r = game.members[at]
            loads[r] += 1
            total += game.values[r] * (w[loads[r]] - w[loads[r] - 1])
        alive, tested = tree.alive[depth], tree.due[depth + 1]
        while alive and tested >= 0:
            alive, tested = _still_alive(game, fs, state, tested, alive), tree.next_due[tested]
        # Where w rises and falls, the running sum may have cancelled, so it is not trusted to prune.
        entering = alive != 0 or not monotone or total + tree.ahead[depth + 1] > found.welfare[0]
        if entering:
            depth += 1
            tree.alive[depth], tree.partial[depth] = alive, total


@kernel
def _still_alive(game: GameArrays, fs: Array, state: State, agent: int, alive: int) -> int:
    """The mechanisms of the mask under which the agent is content."""
    if game.slots[agent + 1] - game.slots[agent] != 1 or state.slack > 0:
        for m in range(len(fs)):
            if alive >> m & 1 and not is_best_response(game, fs[m], state, agent):
                alive ^= 1 << m
        return alive
    # The same for one slot, which is where the time goes, with no branch that is hard to predict.
    held, loads = state.choice[game.slots[agent]], state.loads
    shift(game, loads, held, -1)
    for other in range(game.first[agent], game.last[agent] - 1):
        option = other + (other >= held)
        here, there = game.starts[held], game.starts[option]
        if game.starts[held + 1] - here == 1 == game.starts[option + 1] - there:
            r, s = game.members[here], game.members[there]
            for m in range(len(fs)):
                alive &= ~(
                    int(
                        resource_utility(game, fs[m], loads, s, -TIE)
                        > resource_utility(game, fs[m], loads, r, TIE)
                    )
                    << m
                )
        else:
            for m in range(len(fs)):
                alive &= ~(
                    int(
                        option_utility(game, fs[m], loads, option, -TIE)
                        > option_utility(game, fs[m], loads, held, TIE)
                    )
                    << m
                )
        if option + 2 < game.last[agent] and not alive:
            break
    shift(game, loads, held, 1)
    return alive


@kernel
def _arrange(game: GameArrays, tree: SearchTree, pending: Array) -> None:
    """Order the agents greedily: next is the one whose resources are nearest to being settled."""
    agents, order, met = len(game.first), tree.order, tree.settled
    for r in range(len(game.values)):
        met[r] = pending[r] = 0
    for agent in range(agents):
        order[agent], (start, end) = agent, _span(game, agent)
        for at in range(start, end):
            pending[game.members[at]] += 1
    for turn in range(agents):
        closest, best = turn, 0.0
        for other in range(turn, min(turn + _LOOKAHEAD, agents)):
            closeness, (start, end) = 0.0, _span(game, order[other])
            for at in range(start, end):
                closeness += met[game.members[at]] / pending[game.members[at]]
            if closeness > best:
                closest, best = other, closeness
        order[turn], order[closest] = order[closest], order[turn]
        start, end = _span(game, order[turn])
        for at in range(start, end):
            met[game.members[at]] += 1
            pending[game.members[at]] -= 1


@kernel
def _span(game: GameArrays, agent: int) -> tuple[int, int]:
    """Where the members of all an agent's options lie."""
    return game.starts[game.first[agent]], game.starts[game.last[agent]]


@kernel
def _plan(game: GameArrays, w: Array, state: State, tree: SearchTree, leaf: int) -> bool:
    """Empty the resources and lay out the tree. Returns whether w never falls, or never rises."""
    agents = len(game.first)
    steepest = lowest = 0.0
    for floor in range(0, len(w), agents + 2):
        for j in range(floor, floor + agents):
            steepest, lowest = max(steepest, w[j + 1] - w[j]), min(lowest, w[j + 1] - w[j])
    for r in range(len(game.values)):
        state.loads[r], tree.settled[r] = state.floor[r], 0
    tree.ahead[leaf], tree.due[leaf], depth = 0.0, -1, leaf
    for turn in range(agents - 1, -1, -1):
        agent, richest = tree.order[turn], 0.0
        tree.next_due[agent] = depth  # for now, the depth at which it is placed
        for option in range(game.first[agent], game.last[agent]):
            worth = 0.0
            for at in range(game.starts[option], game.starts[option + 1]):
                r = game.members[at]
                tree.settled[r], worth = max(tree.settled[r], depth), worth + game.values[r]
            richest = max(richest, worth)
        for slot in range(game.slots[agent + 1] - 1, game.slots[agent] - 1, -1):
            depth -= 1
            tree.owner[depth], tree.slot[depth], tree.due[depth] = agent, slot, -1
            tree.ahead[depth] = tree.ahead[depth + 1] + steepest * richest
    for agent in range(agents):
        depth, (start, end) = tree.next_due[agent], _span(game, agent)
        for at in range(start, end):
            depth = max(depth, tree.settled[game.members[at]])
        tree.next_due[agent], tree.due[depth] = tree.due[depth], agent
    return steepest == 0 or lowest == 0


@kernel
def _record(game: GameArrays, w: Array, state: State, alive: int, found: EnumerationOutput) -> None:
    total = welfare(game, w, state.loads)
    if total > found.welfare[0]:
        _update_row(game, w, state, found, 0, total)
    if alive & 1 and found.equilibria[0] < len(found.listed):
        _copy(game, state, found.listed[found.equilibria[0]])
    for m in range(len(found.equilibria)):
        if alive >> m & 1:
            found.equilibria[m] += 1
            found.best[m] = max(found.best[m], total)
            if total < found.welfare[1 + m]:
                _update_row(game, w, state, found, 1 + m, total)


@kernel
def _update_row(
    game: GameArrays, w: Array, state: State, found: EnumerationOutput, row: int, total: float
) -> None:
    """Record a new extreme of the welfare. Its allocation replaces the row's own unless the two tie."""
    previous = found.welfare[row]
    found.welfare[row] = total
    is_far = abs(total - previous) > 4 * TIE * abs(total)  # the usual case, which is quick to see
    if is_far or not _welfare_ties(game, w, state.loads, found.loads[row]):
        _copy(game, state, found.choice[row])
        for r in range(len(game.values)):
            found.loads[row, r] = state.loads[r]


@kernel
def _welfare_ties(game: GameArrays, w: Array, loads: Array, other_loads: Array) -> bool:
    """Return whether two allocations tie. Equal terms are left out, so that a large one hides no gain."""
    difference = 0.0
    size = 0.0
    is_whole = True
    for r in range(len(game.values)):
        change = w[loads[r]] - w[other_loads[r]]
        if change != 0:
            difference += game.values[r] * change
            size += game.values[r] * abs(w[loads[r]] + w[other_loads[r]])
            is_whole = is_whole and game.values[r] % 1 == 0 and change % 1 == 0
    if is_whole and size < 2.0**53:  # floats add such numbers exactly, so every difference counts
        return difference == 0
    return abs(difference) <= TIE * size


@kernel
def _copy(game: GameArrays, state: State, target: Any) -> None:
    for slot in range(game.slots[0], game.slots[len(game.first)]):
        target[slot - game.slots[0]] = state.choice[slot]
