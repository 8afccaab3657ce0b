"""Identical agents, or twins. Swapping their actions changes nothing, so a search needs only multisets.

In a search, all twins point to the options of the first of them, and each takes an action that comes no
earlier than that of the twin before it. This module counts such choices, and turns them back into profiles.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, pairwise, product
from math import comb

import numpy as np

from pyomo_poa.games.arrays import MAX_COUNT, GameArrays, count_actions
from pyomo_poa.games.search.search_tree import NO_AGENT, SearchTree
from pyomo_poa.theory.number_types import Array

_Action = tuple[int, ...]  # the options in an agent's slots, which rise
_NEGLIGIBLE_SHARE = 1e-4  # of a search


class _OptionList:
    """An agent's options. They are read in full only if another's have the same cheap `summary`."""

    def __init__(self, arrays: GameArrays, first: int, last: int) -> None:
        self.options = range(first, last)
        self._starts = arrays.starts[first : last + 1]
        self._members = arrays.members
        entries = arrays.members[self._starts[0] : self._starts[-1]]
        self.entry_count = len(entries)
        self.summary = (len(self.options), len(entries), int(np.add.reduce(entries, dtype=np.int64)))

    @cached_property
    def _contents(self) -> list[bytes]:
        spans = pairwise(self._starts.tolist())
        return [np.sort(self._members[start:end]).tobytes() for start, end in spans]

    @cached_property
    def options_by_content(self) -> list[int]:
        """The options, in an order that does not depend on how they were listed."""
        return [option for _, option in sorted(zip(self._contents, self.options, strict=True))]

    def equals(self, other: "_OptionList", *, in_any_order: bool) -> bool:
        if self is other:
            return True
        if in_any_order:
            return sorted(self._contents) == sorted(other._contents)
        return self._contents == other._contents


class Multisets:
    """The agents who have a choice, in groups of twins, and the number of choices that a search tries."""

    def __init__(self, arrays: GameArrays, *, in_any_order: bool) -> None:
        """Find the groups. If `count` reaches 10^18, it stays there, and the groups are incomplete.

        `in_any_order` says whether twins may list their options in different orders.
        """
        self._arrays = arrays
        self._in_any_order = in_any_order
        self._slots: list[int] = arrays.slots.tolist()
        self._list_of_agent: dict[int, _OptionList] = {}
        self.groups: list[list[int]] = []
        self._groups_by_summary: dict[tuple[int, ...], list[list[int]]] = {}
        self.count = 1

        list_of_span: dict[tuple[int, int], _OptionList] = {}
        for agent in agents_with_a_choice(arrays).tolist():
            span = (int(arrays.first[agent]), int(arrays.last[agent]))
            if span not in list_of_span:
                list_of_span[span] = _OptionList(arrays, *span)
            self._list_of_agent[agent] = list_of_span[span]

            twins = len(self._join_group(agent))
            self.count = self.count * (self._count_actions(agent) + twins - 1) // twins
            if self.count >= MAX_COUNT:
                self.count = MAX_COUNT
                break
        self._twin_groups = [group for group in self.groups if len(group) > 1]

    @property
    def has_twins(self) -> bool:
        return bool(self._twin_groups)

    @cached_property
    def repeated_entries(self) -> int:
        """The length of the stretches of `members` that only repeat the options of a twin."""
        shared_lists = {self._list_of_agent[group[0]] for group in self.groups}
        other_lists = set(self._list_of_agent.values()) - shared_lists
        return sum(option_list.entry_count for option_list in other_lists)

    def shared_arrays(self) -> GameArrays:
        """Return the arrays to search, in which the twins of a group point to one list of options."""
        first = self._arrays.first.copy()
        last = self._arrays.last.copy()
        for group in self._twin_groups:
            first[group] = first[group[0]]
            last[group] = last[group[0]]
        return self._arrays._replace(first=first, last=last)

    def twins_before(self, tree: SearchTree) -> Array:
        """Return for each agent the last twin that the tree places before it, or NO_AGENT."""
        twin_before = np.full(len(self._arrays.first), NO_AGENT, np.int64)
        for group in self._twin_groups:
            for earlier, later in pairwise(_in_order_of_search(group, tree)):
                twin_before[later] = earlier
        return twin_before

    def count_profiles(self, choices: Array, tree: SearchTree) -> int:
        """Return the number of profiles for which these rows of choices stand: a sum of multinomials."""
        twins = np.concatenate([_in_order_of_search(group, tree) for group in self._twin_groups])
        twin_before = self.twins_before(tree)[twins]
        slots = self._arrays.slots
        picks = slots[twins + 1] - slots[twins]

        # Twins with one action form a run. The lengths of the runs decide a choice's multinomials.
        starts_run = np.tile(twin_before == NO_AGENT, (len(choices), 1))
        for pick in range(picks.max()):
            columns = np.flatnonzero((twin_before != NO_AGENT) & (pick < picks))
            own_options = choices[:, slots[twins[columns]] + pick]
            options_before = choices[:, slots[twin_before[columns]] + pick]
            starts_run[:, columns] |= own_options != options_before
        run_lengths = np.zeros(starts_run.shape, np.int32)
        run_lengths[starts_run] = np.diff(np.flatnonzero(starts_run), append=starts_run.size)
        run_lengths.sort(axis=1)

        # Count as if all twins formed one group, and then divide by the ways to mix the groups.
        orders = 0
        for pattern, choice_count in Counter(row.tobytes() for row in run_lengths).items():
            lengths = np.frombuffer(pattern, np.int32)
            orders += choice_count * _multinomial(lengths[lengths > 0].tolist())
        return orders // _multinomial([len(group) for group in self._twin_groups])

    def all_profiles(self, choices: Array, tree: SearchTree) -> Array:
        """Return the profiles for which these rows of choices stand, as a search of all would meet them."""
        twins = list(chain.from_iterable(self._twin_groups))
        profiles = []
        for choice in choices.tolist():
            orders_by_group = [
                _distinct_orders([self._action(choice, agent) for agent in group])
                for group in self._twin_groups
            ]
            for orders in product(*orders_by_group):
                profile = choice.copy()
                for agent, action in zip(twins, chain.from_iterable(orders), strict=True):
                    profile[self._slots_of(agent)] = self._own_action(agent, action)
                profiles.append(profile)

        table = np.array(profiles, np.int64).reshape(-1, choices.shape[1])
        slots_from_leaves_up = tree.slot_at[: choices.shape[1]][::-1]
        return table[np.lexsort(table.T[slots_from_leaves_up])]

    def first_profile(self, choice: Array, tree: SearchTree) -> Array:
        """Return the first of `all_profiles` for one choice."""
        options = choice.tolist()
        profile = choice.copy()
        for group in self._twin_groups:
            actions_left = Counter(self._action(options, agent) for agent in group)
            for agent in _in_order_of_search(group, tree):
                own_action, action = min((self._own_action(agent, left), left) for left in actions_left)
                profile[self._slots_of(agent)] = own_action
                actions_left -= Counter([action])
        return profile

    def share_before(self, choice: Array, tree: SearchTree, depth: int) -> float:
        """Return the share of all choices that precede the branch on which a search stands at this depth."""
        share = 0.0
        share_of_branch = 1.0
        placements = [
            (tree.depth_once_placed[agent], agent, group[0], len(group) - turn)
            for group in self.groups
            for turn, agent in enumerate(_in_order_of_search(group, tree))
        ]
        open_actions = {group[0]: self._count_actions(group[0]) for group in self.groups}
        for depth_once_placed, agent, first_twin, twins_left in sorted(placements):
            if depth_once_placed > depth or share_of_branch < _NEGLIGIBLE_SHARE:
                break
            action = choice[self._slots_of(agent)].tolist()
            actions_from_here = _count_actions_from(action, self._list_of_agent[first_twin].options)
            multisets = _count_multisets(open_actions[first_twin], twins_left)
            share += share_of_branch * (1 - _count_multisets(actions_from_here, twins_left) / multisets)
            share_of_branch *= _count_multisets(actions_from_here, twins_left - 1) / multisets
            open_actions[first_twin] = actions_from_here
        return share

    def _join_group(self, agent: int) -> list[int]:
        """Add an agent to the group of its twins, or to a new one, and return that group."""
        option_list = self._list_of_agent[agent]
        candidates = self._groups_by_summary.setdefault((self._picks(agent), *option_list.summary), [])
        for group in candidates:
            if option_list.equals(self._list_of_agent[group[0]], in_any_order=self._in_any_order):
                group.append(agent)
                return group
        group = [agent]
        candidates.append(group)
        self.groups.append(group)
        return group

    @cached_property
    def _own_options(self) -> dict[int, dict[int, int]]:
        """For each twin, its own number for each option of the list that its group shares."""
        own_options = {}
        for group in self._twin_groups:
            shared = self._list_of_agent[group[0]]
            for agent in group:
                own = self._list_of_agent[agent]
                if own is shared:
                    pairs = zip(shared.options, own.options, strict=True)
                else:
                    pairs = zip(shared.options_by_content, own.options_by_content, strict=True)
                own_options[agent] = dict(pairs)
        return own_options

    def _own_action(self, agent: int, shared_action: _Action) -> list[int]:
        own_options = self._own_options[agent]
        return sorted(own_options[option] for option in shared_action)

    def _action(self, choice: list[int], agent: int) -> _Action:
        return tuple(choice[self._slots_of(agent)])

    def _slots_of(self, agent: int) -> slice:
        return slice(self._slots[agent], self._slots[agent + 1])

    def _picks(self, agent: int) -> int:
        return self._slots[agent + 1] - self._slots[agent]

    def _count_actions(self, agent: int) -> int:
        return count_actions(len(self._list_of_agent[agent].options), self._picks(agent))


def agents_with_a_choice(arrays: GameArrays) -> Array:
    """Return the agents who have more than one action."""
    picks = arrays.slots[1:] - arrays.slots[:-1]
    return np.flatnonzero((picks > 0) & (picks < arrays.last - arrays.first))


def _in_order_of_search(agents: list[int], tree: SearchTree) -> list[int]:
    return sorted(agents, key=lambda agent: tree.depth_once_placed[agent])


def _multinomial(sizes: list[int]) -> int:
    """Return the number of ways to split their sum into sets of these sizes."""
    ways = 1
    total = 0
    for size in sizes:
        total += size
        ways *= comb(total, size)
    return ways


def _count_multisets(actions: int, agents: int) -> int:
    return comb(actions + agents - 1, agents)


def _count_actions_from(action: list[int], options: range) -> int:
    """Return the number of actions that a search meets no earlier than this one."""
    later_actions = 0
    for filled_slots, option in enumerate(action):
        later_actions += comb(options[-1] - option, len(action) - filled_slots)
    return 1 + later_actions


def _distinct_orders(actions: list[_Action]) -> Iterator[tuple[_Action, ...]]:
    """Yield each distinct order of some actions once, by stepping to the next in lexicographic order."""
    order = sorted(actions)
    while True:
        yield tuple(order)
        pivot = len(order) - 2
        while pivot >= 0 and order[pivot] >= order[pivot + 1]:
            pivot -= 1
        if pivot < 0:
            return
        successor = len(order) - 1
        while order[successor] <= order[pivot]:
            successor -= 1
        order[pivot], order[successor] = order[successor], order[pivot]
        order[pivot + 1 :] = reversed(order[pivot + 1 :])
