"""The optimum and all pure equilibria of one game, and the work that it takes to find them.

depth_first.py holds the loops. They try only one order of identical agents, and multisets.py accounts for
the other orders. The loops pause often, so that Ctrl-C and the status line get their turn.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import MAX_COUNT, GameArrays, count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import STEPS_PER_CALL, compiled_if_worthwhile, empty_state
from pyomo_poa.games.search.depth_first import FINISHED, continue_search, empty_findings, start_search
from pyomo_poa.games.search.local_search import never
from pyomo_poa.games.search.multisets import Multisets, agents_with_a_choice
from pyomo_poa.games.search.search_tree import empty_tree
from pyomo_poa.support import limits, status_line
from pyomo_poa.support.clock import Deadline
from pyomo_poa.theory.number_types import Array

MAX_ENUMERATION_WORK = 100_000_000  # steps of the inner loops, up to which an optimum is enumerated unasked

# Only identical agents can pass these two limits and stay within that on profiles, which 30 others exceed.
_MAX_AGENTS = 10_000  # who have a choice; the count of equilibria then has few enough digits to be printed
_MAX_PROFILES_TIMES_AGENTS = 30 * limits.PROFILES

_STEPS_PER_TWIN = 30  # to place it, compare it with the twin before it, and count its orders
_SLOTS_PER_BATCH = 2**18  # in the equilibria that are handed over at one pause
_SECONDS_BETWEEN_SHARES = 0.2  # on the status line; with many agents, a share takes a while to work out


@dataclass(frozen=True)
class Enumeration:
    """What a search of one game finds. Of allocations that tie, it keeps the first that it meets."""

    optimum: Array  # a choice
    worst_equilibrium: Array  # a choice
    worst_equilibrium_welfare: float
    equilibrium_count: int  # of profiles, so each order of identical agents counts
    best_equilibrium_welfare: float


class EnumerationStopped(Exception):
    """Enumeration was told to stop before it had finished."""


def enumerate_game(compiled_game: CompiledGame, should_stop: Callable[[], bool] = never) -> Enumeration:
    """Search one game under its mechanism. Raise EnumerationStopped if `should_stop` says so at a pause."""
    search = _Search(compiled_game, lists_equilibria=False)
    multisets = search.multisets
    equilibrium_count = 0
    for choice_count, choices in search.run(should_stop):
        if multisets.has_twins:
            equilibrium_count += multisets.count_profiles(choices, search.tree)
        else:
            equilibrium_count += choice_count

    findings = search.findings
    optimum, worst_equilibrium = findings.choices
    if equilibrium_count > 0:
        worst_equilibrium = multisets.first_profile(worst_equilibrium, search.tree)
    return Enumeration(
        optimum=multisets.first_profile(optimum, search.tree),
        worst_equilibrium=worst_equilibrium,
        worst_equilibrium_welfare=float(findings.welfares[1]),
        equilibrium_count=equilibrium_count,
        best_equilibrium_welfare=float(findings.best_equilibrium_welfares[0]),
    )


def list_equilibria(compiled_game: CompiledGame) -> Array:
    """Return a row for each profile that is an equilibrium. Count them first, since they may be many."""
    search = _Search(compiled_game, lists_equilibria=True)
    choices = np.concatenate([batch.copy() for _, batch in search.run()])
    if search.multisets.has_twins:
        return search.multisets.all_profiles(choices, search.tree)
    return choices


def enumeration_work(arrays: GameArrays) -> int:
    """Return about the most steps that enumeration takes, or 10^18 for a game that it refuses."""
    try:
        multisets = _multisets_within_limits(arrays)
    except InputError:
        return MAX_COUNT
    return multisets.count * _steps_per_multiset(arrays, multisets)


class _Search:
    """One search, with the buffers of its loops."""

    def __init__(self, compiled_game: CompiledGame, *, lists_equilibria: bool) -> None:
        arrays = compiled_game.arrays
        self._compiled_game = compiled_game
        self._next_share: Deadline | None = None
        self.multisets = _multisets_within_limits(arrays)

        resources = len(arrays.values)
        slots = int(arrays.slots[-1])
        batch_size = 0
        if lists_equilibria or self.multisets.has_twins:
            batch_size = min(self.multisets.count, 1 + _SLOTS_PER_BATCH // (slots + 1))
        self.tree = empty_tree(agents=len(arrays.first), resources=resources, slots=slots)
        self.findings = empty_findings(mechanisms=1, resources=resources, slots=slots, listed=batch_size)

    def run(self, should_stop: Callable[[], bool] = never) -> Iterator[tuple[int, Array]]:
        """Yield the equilibria in batches: their number, and their choices if those are kept."""
        game = self._compiled_game
        tree = self.tree
        findings = self.findings
        state = empty_state(game.arrays, game.table_offsets, game.required_gain)
        steps_per_multiset = _steps_per_multiset(game.arrays, self.multisets)
        expected_steps = (self.multisets.count + 1) * steps_per_multiset
        max_nodes = 1 + STEPS_PER_CALL // steps_per_multiset

        with status_line.doing("enumerating") as activity:
            start = compiled_if_worthwhile(start_search, expected_steps)
            search_on = compiled_if_worthwhile(continue_search, expected_steps)
            is_monotone = start(game.arrays, game.w, state, tree, findings)
            twin_before = None
            if self.multisets.has_twins:
                twin_before = self.multisets.twins_before(tree)
            inputs = (self.multisets.shared_arrays(), game.w, game.f[np.newaxis])

            depth = 0
            while depth != FINISHED:
                depth = search_on(*inputs, state, tree, findings, twin_before, is_monotone, depth, max_nodes)
                choice_count = int(findings.equilibrium_counts[0])
                if depth == FINISHED or 0 < len(findings.listed) == choice_count:
                    findings.equilibrium_counts[0] = 0
                    yield choice_count, findings.listed[:choice_count]
                if depth != FINISHED and should_stop():
                    raise EnumerationStopped
                if status_line.is_on():
                    self._show_share(activity, state.choice, depth)

    def _show_share(self, activity: status_line.Activity, choice: Array, depth: int) -> None:
        """Say how far the search has come, unless it said so a moment ago."""
        if depth == FINISHED or (self._next_share is not None and not self._next_share.has_passed()):
            return
        share = self.multisets.share_before(choice, self.tree, depth)
        activity.text = f"enumerating: {int(100 * share)}%"
        self._next_share = Deadline.after(_SECONDS_BETWEEN_SHARES)


def _multisets_within_limits(arrays: GameArrays) -> Multisets:
    """Return the multisets to search, or raise if there are too many."""
    instead = 'use `check` with `method="mip"`'
    agent_count = len(agents_with_a_choice(arrays))
    limits.require(agent_count, _MAX_AGENTS, "the number of agents to enumerate", instead)

    # In a small game each agent follows its own list, so that the order of that list settles its ties.
    is_small = count_profiles(arrays) * _steps_per_profile(arrays) <= MAX_ENUMERATION_WORK
    multisets = Multisets(arrays, in_any_order=not is_small)

    what = "the number of profiles to enumerate"
    if multisets.has_twins:
        what += ", in one order of identical agents,"
    limits.require(multisets.count, limits.PROFILES, what, instead)
    limits.require(
        multisets.count * agent_count, _MAX_PROFILES_TIMES_AGENTS, f"{what} times that of agents", instead
    )
    return multisets


def _steps_per_profile(arrays: GameArrays) -> int:
    """Return the steps to read each list of options once, add up the welfare, and visit each agent."""
    return len(arrays.members) + len(arrays.values) + len(arrays.first)


def _steps_per_multiset(arrays: GameArrays, multisets: Multisets) -> int:
    later_twins = sum(len(group) - 1 for group in multisets.groups)
    return _steps_per_profile(arrays) - multisets.repeated_entries + _STEPS_PER_TWIN * later_twins
