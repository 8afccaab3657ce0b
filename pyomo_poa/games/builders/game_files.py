"""Reading a game: the choice of the reader for each format, and the reader of JSON."""

from __future__ import annotations

import os
import re

from pyomo_poa.errors import InputError
from pyomo_poa.formats.json_documents import parse_json, require_keys
from pyomo_poa.formats.text import read_text
from pyomo_poa.games.builders.declared import parse_dat_game
from pyomo_poa.games.builders.game_tables import game_from_frame, parse_table_game
from pyomo_poa.games.builders.orlib import parse_orlib
from pyomo_poa.games.game import Game
from pyomo_poa.games.interpretation import refuse_file_names
from pyomo_poa.games.meanings import INPUT_KEYS
from pyomo_poa.problems.from_file import detect_format
from pyomo_poa.problems.input_types import FileOrFrame
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.messages import located, unknown_name_error
from pyomo_poa.theory.user_numbers import as_whole_number

_ORLIB_FORMATS = ("orlib-scp", "orlib-rail")
FORMATS = ("json", "csv", "dat", *_ORLIB_FORMATS)
_ORLIB_FIRST_LINE = re.compile(r"\s*[0-9]+ +[0-9]+ *\n")  # the numbers of rows and of columns


@documented
def read_game(
    source: FileOrFrame, *, format: str | None = None, agents: int | None = None, encoding: str | None = None
) -> Game:
    """Read a Game from a JSON, CSV, .dat or OR-Library file, or from a DataFrame.

    Parameters
    ----------
    source
        The file or the DataFrame.
    format
        "json", "csv", "dat", "orlib-scp" or "orlib-rail". Only OR-Library files need this argument.
    agents
        For an OR-Library file, the number of agents. Each picks a column.

    Examples
    --------
    >>> poa.save(poa.worst_case([1, 1], "equal-share"), "game.json")
    >>> poa.read_game("game.json").agents
    ('agent1', 'agent2')
    """
    if format is not None and format not in FORMATS:
        raise unknown_name_error("format", format, FORMATS)
    is_orlib = format in _ORLIB_FORMATS
    if is_orlib != (agents is not None):
        raise InputError("`agents` and the `format` orlib-scp or orlib-rail go together")
    if not isinstance(source, str | os.PathLike):
        return game_from_frame(source)

    with located(source):
        text = read_text(source, encoding)
        if is_orlib:
            return parse_orlib(text, as_whole_number(agents, "`agents`"), by_column=format == "orlib-rail")
        if format is None:
            format = detect_format(source, text)
        return _parse_game(text, format)


def _parse_game(text: str, format: str) -> Game:
    if format == "json":
        return _parse_json_game(text)
    if format == "dat":
        return parse_dat_game(text)
    if _ORLIB_FIRST_LINE.match(text):
        raise InputError(
            "this looks like an OR-Library file: give the `format` orlib-scp or orlib-rail, and `agents`"
        )
    return parse_table_game(text)


def _parse_json_game(text: str) -> Game:
    document = parse_json(text)
    required_keys = ("resources", "agents")
    require_keys(document, text, (*INPUT_KEYS, *required_keys), required_keys, newest=2)

    inputs = {key: document.get(key) for key in INPUT_KEYS}
    refuse_file_names(inputs)
    resources = document["resources"]
    if isinstance(resources, dict):
        for resource in resources.values():
            if isinstance(resource, dict):
                refuse_file_names([resource.get(key) for key in INPUT_KEYS])
    return Game(resources, document["agents"], **inputs)
