"""Agents who have the same actions, in whatever order they list them."""

from typing import Any, NamedTuple

from pyomo_poa.games.game import Game


class Group(NamedTuple):
    agents: list[int]
    picks: int
    options: list[tuple[int, ...]]  # as its first agent lists them


def groups_of(game: Game) -> list[Group]:
    by_content: dict[Any, Group] = {}
    by_storage: dict[Any, Group] = {}
    for agent in range(len(game.agents)):
        picks = game.picks(agent)
        stored = picks, game.arrays.first[agent], game.arrays.last[agent]
        if stored not in by_storage:
            options = game.options(agent)
            content = picks, frozenset(map(frozenset, options))
            by_storage[stored] = by_content.setdefault(content, Group([], picks, options))
        by_storage[stored].agents.append(agent)
    return list(by_content.values())
