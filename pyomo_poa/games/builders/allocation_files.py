"""Reading an allocation from a mapping, a result, a table or a file. It may leave agents out."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.foreign_tables import as_pandas
from pyomo_poa.formats.headings import normalise_heading
from pyomo_poa.formats.json_documents import parse_json
from pyomo_poa.formats.table_columns import Table
from pyomo_poa.formats.tables import frame_table, parse_table
from pyomo_poa.formats.text import decode, read_bytes
from pyomo_poa.formats.writing import unescape_formula
from pyomo_poa.games.choices import LEFT_OUT, PartialChoice, from_partial_allocation, has_named_actions
from pyomo_poa.games.game import Game
from pyomo_poa.problems.from_file import detect_format
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import located, quoted

# The last three come with a Score's table of agents, and are passed over.
_COLUMNS = ("agent", "resource", "action", "utility", "cost", "gain")
_COLUMN_BY_HEADING = {column: column for column in _COLUMNS}
_EXPECTED = "the columns agent and resource, or agent and action"
_CHECK_HAS_TWO = "a check has two allocations: give its `equilibrium_allocation` or its `optimum_allocation`"


class _Row(NamedTuple):
    """What one row says of an agent. An empty cell is "", and a column that is not there is None."""

    place: str  # such as "line 7"
    agent: str
    resource: str | None
    action: Any  # a name; in a Score, an action with no name is the list of its resources


def interpret_allocation(source: Any, game: Game) -> PartialChoice:
    """Return the choice that a user's allocation names, in whichever form it comes."""
    if isinstance(source, str | os.PathLike):
        return from_partial_allocation(game, read_allocation(source, game))
    source = as_pandas(source)
    if hasattr(source, "to_numpy") and hasattr(source, "columns"):
        return from_partial_allocation(game, _allocation_from_frame(source, game))
    if hasattr(source, "to_numpy") and hasattr(source, "index"):
        return from_partial_allocation(game, _allocation_from_series(source, game))
    if hasattr(source, "equilibrium_allocation"):
        raise InputError(_CHECK_HAS_TWO)
    if isinstance(getattr(source, "allocation", None), Mapping):  # a result
        return from_partial_allocation(game, source.allocation)
    return from_partial_allocation(game, _allocation_from_document(source, game))


def read_allocation(path: PathLike, game: Game, *, encoding: str | None = None) -> Mapping[Any, Any]:
    """Read an allocation: a saved result, a JSON mapping, or a table. It must fit the game."""
    with located(path):
        data = read_bytes(path)
        allocation = _parse_saved_csv(data, game)
        if allocation is not None:
            return allocation

        text = decode(data, encoding, str(path))
        if detect_format(path, text) == "json":
            allocation = _allocation_from_document(parse_json(text), game)
            from_partial_allocation(game, allocation)  # which refuses a misfit while the file can be named
            return allocation
        table = parse_table(text, _COLUMN_BY_HEADING.get, _EXPECTED)
        return _allocation_from_rows([_unescaped(row) for row in _rows_of(table)], game)


def _parse_saved_csv(data: bytes, game: Game) -> Mapping[Any, Any] | None:
    """Return the allocation in a CSV file as `save` writes it, or None if this is none that fits the game.

    Nothing is tidied here, since a name may hold outer spaces, or any line end.
    """
    try:
        header, *records = csv.reader(io.StringIO(data.decode(), newline=""), strict=True)
        if header[:2] != ["agent", "resource"] or not records:
            return None
        headings = [normalise_heading(heading) for heading in header]
        rows = []
        for cells in records:
            action = dict(zip(headings, cells, strict=True)).get("action")
            rows.append(_unescaped(_Row(place="", agent=cells[0], resource=cells[1], action=action)))
        return _allocation_from_rows(rows, game)
    except (ValueError, csv.Error):  # an InputError is a ValueError
        return None


def _allocation_from_frame(frame: Any, game: Game) -> dict[str, Any]:
    table = frame_table(frame, _COLUMN_BY_HEADING.get, _EXPECTED)
    return _allocation_from_rows(_rows_of(table), game)


def _allocation_from_series(series: Any, game: Game) -> dict[Any, Any]:
    """Return the allocation in a Series whose index has the agents. A missing value leaves its agent out.

    The column `resource` of a table is read as that table, since a resource may have an action's name.
    """
    is_resource_column = normalise_heading(str(series.name)) == "resource"
    has_lists = any(np.iterable(cell) and not isinstance(cell, str) for cell in series)
    if is_resource_column and not has_lists:
        return _allocation_from_frame(series.to_frame("resource").assign(agent=list(series.index)), game)

    if not series.index.is_unique:
        repeated_agents = series.index[series.index.duplicated()].tolist()
        raise InputError(f"the agent {quoted(repeated_agents[0])} is repeated in the allocation")
    actions = series.dropna().convert_dtypes()  # beside a gap, whole numbers had become floats
    return dict.fromkeys(series.index) | actions.to_dict()


