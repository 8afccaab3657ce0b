"""A game from a table that has a row for each agent and resource."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.formats.column import Column
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.formats.table_header import find_header
from pyomo_poa.formats.tables import frame_table, parse_table
from pyomo_poa.games.builders.input_cells import read_input_columns
from pyomo_poa.games.game import Game
from pyomo_poa.games.interpretation import OUTSIDE_THE_MODEL, refuse_file_names
from pyomo_poa.games.meanings import INPUT_KEYS
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.number_types import Number
from pyomo_poa.theory.user_numbers import as_whole_number

_COLUMNS = ("agent", "resource", "value", "action", "capacity", "count", *INPUT_KEYS)
_COLUMN_BY_HEADING = {column: column for column in _COLUMNS}
_EXPECTED = "the columns agent, resource, value, and action or capacity"


class _Row(NamedTuple):
    """An empty cell is "" for a name, and None for a number. A row with no resource is an empty action."""

    agent: str
    resource: str
    action: str
    value: Number | None
    capacity: Number | None
    count_of_agents: Number | None


@dataclass
class _Agent:
    """An agent's rows so far. One that has a capacity keeps its resources under the action ""."""

    capacity: int | None
    count: int | None
    actions: dict[str, dict[str, None]] = field(default_factory=dict)  # each a set that keeps its order

    def add(self, action: str, resource: str) -> None:
        members = self.actions.setdefault(action, {})
        if resource in members:
            raise InputError(f"the resource {quoted(resource)} is repeated")
        if members and (resource == "" or "" in members):
            raise InputError("an empty resource must stand alone in its action")
        members[resource] = None

    def to_mapping(self) -> dict[str, Any]:
        """Return the agent as `Game` takes it."""
        actions = {}
        for action, members in self.actions.items():
            actions[action] = [resource for resource in members if resource != ""]

        mapping: dict[str, Any]
        if self.capacity is None:
            mapping = {"actions": actions}
        else:
            mapping = {"choose": self.capacity, "from": actions[""]}
        if self.count is not None:
            mapping["count"] = self.count
        return mapping


def parse_table_game(text: str) -> Game:
    """Return the game in the text of a CSV file or the like."""
    if find_header(text, _COLUMN_BY_HEADING.get) is None:
        raise InputError(
            f"found no header of a game; expected {_EXPECTED}. "
            "If this is a table of distances, first build a game from it with `coverage_game`"
        )
    return _game_from_table(parse_table(text, _COLUMN_BY_HEADING.get, _EXPECTED))


def game_from_frame(frame: Any) -> Game:
    """Return the game in a DataFrame."""
    return _game_from_table(frame_table(frame, _COLUMN_BY_HEADING.get, _EXPECTED))


def _game_from_table(table: Table) -> Game:
    _require_columns(table)
    has_values = "value" in table.columns
    empty_column = Column([""] * len(table.lines))
    table = replace(table, columns=dict.fromkeys(_COLUMNS, empty_column) | table.columns)

    input_columns = read_input_columns(table)

    resources: dict[str, dict[str, Any]] = {}
    agents: dict[str, _Agent] = {}
    for position, row in enumerate(_rows(table)):
        with located(f"{table.place(position)}: agent {quoted(row.agent)}"):
            _require_cells(row, has_values=has_values)
            if row.resource:
                _add_resource(resources, row.resource, _resource_of_row(input_columns, position, row.value))
            _add_to_agent(agents, row)
    return Game(resources, {name: agent.to_mapping() for name, agent in agents.items()})


def _require_columns(table: Table) -> None:
    """Raise if a column is missing. Resources with a basis or a payoff of their own need no values."""
    table.require("agent", "resource")
    if not any(key in table.columns for key in INPUT_KEYS):
        table.require("value")
    if "action" not in table.columns and "capacity" not in table.columns:
        raise InputError(f"expected {_EXPECTED}")


def _rows(table: Table) -> Iterator[_Row]:
    agents = table.names("agent")
    resources = table.names("resource", optional=True)
    actions = table.names("action", optional=True)
    values, capacities, counts = table.numbers("value", "capacity", "count", optional=True)
    table.refuse_row_of_totals("resource", [values])
    for position, agent in enumerate(agents):
        yield _Row(
            agent=agent,
            resource=resources[position],
            action=actions[position],
            value=values[position],
            capacity=capacities[position],
            count_of_agents=counts[position],
        )


def _require_cells(row: _Row, *, has_values: bool) -> None:
    """Raise unless the cells that belong together are filled together."""
    has_action = row.action != ""
    has_capacity = row.capacity is not None
    if has_action == has_capacity:
        raise InputError("it needs either an action or a capacity")
    if has_values and row.resource and row.value is None:
        raise InputError("the cell in column value is empty")
    if not row.resource and row.value is not None:
        raise InputError("the cell in column resource is empty")


def _resource_of_row(
    input_columns: dict[str, list[Any]], position: int, value: Number | None
) -> dict[str, Any]:
    """Return the resource of a row as `Game` takes it, with None for an empty cell."""
    if value is None:
        value = 1
    resource: dict[str, Any] = {"value": value}
    for key, cells in input_columns.items():
        resource[key] = cells[position]
    return resource


def _add_resource(resources: dict[str, dict[str, Any]], name: str, resource: dict[str, Any]) -> None:
    """Add a new resource, or check that this row agrees with the resource's first row."""
    if resource["value"] < 0:
        raise InputError(f"the value {resource['value']} of the resource {quoted(name)} is negative")
    if name not in resources:
        refuse_file_names(resource)
        resources[name] = resource
        return

    for key, earlier_cell in resources[name].items():
        if earlier_cell != resource[key]:
            raise _disagreement_error(name, key, earlier_cell, resource[key])


def _disagreement_error(resource: str, key: str, earlier_cell: object, cell: object) -> InputError:
    if key == "value":
        return InputError(f"the resource {quoted(resource)} has the values {earlier_cell} and {cell}")
    message = f"the resource {quoted(resource)} has as its {key} both {earlier_cell} and {cell}"
    if key == "welfare":
        message += f"; {OUTSIDE_THE_MODEL}"
    return InputError(message)


def _add_to_agent(agents: dict[str, _Agent], row: _Row) -> None:
    """Add the row's resource to its agent's action, and check that the agent's rows agree."""
    capacity = _optional_whole_number(row.capacity, "the capacity")
    count = _optional_whole_number(row.count_of_agents, "the count")
    if row.agent not in agents:
        agents[row.agent] = _Agent(capacity, count)
    agent = agents[row.agent]
    if agent.capacity != capacity:
        raise InputError("its rows disagree on the capacity")
    if agent.count != count:
        raise InputError("its rows disagree on the count")
    agent.add(row.action, row.resource)


def _optional_whole_number(number: Number | None, noun: str) -> int | None:
    if number is None:
        return None
    return as_whole_number(number, noun, least=0)
