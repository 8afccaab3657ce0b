"""A concrete game: named agents and resources, stored in flat arrays."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.errors import InputError, located, quoted
from pyomo_poa.games.arrays import RESOURCE, Arrays, offsets
from pyomo_poa.inputs.problems import one_item, values_of
from pyomo_poa.inputs.series import KEYS
from pyomo_poa.theory.numbers import Array, at_least_zero, whole

Allocation = dict[str, list[str]]


class Game:
    """Agents who share resources. Resource r adds value(r) * w(its load) to the welfare.

    `resources` maps names to values. `agents` maps names to `{"actions": [[...], ...]}` or to
    `{"choose": k, "from": [...]}`. `welfare` and `mechanism` are defaults for the game's functions.
    """

    agents: tuple[str, ...]
    resources: tuple[str, ...]
    arrays: Arrays

    def __init__(
        self,
        resources: Mapping[str, Any],
        agents: Mapping[str, Any],
        welfare: Any = None,
        mechanism: Any = None,
    ) -> None:
        self.resources, self.agents = _names(resources, "resource"), _names(agents, "agent")
        self.welfare, self.mechanism = welfare, mechanism
        if not self.agents:
            raise InputError("a game needs at least one agent")
        limits.require(len(self.agents), limits.AGENTS, "the number of agents")
        values = [at_least_zero(value, f"resource {quoted(name)}") for name, value in resources.items()]
        index = {name: r for r, name in enumerate(self.resources)}
        picks, counts = [], []
        sizes: list[int] = []
        members: list[int] = []
        for name, agent in agents.items():
            with located(f"agent {quoted(name)}"):
                count, options = _options(agent, index)
            picks.append(count)
            counts.append(len(options))
            sizes.extend(map(len, options))
            members.extend(chain.from_iterable(options))
        ends = offsets(counts)
        self.arrays = Arrays(
            np.array(values, float),
            ends[:-1],
            ends[1:],
            offsets(picks),
            offsets(sizes),
            np.array(members, RESOURCE),
        )

    @classmethod
    def _of(cls, arrays: Arrays, agents: Iterable[str], resources: Iterable[str], welfare: Any) -> "Game":
        """A game from arrays that the package built itself."""
        game = cls.__new__(cls)
        game.arrays, game.agents, game.resources = arrays, tuple(agents), tuple(resources)
        game.welfare, game.mechanism = welfare, None
        return game

    def __repr__(self) -> str:
        return f"<Game: {len(self.agents)} agents, {len(self.resources)} resources>"

    def options(self, agent: int) -> list[tuple[int, ...]]:
        """The resources in each option of the agent at this position."""
        starts = self.arrays.starts[self.arrays.first[agent] : self.arrays.last[agent] + 1]
        members, cuts = self.arrays.members[starts[0] : starts[-1]].tolist(), (starts - starts[0]).tolist()
        return [tuple(members[cuts[o] : cuts[o + 1]]) for o in range(len(cuts) - 1)]

    def picks(self, agent: int) -> int:
        return int(self.arrays.slots[agent + 1] - self.arrays.slots[agent])

    def allocation(self, choice: Array) -> Allocation:
        """The names of each agent's resources, from the option in each slot."""
        _, _, _, slots, starts, members = self.arrays
        return {
            name: [
                self.resources[r]
                for option in sorted(choice[slots[i] : slots[i + 1]].tolist())
                for r in members[starts[option] : starts[option + 1]].tolist()
            ]
            for i, name in enumerate(self.agents)
        }

    def choice(self, allocation: Mapping[str, Sequence[str]]) -> Array:
        """The option in each slot, from the names of each agent's resources."""
        if not isinstance(allocation, Mapping):
            raise InputError("an allocation maps each agent to a list of resources")
        if strangers := allocation.keys() - set(self.agents):
            raise InputError(f"unknown agent {quoted(min(map(str, strangers)))} in the allocation")
        index, choice = {name: r for r, name in enumerate(self.resources)}, []
        for i, name in enumerate(self.agents):
            with located(f"agent {quoted(name)}"):
                if name not in allocation:
                    raise InputError("the allocation leaves this agent out")
                held = _members(allocation[name], index)
                wanted = [frozenset(held)] if self.picks(i) == 1 else [frozenset([r]) for r in held]
                known = {frozenset(option): o for o, option in enumerate(self.options(i))}
                if len(wanted) != self.picks(i) or not all(option in known for option in wanted):
                    raise InputError(f"{quoted(allocation[name])} is not one of its actions")
                choice += [self.arrays.first[i] + known[option] for option in wanted]
        return np.array(choice, np.int64)

    def to_dict(self) -> dict[str, Any]:
        """The game as its JSON file holds it."""
        stated = {"w": self.welfare, "f": self.mechanism}
        return {
            "format_version": 1,
            **{
                KEYS[key]: _plain(value, key, len(self.agents))
                for key, value in stated.items()
                if value is not None
            },
            "resources": dict(zip(self.resources, self.arrays.values.tolist(), strict=True)),
            "agents": {name: self._agent(i) for i, name in enumerate(self.agents)},
        }

    def _agent(self, agent: int) -> dict[str, Any]:
        options = [[self.resources[r] for r in option] for option in self.options(agent)]
        if self.picks(agent) == 1:
            return {"actions": options}
        return {"choose": self.picks(agent), "from": [name for (name,) in options]}


def _plain(stated: Any, symbol: str, n: int) -> Any:
    item = one_item(stated, symbol)
    return item if isinstance(item, str) else values_of(item, symbol, n).tolist()


def _names(table: Any, what: str) -> tuple[str, ...]:
    if not isinstance(table, Mapping):
        raise InputError(f"the {what}s must be a mapping from their names, not {quoted(table)}")
    for name in table:
        if not isinstance(name, str) or not name:
            raise InputError(f"the name of each {what} must be non-empty text, not {quoted(name)}")
    return tuple(table)


def _is_list(given: Any) -> bool:
    return np.iterable(given) and not isinstance(given, str | Mapping)


def _members(names: Any, index: Mapping[str, int]) -> tuple[int, ...]:
    if not _is_list(names):
        raise InputError(f"expected a list of resources, not {quoted(names)}")
    members: dict[int, None] = {}
    for name in names:
        if not isinstance(name, str) or name not in index:
            raise InputError(f"unknown resource {quoted(name)}")
        if index[name] in members:
            raise InputError(f"the resource {quoted(name)} is repeated")
        members[index[name]] = None
    return tuple(members)


def _options(agent: Any, index: Mapping[str, int]) -> tuple[int, list[tuple[int, ...]]]:
    """How many options the agent picks, and the options."""
    keys = set(agent) if isinstance(agent, Mapping) else None
    if keys == {"choose", "from"}:
        options: list[tuple[int, ...]] = [(r,) for r in _members(agent["from"], index)]
        return min(whole(agent["choose"], "choose", least=0), len(options)), options
    if keys != {"actions"}:
        found = quoted(agent if keys is None else sorted(map(str, keys)))
        raise InputError(f"expected the key 'actions', or the keys 'choose' and 'from'; found {found}")
    if not _is_list(agent["actions"]):
        raise InputError(f"expected a list of actions, not {quoted(agent['actions'])}")
    distinct: dict[frozenset[int], tuple[int, ...]] = {}
    for action in agent["actions"]:
        members = _members(action, index)
        distinct.setdefault(frozenset(members), members)
    if not distinct:
        raise InputError("it has no action (the empty action is written [[]])")
    return 1, list(distinct.values())
