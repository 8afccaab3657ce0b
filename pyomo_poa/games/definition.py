"""From the mappings that define a game to its parts: names, resources, agents and their options."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.foreign_tables import as_pandas
from pyomo_poa.games.arrays import RESOURCE_DTYPE, GameArrays, offsets
from pyomo_poa.games.interpretation import (
    OUTSIDE_THE_MODEL,
    interpret_resource_basis,
    interpret_resource_payoff,
)
from pyomo_poa.games.meanings import INPUT_KEYS, Defaults, ResourceOverrides, SpecOrValues, basis_in_force
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import as_non_negative, as_whole_number

Name = str | int
Members = tuple[int, ...]  # the positions of some resources
LabelledAction = tuple[Name | None, Members]  # with its name, if it has one
ResourcePositions = Mapping[str, int]  # by the text of the resource's name

# The keys under which a user might try to give an agent a detection probability of its own.
_PROBABILITY_KEYS = {"welfare", "p", "probability", "probabilities", "detection"}


class AgentDefinition(NamedTuple):
    """One agent, or several identical ones, with their options."""

    names: list[Name]
    picks: int  # how many options each agent takes
    sizes: Array  # of each option
    members: Array  # of one option after another
    labels: list[Name | None] | None = None  # of each option, if they have names


def parse_name(name: object, noun: str) -> Name:
    """Return a name as a plain str or int. The noun, such as "agent", is for the error."""
    if isinstance(name, str) and name:
        return str(name)
    if isinstance(name, Integral) and not isinstance(name, bool):
        return int(name)
    raise InputError(f"the name of each {noun} must be non-empty text or a whole number, not {quoted(name)}")


def parse_names(names: Iterable[object], noun: str) -> tuple[Name, ...]:
    """Return the names, and refuse a repeat. Names go by their text, so 1 and "1" are one name."""
    parsed: list[Name] = []
    for name in names:
        if type(name) is str and name:  # the usual case, which saves a call for each of many resources
            parsed.append(name)
        else:
            parsed.append(parse_name(name, noun))

    seen = set()
    for text in map(str, parsed):
        if text in seen:
            raise InputError(f"the {noun} {quoted(text)} is repeated")
        seen.add(text)
    return tuple(parsed)


def named_entries(mapping: Any, noun: str) -> list[tuple[Any, Any]]:
    """Return the pairs of name and value in a mapping or a Series."""
    mapping = as_pandas(mapping)
    if isinstance(mapping, Mapping) or _is_series(mapping):
        return list(mapping.items())
    raise InputError(f"the {noun}s must be a mapping from their names, not {quoted(mapping)}")


def resource_positions(resources: Iterable[Name]) -> dict[str, int]:
    """Return the position of each resource, by the text of its name."""
    return {str(name): position for position, name in enumerate(resources)}


def parse_resource(resource: Any, n: int, defaults: Defaults) -> tuple[float, ResourceOverrides]:
    """Return a resource's value, and what it states for itself, in a game with n agents."""
    if not isinstance(resource, Mapping):
        return as_non_negative(resource, ""), ResourceOverrides()
    unknown_keys = resource.keys() - {"value", *INPUT_KEYS}
    if unknown_keys:
        first_key = min(map(str, unknown_keys))
        raise InputError(f"unknown key {quoted(first_key)}; expected value, {', '.join(INPUT_KEYS)}")

    items: dict[str, SpecOrValues] = {}
    for game_class in (WELFARE_GAMES, CONGESTION_GAMES):
        basis_key = game_class.basis_key
        payoff_key = game_class.payoff_noun
        if resource.get(basis_key) is not None:
            items[basis_key] = interpret_resource_basis(resource[basis_key], game_class, n)
        if resource.get(payoff_key) is not None:
            basis = basis_in_force(items.get(basis_key), getattr(defaults, basis_key))
            items[payoff_key] = interpret_resource_payoff(resource[payoff_key], game_class, n, basis=basis)
    return as_non_negative(resource.get("value", 1), ""), ResourceOverrides(**items)


def require_agents_within_limit(agent_count: int) -> None:
    """Raise if a game would have too many agents."""
    advice = "let each agent stand for a group, and state the basis or latency for such groups"
    limits.require(agent_count, limits.AGENTS, "the number of agents", advice)


def require_counts_within_limit(agent_entries: Iterable[tuple[Any, Any]]) -> None:
    """Raise if the counts add up to too many agents, before a name is made for each."""
    agent_count = 0
    for key, agent in agent_entries:
        if isinstance(agent, Mapping) and "count" in agent:
            with located(f"agent {quoted(key)}"):
                agent_count += _parse_count(agent["count"])
        else:
            agent_count += 1
    require_agents_within_limit(agent_count)


