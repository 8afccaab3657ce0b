"""Reading an allocation of a game from a file."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from pyomo_poa.formats.json_documents import parse_json
from pyomo_poa.formats.tables import parse_table
from pyomo_poa.formats.text import decode, read_bytes
from pyomo_poa.formats.writing import unescape_formula
from pyomo_poa.games.game import Allocation, Game
from pyomo_poa.problems.from_file import detect_format
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import located

_COLUMN_BY_HEADING = {column: column for column in ("agent", "resource", "action")}


def read_allocation(path: PathLike, game: Game, *, encoding: str | None = None) -> Allocation:
    """Read an allocation of this game: a saved result, a JSON mapping, or a table of agent and resource."""
    with located(path):
        data = read_bytes(path)
        allocation = _parse_saved_csv(data, game)
        if allocation is not None:
            return allocation

        text = decode(data, encoding, str(path))
        if detect_format(path, text) == "json":
            allocation = _parse_json_allocation(text)
        else:
            allocation = _parse_table_allocation(text)
        game.choice(allocation)  # refuses an allocation that does not fit the game
        return allocation


def _parse_saved_csv(data: bytes, game: Game) -> Allocation | None:
    """Return the allocation in a CSV file as `save` writes it, or None if this is none that fits the game.

    Nothing is tidied here, since a name may hold outer spaces, or any line end.
    """
    try:
        header, *rows = csv.reader(io.StringIO(data.decode(), newline=""), strict=True)
        if header[:2] != ["agent", "resource"] or any(len(row) != len(header) for row in rows):
            return None
        allocation = _allocation_from_rows(rows)
        game.choice(allocation)
    except (ValueError, csv.Error):  # an InputError is a ValueError
        return None
    return allocation


def _parse_json_allocation(text: str) -> Any:
    """Return the allocation of a saved result, or else the whole document."""
    document = parse_json(text)
    if isinstance(document, dict) and isinstance(document.get("allocation"), dict):
        return document["allocation"]
    return document


def _parse_table_allocation(text: str) -> Allocation:
    table = parse_table(text, _COLUMN_BY_HEADING.get, "the columns agent and resource")
    table.require("agent", "resource")
    agents = table.names("agent")
    resources = table.names("resource", optional=True)
    return _allocation_from_rows(zip(agents, resources, strict=True))


def _allocation_from_rows(rows: Iterable[Sequence[str]]) -> Allocation:
    """Collect rows that start with an agent and a resource. An agent who takes nothing has an empty cell."""
    allocation: Allocation = {}
    for agent, resource, *_ in rows:
        resources = allocation.setdefault(unescape_formula(agent), [])
        if resource:
            resources.append(unescape_formula(resource))
    return allocation
