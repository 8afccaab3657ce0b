"""Reading concrete games and allocations."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formats.dat import parse_dat
from pyomo_poa.formats.json_documents import parse_json, require_keys
from pyomo_poa.formats.tables import Table, frame_table, parse_table
from pyomo_poa.formats.text import decode, read_bytes, read_text
from pyomo_poa.formats.writing import unescaped
from pyomo_poa.games.builders.declared import declared_game
from pyomo_poa.games.builders.orlib import parse_orlib
from pyomo_poa.games.definition import SYMBOLS
from pyomo_poa.games.game import Allocation, Game
from pyomo_poa.games.interpretation import OUTSIDE_THE_MODEL
from pyomo_poa.problems.input_types import FileOrFrame
from pyomo_poa.problems.load_tables import dat_values, detect_format
from pyomo_poa.problems.parsed_input import is_file
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import located, quoted, unknown_name_error
from pyomo_poa.theory.numbers import as_whole_number

FORMATS = ("json", "csv", "dat", "orlib-scp", "orlib-rail")
_COLUMNS = ("agent", "resource", "value", "action", "capacity", "count", *SYMBOLS)
_EXPECTED = "the columns agent, resource, value, and action or capacity"


@documented
def read_game(
    source: FileOrFrame, *, format: str | None = None, agents: int | None = None, encoding: str | None = None
) -> Game:
    """A Game from a JSON, CSV, .dat or OR-Library file, or from a DataFrame.

    Parameters
    ----------
    source
        The file or the DataFrame.
    format
        "json", "csv", "dat", "orlib-scp" or "orlib-rail". Only the last two need naming.
    agents
        For an OR-Library file, how many pick a column.

    Examples
    --------
    >>> poa.save(poa.worst_case([1, 1], "equal-share"), "game.json")
    >>> poa.read_game("game.json").agents
    ('agent1', 'agent2')
    """
    if format is not None and format not in FORMATS:
        raise unknown_name_error("format", format, FORMATS)
    orlib = format is not None and format.startswith("orlib")
    if orlib != (agents is not None):
        raise InputError("`agents` and the `format` orlib-scp or orlib-rail go together")
    if not isinstance(source, str | os.PathLike):
        return _from_table(frame_table(source, among(_COLUMNS), _EXPECTED))
    with located(source):
        text = read_text(source, encoding)
        if orlib:
            return parse_orlib(text, as_whole_number(agents, "`agents`"), by_column=format == "orlib-rail")
        return parse_game(text, format or detect_format(source, text))


def parse_game(text: str, kind: str) -> Game:
    if kind == "json":
        return _from_json(text)
    if kind == "dat":
        return _from_dat(text)
    if re.match(r"\s*[0-9]+ +[0-9]+ *\n", text):
        raise InputError(
            "this looks like an OR-Library file: give the `format` orlib-scp or orlib-rail, and `agents`"
        )
    return _from_table(parse_table(text, among(_COLUMNS), _EXPECTED))


def among(columns: tuple[str, ...]) -> Callable[[str], str | None]:
    return lambda heading: heading if heading in columns else None


def _from_json(text: str) -> Game:
    document = parse_json(text)
    require_keys(document, text, (*SYMBOLS, "resources", "agents"), ("resources", "agents"), newest=2)
    resources = document["resources"]
    for stated in [document, *(resources.values() if isinstance(resources, dict) else ())]:
        for key in SYMBOLS if isinstance(stated, dict) else ():
            _require_no_file(stated.get(key))
    return Game(resources, document["agents"], **{key: document.get(key) for key in SYMBOLS})


def _require_no_file(stated: Any) -> None:
    """A game file holds its own data."""
    if isinstance(stated, str) and is_file(stated):
        raise InputError(
            f"{quoted(stated)} is no SPEC, name or list of values, and a game file names no other file"
        )
    for item in stated.values() if isinstance(stated, dict) else stated if isinstance(stated, list) else ():
        _require_no_file(item)


def _from_dat(text: str) -> Game:
    found = parse_dat(
        text,
        {"value": 1, "choose": 1, "w": 1, "f": 1},
        {"AGENTS": 0, "RESOURCES": 0, "ACTION": 2, "FROM": 1},
    )

    def numbers(name: str, owners: Iterable[str]) -> dict[str, Any]:
        default = dict.fromkeys(owners, found.defaults[name]) if name in found.defaults else {}
        stated = default | {key[0]: token for key, token in found.parameters.get(name, {}).items()}
        return {key: token.number() for key, token in stated.items()}

    def series(name: str) -> list[Any] | None:
        return dat_values(name, found, None, 1, len(agents))[0] if name in found.parameters else None

    agents, resources = (found.sets.get(name, {}).get((), []) for name in ("AGENTS", "RESOURCES"))
    pools = {key[0]: members for key, members in found.sets.get("FROM", {}).items()}
    return declared_game(
        agents=agents,
        resources=resources,
        values=numbers("value", resources),
        actions=[(key[0], key[1], members) for key, members in found.sets.get("ACTION", {}).items()],
        pools=pools,
        choose=numbers("choose", pools),
        welfare=series("w"),
        mechanism=series("f"),
    )


def _from_table(table: Table) -> Game:
    """One row for each agent and resource. A row with no resource and no value is an empty action."""
    table.require("agent", "resource", *([] if table.columns.keys() & SYMBOLS.keys() else ["value"]))
    if not table.columns.keys() & {"action", "capacity"}:
        raise InputError(f"expected {_EXPECTED}")
    valued, blank = "value" in table.columns, [""] * len(table.lines)
    table = replace(table, columns=dict.fromkeys(_COLUMNS, blank) | table.columns)
    names = table.names("agent"), table.names("resource", optional=True), table.names("action", optional=True)
    numbers = table.numbers("value", "capacity", "count", optional=True)
    resources: dict[str, dict[str, Any]] = {}
    agents: dict[str, dict[str, Any]] = {}
    for row, (agent, resource, action, value, capacity, count) in enumerate(
        zip(*names, *numbers, strict=True)
    ):
        with located(f"{table.place(row)}: agent {quoted(agent)}"):
            if (action == "") == (capacity is None):
                raise InputError("it needs either an action or a capacity")
            if valued and (resource == "") != (value is None):
                raise InputError(f"the cell in column {'value' if resource else 'resource'} is empty")
            if resource:
                own = {key: table.columns[key][row] or None for key in SYMBOLS}
                _add_resource(resources, resource, {"value": 1 if value is None else value, **own})
            sizes = {"capacity": capacity, "count": count}
            sizes = {
                key: size if size is None else as_whole_number(size, f"the {key}", least=0)
                for key, size in sizes.items()
            }
            known = agents.setdefault(agent, {**sizes, "actions": {}})
            for key in (key for key in sizes if known[key] != sizes[key]):
                raise InputError(f"its rows disagree on the {key}")
            members = known["actions"].setdefault(action, {})
            if resource in members:
                raise InputError(f"the resource {quoted(resource)} is repeated")
            if members and "" in (resource, next(iter(members))):
                raise InputError("an empty resource must stand alone in its action")
            members[resource] = None
    return Game(resources, {name: _agent(**known) for name, known in agents.items()})


def _add_resource(resources: dict[str, dict[str, Any]], name: str, stated: dict[str, Any]) -> None:
    if stated["value"] < 0:
        raise InputError(f"the value {stated['value']} of the resource {quoted(name)} is negative")
    known = resources.setdefault(name, stated)
    for key, cell in stated.items():
        _require_no_file(cell if known is stated else None)
        if known[key] != cell:
            what = "the values" if key == "value" else f"as its {key} both"
            cause = f"; {OUTSIDE_THE_MODEL}" * (key == "welfare")
            raise InputError(f"the resource {quoted(name)} has {what} {known[key]} and {cell}{cause}")


def _agent(capacity: int | None, count: int | None, actions: dict[str, dict[str, None]]) -> dict[str, Any]:
    lists = {label: [name for name in members if name] for label, members in actions.items()}
    stated = {"actions": lists} if capacity is None else {"choose": capacity, "from": lists[""]}
    return stated if count is None else {"count": count, **stated}


def read_allocation(path: PathLike, game: Game, *, encoding: str | None = None) -> Allocation:
    """An allocation of this game: a saved result, a JSON mapping, or a table of agent and resource."""
    with located(path):
        data = read_bytes(path)
        allocation = _as_we_wrote_it(data, game) or _as_typed(path, decode(data, encoding, str(path)))
        game.choice(allocation)
    return allocation


def _allocation(pairs: Iterable[Sequence[str]]) -> Allocation:
    allocation: Allocation = {}
    for agent, resource, *_ in pairs:
        allocation.setdefault(unescaped(agent), []).extend([unescaped(resource)] if resource else [])
    return allocation


def _as_we_wrote_it(data: bytes, game: Game) -> Allocation | None:
    """Our own CSV, with no tidying: a name may hold outer spaces, or any line end."""
    with suppress(ValueError, csv.Error):
        header, *rows = csv.reader(io.StringIO(data.decode(), newline=""), strict=True)
        if header[:2] == ["agent", "resource"] and all(len(row) == len(header) for row in rows):
            game.choice(allocation := _allocation(rows))
            return allocation
    return None


def _as_typed(path: PathLike, text: str) -> Any:
    if detect_format(path, text) == "json":
        document = parse_json(text)
        saved = isinstance(document, dict) and isinstance(document.get("allocation"), dict)
        return document["allocation"] if saved else document
    table = parse_table(text, among(("agent", "resource", "action")), "the columns agent and resource")
    table.require("agent", "resource")
    return _allocation(zip(table.names("agent"), table.names("resource", optional=True), strict=True))
