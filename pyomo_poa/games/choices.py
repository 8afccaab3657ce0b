"""Between a choice, which is the array of the option in each slot, and an allocation, which goes by name."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.definition import Name, ResourcePositions, parse_members, resource_positions
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Array

if TYPE_CHECKING:
    from pyomo_poa.games.game import Allocation, Game

# A user names an option by its label, or by its resources in any order.
_OptionKey = str | frozenset[int]

LEFT_OUT = -1  # in a slot of an agent that an allocation leaves out


class PartialChoice(NamedTuple):
    """A choice in which some agents may have no action yet."""

    choice: Array
    left_out: list[int]  # the positions of those agents, in order


def to_allocation(game: Game, choice: Array) -> Allocation:
    """Return the names of each agent's resources."""
    slots = game.arrays.slots
    starts = game.arrays.starts
    members = game.arrays.members
    allocation = {}
    for agent, name in enumerate(game.agents):
        options = choice[slots[agent] : slots[agent + 1]].tolist()
        held: list[int] = []
        for option in sorted(options):
            held += members[starts[option] : starts[option + 1]].tolist()
        allocation[name] = [game.resources[r] for r in held]
    return allocation


def to_action_names(game: Game, choice: Array) -> dict[Name, Name | None]:
    """Return the name of each agent's action, or None if it has none."""
    action_names: dict[Name, Name | None] = dict.fromkeys(game.agents)
    if not game.labels:
        return action_names
    for agent, name in enumerate(game.agents):
        if game.picks(agent) == 1:
            option = choice[game.arrays.slots[agent]]
            action_names[name] = game.labels[option]
    return action_names


def from_allocation(game: Game, allocation: Mapping[Any, Any]) -> Array:
    """Return the choice in which each agent takes the listed resources, or the action of that name."""
    partial = from_partial_allocation(game, allocation)
    if partial.left_out:
        name = game.agents[partial.left_out[0]]
        raise InputError(f"agent {quoted(name)}: the allocation leaves this agent out")
    return partial.choice


def from_partial_allocation(
    game: Game, allocation: Mapping[Any, Any], places: Mapping[str, str] | None = None
) -> PartialChoice:
    """Return the choice of the agents that have an action in the allocation.

    `places` says where each agent stands in a table, such as "line 7", for an error.
    """
    if not isinstance(allocation, Mapping):
        raise InputError("an allocation maps each agent to a list of resources")
    action_by_agent = {str(name): action for name, action in allocation.items()}
    unknown_agents = action_by_agent.keys() - set(map(str, game.agents))
    if unknown_agents:
        raise InputError(f"unknown agent {quoted(min(unknown_agents))} in the allocation")

    positions = resource_positions(game.resources)
    choice = []
    left_out = []
    for first_option, agents in game.sharing():
        option_by_key = _options_by_key(game, agents[0], first_option)
        for agent in agents:
            name = game.agents[agent]
            action = action_by_agent.get(str(name))
            if action is None:
                left_out.append(agent)
                choice += [LEFT_OUT] * game.picks(agent)
                continue
            with located(_place_of(name, places)):
                keys = _option_keys(game, agent, action, positions)
                if len(keys) != game.picks(agent) or not all(key in option_by_key for key in keys):
                    raise InputError(f"{quoted(action)} is not one of its actions")
            choice += [option_by_key[key] for key in keys]
    return PartialChoice(np.array(choice, np.int64), left_out)


def has_named_actions(game: Game, agent: int) -> bool:
    """Return whether the actions of the agent at this position have names. All of them do, or none."""
    first_option = game.arrays.first[agent]
    if game.labels is None or first_option == game.arrays.last[agent]:
        return False
    return game.labels[first_option] is not None


def _place_of(agent: Name, places: Mapping[str, str] | None) -> str:
    if places is None:
        return f"agent {quoted(agent)}"
    return f"{places[str(agent)]}: agent {quoted(agent)}"


def _options_by_key(game: Game, agent: int, first_option: int) -> dict[_OptionKey, int]:
    """Return each of an agent's options under its set of resources, and under its label if it has one."""
    option_by_key: dict[_OptionKey, int] = {}
    for option, members in enumerate(game.options(agent), start=first_option):
        option_by_key[frozenset(members)] = option
    for option, label in enumerate(game.option_labels(agent), start=first_option):
        if label is not None:
            option_by_key[str(label)] = option
    return option_by_key


def _option_keys(game: Game, agent: int, action: object, positions: ResourcePositions) -> list[_OptionKey]:
    """Return the keys of the options that an allocation asks of one agent."""
    if isinstance(action, str | Integral):
        if has_named_actions(game, agent):
            return [str(action)]
        # A position is no safe guide: a game merges equal actions, which shifts the positions after them.
        raise InputError(
            f"expected a list of resources, not {quoted(action)}, since its actions have no names; "
            "in place of a position, give the resources of the action at that position"
        )

    members = parse_members(action, positions)
    if game.picks(agent) == 1:
        return [frozenset(members)]
    return [frozenset([r]) for r in members]
