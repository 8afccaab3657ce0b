"""What `print(game)` and a notebook show: the resources and the actions as tables.

Only the rows that are shown are built, so a game with a million agents takes no longer than its arrays do.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa.games.arrays import offsets
from pyomo_poa.games.meanings import (
    INPUT_KEYS,
    Defaults,
    Design,
    MissingFile,
    PayoffMeaning,
    PayoffsInOrder,
    SharedBasis,
    TollsByResource,
)
from pyomo_poa.support import display
from pyomo_poa.support.cells import format_cell
from pyomo_poa.theory.number_types import Array

if TYPE_CHECKING:
    from pyomo_poa.games.game import Game

_MOST_ITEMS_IN_A_CELL = 6  # names or numbers


def game_page(game: Game) -> display.Page:
    """Return the game's size and shared inputs, its resources, and its agents' actions."""
    defaults = game.defaults
    parts = [_summary(game, defaults)]
    if game.resources:
        parts.append(_resource_table(game, defaults))
    parts.append(_action_table(game))
    return display.page(*parts)


def _summary(game: Game, defaults: Defaults) -> display.TextTable:
    facts: dict[str, Any] = {"agents": len(game.agents), "resources": len(game.resources)}
    for key, meaning in defaults._asdict().items():
        facts[key] = _describe(meaning)

    # A payoff that came with the basis holds unless the game has another.
    basis = getattr(defaults, game.game_class.basis_key)
    payoff_key = game.game_class.payoff_noun
    if basis is not None and facts[payoff_key] is None:
        facts[payoff_key] = _describe(basis.payoff)
    return display.facts(facts)


def _describe(meaning: SharedBasis | PayoffMeaning | None) -> str | None:
    """Return a basis or a payoff in a few words, or by its first values."""
    if meaning is None or isinstance(meaning, str):
        return meaning
    if isinstance(meaning, SharedBasis):
        return _describe(meaning.item)
    if isinstance(meaning, Design):
        return "from a design"
    if isinstance(meaning, PayoffsInOrder):
        return "one for each basis"
    if isinstance(meaning, TollsByResource):
        return "by resource"
    if isinstance(meaning, MissingFile):
        return meaning.message
    return _list_in_a_cell(meaning[:_MOST_ITEMS_IN_A_CELL], count=len(meaning))


def _resource_table(game: Game, defaults: Defaults) -> display.TextTable:
    """Return each resource's value, with a column for each input that some resource has for itself."""
    keys = [key for key in INPUT_KEYS if any(getattr(kind, key) is not None for kind in game.kinds)]
    if isinstance(defaults.toll, TollsByResource) and "toll" not in keys:
        keys.append("toll")
    kind_of = game.kind_of_each_resource()

    rows: list[list[Any] | None] = []
    for r in display.positions_to_show(len(game.resources)):
        if r is None:
            rows.append(None)
            continue
        name = game.resources[r]
        kind = game.kinds[kind_of[r]]
        if kind.toll is None and isinstance(defaults.toll, TollsByResource):
            kind = kind._replace(toll=defaults.toll.toll_of(name))
        inputs = [_describe(getattr(kind, key)) for key in keys]
        rows.append([name, float(game.arrays.values[r]), *inputs])
    return display.table(["resource", "value", *keys], rows)


def _action_table(game: Game) -> display.TextTable:
    """Return a row for each action of each group of identical agents. A group that chooses has one row."""
    arrays = game.arrays
    group_starts = _group_starts(game)
    first_agents = group_starts[:-1]
    option_counts = arrays.last[first_agents] - arrays.first[first_agents]
    has_listed_actions = np.diff(arrays.slots)[first_agents] == 1
    row_starts = offsets(np.where(has_listed_actions, option_counts, 1))

    rows: list[list[Any] | None] = []
    for row in display.positions_to_show(int(row_starts[-1])):
        if row is None:
            rows.append(None)
            continue
        group = np.searchsorted(row_starts, row, side="right") - 1
        agents = range(group_starts[group], group_starts[group + 1])
        action_cells = _action_cells(game, agent=agents[0], action=row - row_starts[group])
        rows.append([_group_name(game, agents), len(agents), *action_cells])
    return display.table(["agent", "count", "action", "resources"], rows)


def _group_starts(game: Game) -> Array:
    """Return the first agent of each run who share their options, and then the number of agents."""
    arrays = game.arrays
    picks = np.diff(arrays.slots)
    differs_from_next = (np.diff(arrays.first) != 0) | (np.diff(arrays.last) != 0) | (np.diff(picks) != 0)
    return np.concatenate([[0], np.flatnonzero(differs_from_next) + 1, [len(game.agents)]])


def _group_name(game: Game, agents: range) -> str:
    first_name = game.agents[agents[0]]
    if len(agents) == 1:
        return str(first_name)
    return f"{first_name} to {game.agents[agents[-1]]}"


def _action_cells(game: Game, agent: int, action: int) -> list[Any]:
    """Return the name and the resources of an agent's action, or else how many it chooses, and from what."""
    arrays = game.arrays
    picks = game.picks(agent)
    if picks != 1:
        pool = arrays.members[arrays.starts[arrays.first[agent]] : arrays.starts[arrays.last[agent]]]
        return [f"choose {picks} of", _resource_names(game, pool)]

    option = arrays.first[agent] + action
    members = arrays.members[arrays.starts[option] : arrays.starts[option + 1]]
    label = None
    if game.labels is not None:
        label = game.labels[option]
    return [label, _resource_names(game, members)]


def _resource_names(game: Game, members: Array) -> str:
    if len(members) == 0:
        return "(none)"
    first_names = [game.resources[r] for r in members[:_MOST_ITEMS_IN_A_CELL]]
    return _list_in_a_cell(first_names, count=len(members))


def _list_in_a_cell(first_items: Sequence[object], count: int) -> str:
    """Return the first items of a list, and its length if it has more."""
    text = ", ".join(map(format_cell, first_items))
    if count > len(first_items):
        text += f", ... ({count} in all)"
    return text
