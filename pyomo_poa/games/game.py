"""A concrete game: named agents and resources, stored in flat arrays."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.errors import InputError, located, quoted
from pyomo_poa.games import definition
from pyomo_poa.games.arrays import Arrays, offsets
from pyomo_poa.games.definition import SYMBOLS, Agent, Name, Own
from pyomo_poa.inputs.forms import Tabular, Values
from pyomo_poa.inputs.problems import one_item
from pyomo_poa.theory.numbers import Array

ByName = Mapping[str, object] | Mapping[int, object] | Mapping[Name, object]
Allocation = dict[Name, list[Name]]


class Game:
    """Agents who share resources. Resource r adds value(r) w(its load) to the welfare.

    In a congestion game it costs value(r) j t(j) at the load j. Names are text or whole numbers.

    Parameters
    ----------
    resources
        A mapping or a Series from names to values. In place of a value, a resource may have a mapping
        with any of "value", "welfare" and "mechanism", or "latency" and "toll".
    agents
        A mapping from names to `{"actions": ...}` or to `{"choose": k, "from": [...]}`. The actions are
        lists of resources, in a list or under their names. "count" makes that many identical agents.
    welfare
        The basis of each resource that has none of its own, in any form that `evaluate` takes.
    mechanism
        Likewise, and the default of the functions that need one.
    latency
        In place of `welfare`, for a congestion game.
    toll
        In place of `mechanism`, for a congestion game.

    Examples
    --------
    >>> roads = {"highway": {"latency": "coefficients:50,1"}, "lane": {"latency": [10, 20, 30]}}
    >>> drivers = {"driver": {"count": 3, "actions": {"fast": ["highway"], "short": ["lane"]}}}
    >>> poa.optimum(poa.Game(roads, drivers)).cost
    90.0
    """

    agents: tuple[Name, ...]
    resources: tuple[Name, ...]
    arrays: Arrays
    welfare: Any = None
    mechanism: Any = None
    latency: Any = None
    toll: Any = None
    labels: Sequence[Name | None] | None = None  # of each option, if any has a name
    kinds: tuple[Own, ...] = (Own(),)  # the distinct things that resources state for themselves
    kind_of: Array | None = None  # by resource, if there are several kinds

    def __init__(
        self,
        resources: ByName | Tabular,
        agents: ByName,
        welfare: Values | None = None,
        mechanism: Values | None = None,
        *,
        latency: Values | None = None,
        toll: Values | None = None,
    ) -> None:
        stated, players = definition.entries(resources, "resource"), definition.entries(agents, "agent")
        self.resources = definition.names((name for name, _ in stated), "resource")
        index, found = self._index(), []
        for name, agent in players:
            with located(f"agent {quoted(name)}"):
                found.append(definition.agent(definition.name(name, "agent"), agent, index))
        self._set_agents(found, np.zeros(len(stated)))
        kinds: dict[Own, int] = {}
        kind_of = np.zeros(len(stated), np.int32)
        for r, (name, resource) in enumerate(stated):
            with located(f"resource {quoted(name)}"):
                self.arrays.values[r], own = definition.resource(resource, len(self.agents))
            kind_of[r] = kinds.setdefault(own, len(kinds))
        self.kinds, self.kind_of = tuple(kinds) or self.kinds, kind_of if len(kinds) > 1 else None
        self._set_rules(welfare, mechanism, latency, toll)

    def _set_agents(self, agents: Sequence[Agent], values: Array) -> None:
        limits.require(sum(len(agent.names) for agent in agents), limits.AGENTS, "the number of agents")
        self.agents = definition.names(chain.from_iterable(agent.names for agent in agents), "agent")
        if not self.agents:
            raise InputError("a game needs at least one agent")
        counts, ends = (
            [len(agent.names) for agent in agents],
            offsets([len(agent.sizes) for agent in agents]),
        )
        self.arrays = Arrays(
            values,
            np.repeat(ends[:-1], counts),
            np.repeat(ends[1:], counts),
            offsets(np.repeat([agent.picks for agent in agents], counts)),
            offsets(np.concatenate([agent.sizes for agent in agents])),
            np.concatenate([agent.members for agent in agents]),
        )
        if any(agent.labels for agent in agents):
            self.labels = [label for agent in agents for label in agent.labels or [None] * len(agent.sizes)]

    def _set_rules(self, welfare: Any, mechanism: Any = None, latency: Any = None, toll: Any = None) -> None:
        self.welfare, self.mechanism, self.latency, self.toll = shared = Own(
            welfare, mechanism, latency, toll
        )
        for key, given in shared._asdict().items():
            with located(key):
                definition.require_known(given, SYMBOLS[key])
        (gains, where), (costs, there) = (
            self._first_with("welfare", "mechanism"),
            self._first_with("latency", "toll"),
        )
        if gains and costs:
            raise InputError(
                f"a game has welfare or latencies, not both: {where} has a {gains}, and {there} a {costs}"
            )

    def _first_with(self, *keys: str) -> tuple[str | None, str]:
        for key in keys:
            if getattr(self, key) is not None:
                return key, "the game"
            for kind, own in enumerate(self.kinds):
                if getattr(own, key) is not None:
                    return key, f"the resource {quoted(self.first_of(kind))}"
        return None, ""

    @classmethod
    def _of(cls, arrays: Arrays, agents: Iterable[Name], resources: Iterable[Name], welfare: Any) -> Game:
        """A game from arrays that the package built itself."""
        game = cls.__new__(cls)
        game.arrays, game.agents, game.resources = arrays, tuple(agents), tuple(resources)
        game.welfare = welfare
        return game

    @classmethod
    def _of_agents(
        cls, agents: Sequence[Agent], resources: Iterable[Name], values: Array, welfare: Any
    ) -> Game:
        game = cls.__new__(cls)
        game.resources = tuple(resources)
        game._set_agents(agents, values)
        game._set_rules(welfare)
        return game

    def _with_welfare(self, welfare: Any) -> Game:
        game = copy.copy(self)
        game.welfare = self.welfare if welfare is None else welfare
        return game

    def __repr__(self) -> str:
        return f"<Game: {len(self.agents)} agents, {len(self.resources)} resources>"

    @property
    def congested(self) -> bool:
        """Whether resources have latencies, and the aim is the least cost."""
        return self.latency is not None or any(own.latency is not None for own in self.kinds)

    def first_of(self, kind: int) -> Name:
        """The first resource of a kind."""
        return self.resources[0 if self.kind_of is None else int(np.argmax(self.kind_of == kind))]

    def _index(self) -> dict[str, int]:
        return {str(name): r for r, name in enumerate(self.resources)}

    def options(self, agent: int) -> list[tuple[int, ...]]:
        """The resources in each option of the agent at this position."""
        starts = self.arrays.starts[self.arrays.first[agent] : self.arrays.last[agent] + 1]
        members, cuts = self.arrays.members[starts[0] : starts[-1]].tolist(), (starts - starts[0]).tolist()
        return [tuple(members[cuts[o] : cuts[o + 1]]) for o in range(len(cuts) - 1)]

    def option_labels(self, agent: int) -> Sequence[Name | None]:
        first, last = self.arrays.first[agent], self.arrays.last[agent]
        return [None] * (last - first) if self.labels is None else self.labels[first:last]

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

    def actions(self, choice: Array) -> dict[Name, Name | None]:
        """The name of each agent's action, or None if it has none."""
        labels, slots = self.labels, self.arrays.slots
        return {
            name: labels[choice[slots[i]]] if labels and self.picks(i) == 1 else None
            for i, name in enumerate(self.agents)
        }

    def choice(self, allocation: Mapping[Any, Any]) -> Array:
        """The option in each slot, from the names of each agent's resources, or that of its action."""
        if not isinstance(allocation, Mapping):
            raise InputError("an allocation maps each agent to a list of resources")
        stated = {str(name): held for name, held in allocation.items()}
        if strangers := stated.keys() - set(map(str, self.agents)):
            raise InputError(f"unknown agent {quoted(min(strangers))} in the allocation")
        index, choice = self._index(), []
        for first, agents in self.sharing():
            known: dict[Any, int] = {frozenset(o): at for at, o in enumerate(self.options(agents[0]), first)}
            labels = enumerate(self.option_labels(agents[0]), first)
            known |= {str(label): at for at, label in labels if label is not None}
            for i in agents:
                with located(f"agent {quoted(self.agents[i])}"):
                    choice += self._held(i, stated.get(str(self.agents[i])), known, index)
        return np.array(choice, np.int64)

    def _held(self, agent: int, stated: Any, known: Mapping[Any, int], index: Mapping[str, int]) -> list[int]:
        if stated is None:
            raise InputError("the allocation leaves this agent out")
        wanted: list[Any] = [str(stated)]
        if not isinstance(stated, str | int) or self.labels is None:
            held = definition.members(stated, index)
            wanted = [frozenset(held)] if self.picks(agent) == 1 else [frozenset([r]) for r in held]
        if len(wanted) != self.picks(agent) or not all(option in known for option in wanted):
            raise InputError(f"{quoted(stated)} is not one of its actions")
        return [known[option] for option in wanted]

    def sharing(self) -> Iterator[tuple[int, list[int]]]:
        """Runs of agents who share one list of options, and where it starts."""
        spans = np.column_stack([self.arrays.first, self.arrays.last, np.diff(self.arrays.slots)]).tolist()
        return ((span[0], list(agents)) for span, agents in groupby(range(len(spans)), spans.__getitem__))

    def to_dict(self) -> dict[str, Any]:
        """The game as its JSON file holds it. The format is 2 if it needs more than format 1 has."""
        shared = Own(self.welfare, self.mechanism, self.latency, self.toll)
        kinds, values = [self._plain(own) for own in self.kinds], self.arrays.values.tolist()
        kind_of = [0] * len(values) if self.kind_of is None else self.kind_of.tolist()
        agents = dict(pair for _, agents in self.sharing() for pair in self._agents(agents))
        newer = any(kinds) or self.congested or self.labels or len(agents) < len(self.agents)
        return {
            "format_version": 2 if newer else 1,
            **self._plain(shared),
            "resources": {
                str(name): {"value": value, **kinds[kind]} if kinds[kind] else value
                for name, value, kind in zip(self.resources, values, kind_of, strict=True)
            },
            "agents": agents,
        }

    def _plain(self, own: Own) -> dict[str, Any]:
        stated = {key: given for key, given in own._asdict().items() if given is not None}
        items = {key: one_item(given, SYMBOLS[key], len(self.agents)) for key, given in stated.items()}
        return {key: item if isinstance(item, str) else list(item) for key, item in items.items()}

    def _agents(self, agents: list[int]) -> list[tuple[str, dict[str, Any]]]:
        """Agents who share their options: under one name with a count, if their names allow."""
        options = [[str(self.resources[r]) for r in option] for option in self.options(agents[0])]
        labels, names = self.option_labels(agents[0]), [str(self.agents[i]) for i in agents]
        stated: dict[str, Any] = {"actions": options}
        if self.picks(agents[0]) != 1:
            stated = {"choose": self.picks(agents[0]), "from": [name for (name,) in options]}
        elif labels[0] is not None:
            stated = {"actions": dict(zip(map(str, labels), options, strict=True))}
        stem = names[0].removesuffix(" 1")
        if (
            len(names) > 1
            and stem not in map(str, self.agents)
            and names == definition.counted(stem, len(names))
        ):
            return [(stem, {"count": len(names), **stated})]
        return [(name, dict(stated)) for name in names]
