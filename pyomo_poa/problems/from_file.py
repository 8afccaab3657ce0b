"""A problem, a mechanism or a toll from a file: telling its format, and handing it to that reader."""

import re
from pathlib import Path

from pyomo_poa.formats.json_documents import parse_json
from pyomo_poa.formats.tables import parse_table
from pyomo_poa.formats.text import read_text
from pyomo_poa.problems.from_dat import from_dat
from pyomo_poa.problems.from_json import from_document
from pyomo_poa.problems.from_table import EXPECTED_COLUMNS, column_name, from_table
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL, LoadTables
from pyomo_poa.support.files import PathLike

_SAMPLE_CHARACTERS = 10_000  # enough to get past the comments at the top
_COMMENT_LINE = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_DAT_OPENING = re.compile(r"(param|set)\b[^\n,;]*(:=|:|\n)|data\s*;")
_DAT_STATEMENT = re.compile(r":=|^[ \t]*(param|set|include|load|import|table)\b", re.MULTILINE)


def from_file(path: PathLike, symbol: str, encoding: str | None = None) -> LoadTables:
    """Return what a file states. A bare list of numbers stands for `symbol`."""
    text = read_text(path, encoding)
    file_format = detect_format(path, text)
    if file_format == "json":
        document = parse_json(text)
        if isinstance(document, list):
            document = {KEY_BY_SYMBOL[symbol]: document}
        return from_document(document, text)
    if file_format == "dat":
        return from_dat(text)
    return from_table(parse_table(text, column_name, EXPECTED_COLUMNS, bare_column=symbol))


def detect_format(path: PathLike, text: str) -> str:
    """Return "json", "dat" or "table": by the content where that is plain, and else by the extension."""
    opening = _COMMENT_LINE.sub("", text[:_SAMPLE_CHARACTERS]).lstrip()
    extension = Path(path).suffix.lower()
    if extension == ".json" or opening.startswith("{"):
        return "json"
    if _DAT_OPENING.match(opening):
        return "dat"
    if extension == ".dat" and _DAT_STATEMENT.search(text):  # MATLAB users call any table .dat
        return "dat"
    return "table"