def parse_agent(name: Name, agent: Any, positions: ResourcePositions) -> AgentDefinition:
    """Return the definition in a mapping with "actions", or with "choose" and "from", and any "count"."""
    _require_agent_keys(agent)
    names = [name]
    if "count" in agent:
        names = numbered_names(name, agent["count"])
    if "actions" in agent:
        return agents_with_actions(names, _parse_actions(agent["actions"], positions))

    pool = np.array(parse_members(agent["from"], positions), RESOURCE_DTYPE)
    capacity = as_whole_number(agent["choose"], "choose", least=0)
    return AgentDefinition(names, picks=min(capacity, len(pool)), sizes=np.ones_like(pool), members=pool)


def numbered_names(stem: Name, count: Any) -> list[Name]:
    """Return the names of identical agents: "car 1", "car 2" and so on."""
    return [f"{stem} {number}" for number in range(1, _parse_count(count) + 1)]


def agents_with_actions(names: list[Name], actions: Iterable[LabelledAction]) -> AgentDefinition:
    """Return agents who each take one action. Those with the same resources are one, under the first name."""
    labels = []
    options = []
    seen = set()
    for label, members in actions:
        member_set = frozenset(members)
        if member_set not in seen:
            seen.add(member_set)
            labels.append(label)
            options.append(members)
    if not options:
        raise InputError("it has no action (the empty action is written [[]])")

    sizes = np.array([len(option) for option in options])
    all_members = np.fromiter(chain.from_iterable(options), RESOURCE_DTYPE)
    if labels[0] is None:
        return AgentDefinition(names, picks=1, sizes=sizes, members=all_members)
    return AgentDefinition(names, picks=1, sizes=sizes, members=all_members, labels=labels)


def parse_members(resources: Any, positions: ResourcePositions) -> Members:
    """Return the positions of a list of distinct resources."""
    resources = as_pandas(resources)
    if not _is_list(resources):
        if isinstance(resources, Mapping) and resources:
            raise InputError(f"expected a list of resources: {OUTSIDE_THE_MODEL}")
        raise InputError(f"expected a list of resources, not {quoted(resources)}")

    members: dict[int, None] = {}  # a set that keeps its order
    for name in resources:
        if isinstance(name, str):
            position = positions.get(name)
        elif isinstance(name, Integral):
            position = positions.get(str(name))
        else:
            position = None
        if position is None:
            raise InputError(f"unknown resource {quoted(name)}")
        if position in members:
            raise InputError(f"the resource {quoted(name)} is repeated")
        members[position] = None
    return tuple(members)


def build_arrays(agents: Sequence[AgentDefinition], values: Array) -> GameArrays:
    """Return the flat arrays of a game. The agents of one definition share one list of options."""
    counts = [len(agent.names) for agent in agents]
    option_offsets = offsets([len(agent.sizes) for agent in agents])
    picks = np.repeat([agent.picks for agent in agents], counts)
    option_sizes = np.concatenate([agent.sizes for agent in agents])
    return GameArrays(
        values=values,
        first=np.repeat(option_offsets[:-1], counts),
        last=np.repeat(option_offsets[1:], counts),
        slots=offsets(picks),
        starts=offsets(option_sizes),
        members=np.concatenate([agent.members for agent in agents]),
    )


def all_option_labels(agents: Sequence[AgentDefinition]) -> list[Name | None]:
    """Return the name of each option in the game's arrays, or None where it has none."""
    labels: list[Name | None] = []
    for agent in agents:
        if agent.labels:
            labels += agent.labels
        else:
            labels += [None] * len(agent.sizes)
    return labels


def _parse_count(count: Any) -> int:
    agent_count = as_whole_number(count, "count")
    require_agents_within_limit(agent_count)
    return agent_count


def _require_agent_keys(agent: object) -> None:
    """Raise unless this is a mapping with the keys of one of the two forms of an agent."""
    expected = "expected the key 'actions', or the keys 'choose' and 'from'"
    if not isinstance(agent, Mapping):
        raise InputError(f"{expected}; found {quoted(agent)}")
    keys = set(agent) - {"count"}
    if keys & _PROBABILITY_KEYS:
        raise InputError(OUTSIDE_THE_MODEL)
    if keys not in ({"choose", "from"}, {"actions"}):
        raise InputError(f"{expected}; found {quoted(sorted(map(str, keys)))}")


def _parse_actions(actions: Any, positions: ResourcePositions) -> Iterator[LabelledAction]:
    """Yield the actions of a list, or those of a mapping under their names."""
    actions = as_pandas(actions)
    if _has_names(actions):
        entries = named_entries(actions, "action")
        labels = parse_names((label for label, _ in entries), "action")
        for label, (_, resources) in zip(labels, entries, strict=True):
            with located(f"action {quoted(label)}"):
                members = parse_members(resources, positions)
            yield label, members
    elif _is_list(actions):
        for resources in actions:
            yield None, parse_members(resources, positions)
    else:
        raise InputError(f"expected a list of actions, or a mapping from their names, not {quoted(actions)}")


def _has_names(actions: Any) -> bool:
    """Return whether this is a mapping, or a Series with text in its index."""
    if isinstance(actions, Mapping):
        return True
    return _is_series(actions) and actions.index.dtype.kind == "O"


def _is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and value.ndim == 1


def _is_list(value: Any) -> bool:
    return np.iterable(value) and not isinstance(value, str | Mapping)
