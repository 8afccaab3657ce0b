"""Finding the agents who have the same actions."""

from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.game import Game


class Group(NamedTuple):
    """Agents who have the same actions, in whatever order they list them."""

    agents: list[int]
    picks: int
    options: list[tuple[int, ...]]  # as its first agent lists them


def groups_of(game: Game) -> list[Group]:
    """Return the groups, in the order of their first agents."""
    group_by_actions: dict[tuple[int, frozenset[frozenset[int]]], Group] = {}
    # Agents who point to one list of options are in one group, so that list is read only once.
    group_by_span: dict[tuple[int, int, int], Group] = {}
    for agent in range(len(game.agents)):
        picks = game.picks(agent)
        span = (picks, game.arrays.first[agent], game.arrays.last[agent])
        if span not in group_by_span:
            options = game.options(agent)
            actions = (picks, frozenset(map(frozenset, options)))
            group_by_span[span] = group_by_actions.setdefault(actions, Group([], picks, options))
        group_by_span[span].agents.append(agent)
    return list(group_by_actions.values())


def merge_equal_option_lists(arrays: GameArrays) -> GameArrays:
    """Return arrays in which agents who list the same options, in the same order, point to one list."""
    agent_spans = np.column_stack([arrays.first, arrays.last])
    spans, span_of_agent = np.unique(agent_spans, axis=0, return_inverse=True)

    first_by_content: dict[tuple[bytes, bytes], int] = {}
    first_of_span = []
    for first, last in spans.tolist():
        sizes = np.diff(arrays.starts[first : last + 1])
        members = arrays.members[arrays.starts[first] : arrays.starts[last]]
        content = (sizes.tobytes(), members.tobytes())
        first_of_span.append(first_by_content.setdefault(content, first))

    new_first = np.array(first_of_span, np.int64)[span_of_agent.ravel()]
    return arrays._replace(first=new_first, last=new_first + arrays.last - arrays.first)
