"""A concrete game: named agents and resources, stored in flat arrays."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games import definition
from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.definition import SYMBOLS, AgentDefinition, Defaults, Name, ResourceOverrides
from pyomo_poa.games.interpretation import (
    Basis,
    Design,
    MissingFile,
    Payoff,
    TollsByResource,
    interpret_basis,
    interpret_payoff,
    interpret_tolls_by_resource,
    mapping_of_tolls,
    to_plain,
)
from pyomo_poa.games.snapshots import is_unchanged, snapshot
from pyomo_poa.problems.input_types import Tabular, Values
from pyomo_poa.problems.parsed_input import is_file
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, GameClass
from pyomo_poa.theory.numbers import Array

ByName = Mapping[str, object] | Mapping[int, object] | Mapping[Name, object]
Allocation = dict[Name, list[Name]]


class _DefaultAttribute:
    """An attribute such as `game.welfare`. It reads as it was given, and is interpreted when it is set."""

    def __set_name__(self, owner: type, key: str) -> None:
        self.key = key

    def __get__(self, game: Game | None, owner: type) -> Any:
        if game is None:
            return None
        return vars(game).get(self.key)

    def __set__(self, game: Game, given: Any) -> None:
        game._set_default(self.key, given)


class Game:
    """Agents who share resources. Resource r adds value(r) w(its load) to the welfare.

    In a congestion game it costs value(r) j t(j) at the load j. Names are text or whole numbers.
    Each input is read when the game is built. To change one later, assign or edit its attribute.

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
    arrays: GameArrays
    welfare = _DefaultAttribute()
    mechanism = _DefaultAttribute()
    latency = _DefaultAttribute()
    toll = _DefaultAttribute()
    _defaults: Defaults = Defaults()  # what those four meant when they were last interpreted
    _snapshots: Mapping[str, Any] = {}  # what they held then; never changed, since copies of a game share it
    labels: Sequence[Name | None] | None = None  # of each option, if any has a name
    kinds: tuple[ResourceOverrides, ...] = (
        ResourceOverrides(),
    )  # the distinct things that resources state for themselves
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
        resource_entries = definition.entries(resources, "resource")
        agent_entries = definition.entries(agents, "agent")
        self.resources = definition.names((name for name, _ in resource_entries), "resource")

        index = self._index()
        defined_agents = []
        for name, agent in agent_entries:
            with located(f"agent {quoted(name)}"):
                defined_agents.append(definition.agent(definition.name(name, "agent"), agent, index))
        self._set_agents(defined_agents, np.zeros(len(self.resources)))

        # The bases come first, since a design is matched to the bases of the resources that it serves.
        self.welfare = welfare
        self.latency = latency
        self._set_resources(resource_entries)
        self.mechanism = mechanism
        self.toll = toll
        self._require_welfare_or_latencies()

    def _set_resources(self, entries: Sequence[tuple[Name, Any]]) -> None:
        kinds: dict[ResourceOverrides, int] = {}
        kind_of = np.zeros(len(entries), np.int32)
        for r, (name, resource) in enumerate(entries):
            with located(f"resource {quoted(name)}"):
                value, kind = definition.resource(resource, len(self.agents), self._defaults)
            self.arrays.values[r] = value
            kind_of[r] = kinds.setdefault(kind, len(kinds))
        if kinds:
            self.kinds = tuple(kinds)
        if len(kinds) > 1:
            self.kind_of = kind_of

    def _set_agents(self, agents: Sequence[AgentDefinition], values: Array) -> None:
        limits.require(sum(len(agent.names) for agent in agents), limits.AGENTS, "the number of agents")
        self.agents = definition.names(chain.from_iterable(agent.names for agent in agents), "agent")
        if not self.agents:
            raise InputError("a game needs at least one agent")
        counts, ends = (
            [len(agent.names) for agent in agents],
            offsets([len(agent.sizes) for agent in agents]),
        )
        self.arrays = GameArrays(
            values,
            np.repeat(ends[:-1], counts),
            np.repeat(ends[1:], counts),
            offsets(np.repeat([agent.picks for agent in agents], counts)),
            offsets(np.concatenate([agent.sizes for agent in agents])),
            np.concatenate([agent.members for agent in agents]),
        )
        if any(agent.labels for agent in agents):
            self.labels = [label for agent in agents for label in agent.labels or [None] * len(agent.sizes)]

    def _set_default(self, key: str, given: Any) -> None:
        """Set the game's welfare, mechanism, latency or toll."""
        if isinstance(given, Iterator):
            given = list(given)
        if given is not None or key in self._snapshots:
            self._interpret_default(key, given)
        vars(self)[key] = snapshot(given)

    @property
    def defaults(self) -> Defaults:
        """What `welfare`, `mechanism`, `latency` and `toll` mean. The verbs and `save` go by this alone."""
        for key in ("welfare", "latency", "mechanism", "toll"):
            value = vars(self).get(key)
            awaits_file = isinstance(getattr(self._defaults, key), MissingFile)
            if awaits_file or not is_unchanged(value, self._snapshots.get(key)):
                self._interpret_default(key, value)
        return self._defaults

    def _interpret_default(self, key: str, given: Any) -> None:
        meaning: Any
        if given is None:
            meaning = None
        elif key in ("welfare", "latency"):
            with located(key):
                meaning = interpret_basis(given, SYMBOLS[key], len(self.agents))
        else:
            meaning = self._interpret_default_payoff(key, given)
        self._defaults = self._defaults._replace(**{key: meaning})
        self._snapshots = {**self._snapshots, key: snapshot(given)}

    def _interpret_default_payoff(self, key: str, given: Any) -> Payoff:
        try:
            with located(key):
                return self._interpret_payoff(key, given, replaces_own=False)
        except InputError as error:
            if is_file(given) and not os.path.exists(given):
                return MissingFile(str(error))
            raise

    def _interpret_payoff(self, key: str, given: Any, *, replaces_own: bool) -> Payoff:
        """Interpret a mechanism or a toll for all resources, or for those that have none of their own."""
        if key == "toll":
            by_resource = self._tolls_by_resource(given)
            if by_resource is not None:
                return by_resource
        served = [kind for kind in self.kinds if replaces_own or getattr(kind, key) is None]
        bases = {(kind.welfare, kind.latency) for kind in served}
        return interpret_payoff(given, SYMBOLS[key], len(self.agents), bases_served=len(bases))

    def _tolls_by_resource(self, given: Any, encoding: str | None = None) -> TollsByResource | None:
        """Interpret a mapping from resources to tolls, or a JSON file of one. Return None for other input."""
        mapping = mapping_of_tolls(given, encoding)
        if mapping is None:
            return None
        latencies = {
            str(name): definition.basis_in_force(self.kinds[kind].latency, self._defaults.latency)
            for name, kind in zip(self.resources, self.kind_of_each_resource(), strict=True)
        }
        return interpret_tolls_by_resource(mapping, len(self.agents), latencies)

    def _require_welfare_or_latencies(self) -> None:
        welfare_key, welfare_owner = self._first_with("welfare", "mechanism")
        latency_key, latency_owner = self._first_with("latency", "toll")
        if welfare_key and latency_key:
            raise InputError(
                "a game has welfare or latencies, not both: "
                f"{welfare_owner} has a {welfare_key}, and {latency_owner} a {latency_key}"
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
    def _of(cls, arrays: GameArrays, agents: Iterable[Name], resources: Iterable[Name], welfare: Any) -> Game:
        """A game from arrays that the package built itself."""
        game = cls.__new__(cls)
        game.arrays, game.agents, game.resources = arrays, tuple(agents), tuple(resources)
        game.welfare = welfare
        return game

    @classmethod
    def _of_agents(
        cls, agents: Sequence[AgentDefinition], resources: Iterable[Name], values: Array, welfare: Any
    ) -> Game:
        game = cls.__new__(cls)
        game.resources = tuple(resources)
        game._set_agents(agents, values)
        game.welfare = welfare
        return game

    def _with_welfare(self, welfare: Any) -> Game:
        game = copy.copy(self)
        if welfare is not None:
            game.welfare = welfare
        return game

    def __repr__(self) -> str:
        return f"<Game: {len(self.agents)} agents, {len(self.resources)} resources>"

    @property
    def congested(self) -> bool:
        """Whether resources have latencies, and the aim is the least cost."""
        return self.latency is not None or any(own.latency is not None for own in self.kinds)

    def kind_of_each_resource(self) -> Array:
        """Return each resource's position in `kinds`."""
        if self.kind_of is None:
            return np.zeros(len(self.resources), np.int32)
        return self.kind_of

    @property
    def game_class(self) -> GameClass:
        """Whether this is a welfare game or a congestion game."""
        if self.congested:
            return CONGESTION_GAMES
        return WELFARE_GAMES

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
        """Return the game as its JSON file holds it. The format is 2 if it needs more than format 1 has."""
        defaults = self._plain_defaults()
        agents = dict(pair for _, agents in self.sharing() for pair in self._agents(agents))
        needs_format_2 = (
            self.congested
            or self.labels
            or len(agents) < len(self.agents)
            or any(kind != ResourceOverrides() for kind in self.kinds)
            or not all(map(_is_text_or_numbers, defaults.values()))
        )
        format_version = 1
        if needs_format_2:
            format_version = 2
        return {
            "format_version": format_version,
            **defaults,
            "resources": self._plain_resources(),
            "agents": agents,
        }

    def _plain_defaults(self) -> dict[str, Any]:
        welfare, mechanism, latency, toll = self.defaults
        # A payoff that came with a basis is left out if the game has another, which comes first.
        if welfare is not None and mechanism is not None:
            welfare = Basis(welfare.item)
        if latency is not None and toll is not None:
            latency = Basis(latency.item)

        plain = _plain_fields(Defaults(welfare, mechanism, latency, toll))
        if isinstance(toll, Design) and "tolls" in self.resources:
            plain["toll"] = [plain["toll"]]  # or its key "tolls" would be read as that resource
        return plain

    def _plain_resources(self) -> dict[str, Any]:
        plain_kinds = [_plain_fields(kind) for kind in self.kinds]
        values = self.arrays.values.tolist()
        kind_of = self.kind_of_each_resource().tolist()
        resources = {}
        for name, value, kind in zip(self.resources, values, kind_of, strict=True):
            if plain_kinds[kind]:
                resources[str(name)] = {"value": value, **plain_kinds[kind]}
            else:
                resources[str(name)] = value
        return resources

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


def _plain_fields(fields: ResourceOverrides | Defaults) -> dict[str, Any]:
    """Return the welfare, mechanism, latency and toll that are stated, as JSON holds them."""
    return {
        key: to_plain(meaning, SYMBOLS[key])
        for key, meaning in fields._asdict().items()
        if meaning is not None
    }


def _is_text_or_numbers(plain: Any) -> bool:
    if isinstance(plain, list):
        return all(isinstance(item, float) for item in plain)
    return isinstance(plain, str)
