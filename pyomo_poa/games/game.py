"""A concrete game: named agents and resources, stored in flat arrays."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, pairwise
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games import choices, definition
from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.definition import AgentDefinition, Name
from pyomo_poa.games.game_document import game_document
from pyomo_poa.games.game_inputs import InputAttribute, InterpretedInput, meaning_of
from pyomo_poa.games.game_page import game_page
from pyomo_poa.games.meanings import Defaults, ResourceOverrides
from pyomo_poa.problems.input_types import Tabular, Values
from pyomo_poa.support import display
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, GameClass
from pyomo_poa.theory.number_types import Array

ByName = Mapping[str, object] | Mapping[int, object] | Mapping[Name, object]
Allocation = dict[Name, list[Name]]


class Game(display.Displayable):
    """A game of agents who share resources. A resource that j agents use adds value * w(j) to the welfare.

    In a congestion game, it adds value * j * t(j) to the cost. Names are text or whole numbers, and the
    attributes `agents` and `resources` list them. To change the welfare, mechanism, latency or toll later,
    assign to the attribute of that name. `print` and a notebook show the resources and actions as tables.
    The file of a mechanism or toll need not exist until a function needs it.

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
        The mechanism of each resource that has none of its own. A function uses it unless given another.
    latency
        The latency t(j) of each resource that has none of its own. Give it in place of `welfare`.
    toll
        The toll of each resource that has none of its own. Give it in place of `mechanism`.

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
    labels: Sequence[Name | None] | None = None  # of each option, if any has a name

    welfare = InputAttribute("The welfare basis of each resource that has none of its own.")
    mechanism = InputAttribute("The mechanism of each resource that has none of its own.")
    latency = InputAttribute("The latency of each resource that has none of its own.")
    toll = InputAttribute("The toll of each resource that has none of its own.")
    _interpreted_inputs: Mapping[str, InterpretedInput] = {}  # those four, as game_inputs.py keeps them

    # Resources that state the same basis and payoff for themselves, or none, are of one kind.
    kinds: tuple[ResourceOverrides, ...] = (ResourceOverrides(),)
    kind_of: Array | None = None  # by resource, if there are several kinds

    _internal_names = (
        "actions",
        "allocation",
        "choice",
        "defaults",
        "first_of",
        "game_class",
        "kind_of",
        "kind_of_each_resource",
        "kinds",
        "labels",
        "option_labels",
        "options",
        "picks",
        "sharing",
    )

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
        resource_entries = definition.named_entries(resources, "resource")
        agent_entries = definition.named_entries(agents, "agent")
        self.resources = definition.parse_names((name for name, _ in resource_entries), "resource")

        definition.require_counts_within_limit(agent_entries)
        positions = definition.resource_positions(self.resources)
        agent_definitions = []
        for key, agent in agent_entries:
            with located(f"agent {quoted(key)}"):
                name = definition.parse_name(key, "agent")
                agent_definitions.append(definition.parse_agent(name, agent, positions))
        self._set_agents(agent_definitions, values=np.zeros(len(self.resources)))

        # The bases come first, since a design is matched to the bases of the resources that it serves.
        self.welfare = welfare
        self.latency = latency
        self._set_resources(resource_entries)
        self.mechanism = mechanism
        self.toll = toll
        self._require_one_game_class()

    @classmethod
    def _from_arrays(
        cls, arrays: GameArrays, agents: Iterable[Name], resources: Iterable[Name], welfare: Any
    ) -> Game:
        """Return a game from arrays that the package built itself, and so need no checks."""
        game = cls.__new__(cls)
        game.arrays = arrays
        game.agents = tuple(agents)
        game.resources = tuple(resources)
        game.welfare = welfare
        return game

    @classmethod
    def _from_definitions(
        cls, agents: Sequence[AgentDefinition], resources: Iterable[Name], values: Array, welfare: Any
    ) -> Game:
        """Return a game from agents that are already parsed, and resources that share one basis."""
        game = cls.__new__(cls)
        game.resources = tuple(resources)
        game._set_agents(agents, values)
        game.welfare = welfare
        return game

    def _with_welfare(self, welfare: Any) -> Game:
        """Return a copy of the game, under this basis if one is given."""
        game = copy.copy(self)
        if welfare is not None:
            game.welfare = welfare
        return game

    def _set_agents(self, agents: Sequence[AgentDefinition], values: Array) -> None:
        """Set the agents' names, the arrays and the options' labels."""
        agent_count = sum(len(agent.names) for agent in agents)
        definition.require_agents_within_limit(agent_count)
        self.agents = definition.parse_names(chain.from_iterable(agent.names for agent in agents), "agent")
        if not self.agents:
            raise InputError("a game needs at least one agent")

        self.arrays = definition.build_arrays(agents, values)
        if any(agent.labels for agent in agents):
            self.labels = definition.all_option_labels(agents)

    def _set_resources(self, entries: Sequence[tuple[Name, Any]]) -> None:
        """Fill in the resources' values, and set their kinds."""
        n = len(self.agents)
        defaults = self.defaults
        position_of_kind: dict[ResourceOverrides, int] = {}
        kind_of = np.zeros(len(entries), np.int32)
        for r, (name, resource) in enumerate(entries):
            with located(f"resource {quoted(name)}"):
                value, kind = definition.parse_resource(resource, n, defaults)
            self.arrays.values[r] = value
            kind_of[r] = position_of_kind.setdefault(kind, len(position_of_kind))

        if position_of_kind:
            self.kinds = tuple(position_of_kind)
        if len(position_of_kind) > 1:
            self.kind_of = kind_of

    def _require_one_game_class(self) -> None:
        """Raise if the game mixes the inputs of a welfare game with those of a congestion game."""
        welfare_input = self._find_input(WELFARE_GAMES)
        congestion_input = self._find_input(CONGESTION_GAMES)
        if welfare_input is None or congestion_input is None:
            return
        welfare_owner, welfare_key = welfare_input
        congestion_owner, congestion_key = congestion_input
        raise InputError(
            "a game has welfare or latencies, not both: "
            f"{welfare_owner} has a {welfare_key}, and {congestion_owner} a {congestion_key}"
        )

    def _find_input(self, game_class: GameClass) -> tuple[str, str] | None:
        """Return who first has a basis or a payoff of this class, in words, and the key of that input."""
        for key in (game_class.basis_key, game_class.payoff_noun):
            if getattr(self, key) is not None:
                return "the game", key
            for position, kind in enumerate(self.kinds):
                if getattr(kind, key) is not None:
                    return f"the resource {quoted(self.first_of(position))}", key
        return None

    def __repr__(self) -> str:
        return f"<Game: {len(self.agents)} agents, {len(self.resources)} resources>"

    def _page(self) -> display.Page:
        return game_page(self)

    @property
    def defaults(self) -> Defaults:
        """What `welfare`, `mechanism`, `latency` and `toll` mean. The verbs and `save` go by this alone."""
        return Defaults(
            welfare=meaning_of(self, "welfare"),
            mechanism=meaning_of(self, "mechanism"),
            latency=meaning_of(self, "latency"),
            toll=meaning_of(self, "toll"),
        )

    @property
    def congested(self) -> bool:
        """Whether this is a congestion game, in which resources have latencies and cost is minimised."""
        return self.latency is not None or any(kind.latency is not None for kind in self.kinds)

    @property
    def game_class(self) -> GameClass:
        """Whether this is a welfare game or a congestion game."""
        if self.congested:
            return CONGESTION_GAMES
        return WELFARE_GAMES

    def kind_of_each_resource(self) -> Array:
        """Return each resource's position in `kinds`."""
        if self.kind_of is None:
            return np.zeros(len(self.resources), np.int32)
        return self.kind_of

    def first_of(self, kind: int) -> Name:
        """Return the first resource of the kind at this position."""
        if self.kind_of is None:
            return self.resources[0]
        return self.resources[int(np.argmax(self.kind_of == kind))]

    def options(self, agent: int) -> list[tuple[int, ...]]:
        """Return the positions of the resources in each option of the agent at this position."""
        arrays = self.arrays
        starts = arrays.starts[arrays.first[agent] : arrays.last[agent] + 1]
        members = arrays.members[starts[0] : starts[-1]].tolist()
        starts_in_members = (starts - starts[0]).tolist()
        return [tuple(members[start:end]) for start, end in pairwise(starts_in_members)]

    def option_labels(self, agent: int) -> Sequence[Name | None]:
        """Return the name of each option of the agent at this position, or None where it has none."""
        first = self.arrays.first[agent]
        last = self.arrays.last[agent]
        if self.labels is None:
            return [None] * (last - first)
        return self.labels[first:last]

    def picks(self, agent: int) -> int:
        """Return how many options the agent at this position takes."""
        return int(self.arrays.slots[agent + 1] - self.arrays.slots[agent])

    def sharing(self) -> Iterator[tuple[int, list[int]]]:
        """Yield each run of agents who share one list of options: its first option, and their positions."""
        arrays = self.arrays
        spans = np.column_stack([arrays.first, arrays.last, np.diff(arrays.slots)]).tolist()
        for span, agents in groupby(range(len(spans)), key=lambda agent: spans[agent]):
            first_option = span[0]
            yield first_option, list(agents)

    def allocation(self, choice: Array) -> Allocation:
        """Return the names of each agent's resources, from the option in each slot."""
        return choices.to_allocation(self, choice)

    def actions(self, choice: Array) -> dict[Name, Name | None]:
        """Return the name of each agent's action, or None if it has none."""
        return choices.to_action_names(self, choice)

    def choice(self, allocation: Mapping[Any, Any]) -> Array:
        """Return the option in each slot, from the names of each agent's resources, or that of its action."""
        return choices.from_allocation(self, allocation)

    def to_dict(self) -> dict[str, Any]:
        """Return the game as its JSON file holds it."""
        return game_document(self)