def _allocation_from_document(document: Any, game: Game) -> Any:
    """Return a saved result's allocation, with which its actions must agree, or else the whole document."""
    if not isinstance(document, Mapping):
        return document
    if isinstance(document.get("equilibrium_allocation"), Mapping):
        raise InputError(_CHECK_HAS_TWO)
    if not isinstance(document.get("allocation"), Mapping):
        return document

    rows = []
    if isinstance(document.get("actions"), Mapping):
        for agent, action in document["actions"].items():
            rows.append(_Row('"actions"', str(agent), resource=None, action=action))
    if isinstance(document.get("agents"), list):  # of a Score
        for number, row in enumerate(document["agents"], start=1):
            if isinstance(row, Mapping):
                place = f'"agents", row {number}'
                rows.append(_Row(place, str(row.get("agent")), resource=None, action=row.get("action")))
    _require_actions_to_agree(rows, game, from_partial_allocation(game, document["allocation"]))
    return document["allocation"]


def _rows_of(table: Table) -> list[_Row]:
    """Return the rows of a table that has the column agent, and resource or action or both."""
    table.require("agent")
    if "action" not in table.columns:
        table.require("resource")
    agents = table.names("agent")
    resources = _optional_names(table, "resource")
    actions = _optional_names(table, "action")

    rows = []
    for position, agent in enumerate(agents):
        rows.append(_Row(table.place(position), agent, resources[position], actions[position]))
    return rows


def _optional_names(table: Table, column: str) -> list[Any]:
    """Return a column as text, or None for each row if it is not there. A DataFrame's list stays a list."""
    if column not in table.columns:
        return [None] * len(table.lines)
    names: list[Any] = table.names(column, optional=True)
    for position, cell in enumerate(table.columns[column]):
        if column == "action" and isinstance(cell, list):
            names[position] = cell
    return names


def _unescaped(row: _Row) -> _Row:
    """Return a file's row without the apostrophes that `save` puts before names such as =1+1."""
    names = {}
    for column in ("agent", "resource", "action"):
        cell = getattr(row, column)
        if cell is not None:
            names[column] = unescape_formula(cell)
    return row._replace(**names)


def _allocation_from_rows(rows: Sequence[_Row], game: Game) -> dict[str, Any]:
    """Collect each agent's rows, and refuse them unless they name one of its actions."""
    rows_by_agent: dict[str, list[_Row]] = {}
    for row in rows:
        rows_by_agent.setdefault(row.agent, []).append(row)

    idlers = _agents_who_may_idle_without_a_name(game)
    allocation = {}
    first_places = {}
    for agent, its_rows in rows_by_agent.items():
        allocation[agent] = _action_in(its_rows, may_idle_without_a_name=agent in idlers)
        first_places[agent] = its_rows[0].place
    _require_actions_to_agree(rows, game, from_partial_allocation(game, allocation, first_places))
    return allocation


def _action_in(rows: Sequence[_Row], *, may_idle_without_a_name: bool) -> Any:
    """Return the resources in one agent's rows, or else its action. None leaves the agent out."""
    resources = [row.resource for row in rows if row.resource]
    if resources:
        return resources

    has_resource_column = rows[0].resource is not None
    actions = [row.action for row in rows if row.action not in (None, "")]
    if has_resource_column and may_idle_without_a_name:
        actions = [action for action in actions if isinstance(action, list)]  # text names none of its actions
    if actions:
        return actions[0]
    if has_resource_column:  # `save` writes an empty cell for an agent who takes nothing
        return []
    return None


def _agents_who_may_idle_without_a_name(game: Game) -> set[str]:
    """Return the names, as text, of the agents who have an action with no resources and no name."""
    arrays = game.arrays
    empty_options_before = np.concatenate([[0], np.cumsum(np.diff(arrays.starts) == 0)])
    has_empty_option = empty_options_before[arrays.last] > empty_options_before[arrays.first]
    idlers = np.flatnonzero(has_empty_option).tolist()
    return {str(game.agents[agent]) for agent in idlers if not has_named_actions(game, agent)}


def _require_actions_to_agree(rows: Iterable[_Row], game: Game, partial: PartialChoice) -> None:
    """Refuse a row whose action is not the one that its agent holds in the choice."""
    position_of = {str(name): position for position, name in enumerate(game.agents)}
    for row in rows:
        if row.action in (None, "") or row.agent not in position_of:
            continue
        held_name = _name_of_held_action(game, partial, position_of[row.agent])
        if held_name is not None and str(row.action) != held_name:
            raise InputError(
                f"{row.place}: agent {quoted(row.agent)}: the action {quoted(row.action)} "
                f"contradicts the rest of the allocation, which gives it {quoted(held_name)}"
            )


def _name_of_held_action(game: Game, partial: PartialChoice, agent: int) -> str | None:
    """Return the name as text, or None if the agent is left out, or its actions have no names."""
    if game.labels is None or game.picks(agent) != 1:
        return None
    option = partial.choice[game.arrays.slots[agent]]
    if option == LEFT_OUT or game.labels[option] is None:
        return None
    return str(game.labels[option])
