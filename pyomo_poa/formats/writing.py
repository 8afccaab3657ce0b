"""Results as JSON or CSV, written atomically."""

from __future__ import annotations

import csv
import json
import re
from typing import Any, Protocol

from pyomo_poa.errors import InputError
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import RESULT_FORMATS, PathLike, output_format, replacing

# Apostrophes in front match too, so that a name which starts with one is read back whole.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMERIC_KINDS = "biuf"  # of NumPy: booleans, signed and unsigned integers, and floats


class Saveable(Protocol):
    """A result, a Game or a DataFrame."""

    def to_dict(self) -> object: ...


@documented
def save(result: Saveable, path: PathLike) -> None:
    """Write a result, a game or a DataFrame. A failed write leaves the earlier file whole.

    Parameters
    ----------
    result
        Anything that this package returns with `to_dict`, or a DataFrame.
    path
        Its extension, .json or .csv, gives the format. Only JSON holds a proof.

    Examples
    --------
    >>> poa.save(poa.design([1, 2, 2]), "design.json")
    >>> round(poa.read_result("design.json")["poa"], 6)
    0.818182
    """
    if not hasattr(result, "to_dict"):
        raise InputError(f"cannot save a {type(result).__name__}")
    extension = output_format(path, _formats_for(result))
    with replacing(path) as scratch:
        if extension == "json":
            scratch.write_text(to_json(result.to_dict()) + "\n", encoding="utf-8")
        elif hasattr(result, "to_frame"):
            _write_csv(result.to_frame(), scratch)
        else:
            _write_csv(result, scratch)


def to_json(document: Any, indent: str = "") -> str:
    """Return valid JSON in ASCII, with each list of plain values, and each row of a table, on one line."""
    inner_indent = indent + "  "
    if isinstance(document, dict) and _has_only_numbers_by_name(document):  # as a game's many resources
        entries = json.dumps(document, allow_nan=False, separators=(f",\n{inner_indent}", ": "))
        return f"{{\n{inner_indent}{entries[1:-1]}\n{indent}}}"
    if isinstance(document, dict) and document:
        lines = []
        for key, value in document.items():
            lines.append(f"{inner_indent}{json.dumps(str(key))}: {to_json(value, inner_indent)}")
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(document, list) and document and isinstance(document[0], dict):
        lines = [inner_indent + json.dumps(row, allow_nan=False) for row in document]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(document, allow_nan=False)


def escape_formula(cell: Any) -> Any:
    """Put an apostrophe before a name such as =1+1, so that a spreadsheet does not run it."""
    if isinstance(cell, str) and _FORMULA.match(cell):
        return f"'{cell}"
    return cell


def unescape_formula(cell: str) -> str:
    """Undo `escape_formula`."""
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell


def _has_only_numbers_by_name(mapping: dict[Any, Any]) -> bool:
    return set(map(type, mapping)) == {str} and set(map(type, mapping.values())) <= {int, float}


def _formats_for(result: Saveable) -> tuple[str, ...]:
    if hasattr(result, "to_csv"):  # a DataFrame
        return ("csv",)
    if hasattr(result, "to_frame"):
        return RESULT_FORMATS
    return ("json",)


def _write_csv(frame: Any, path: PathLike) -> None:
    """Write a DataFrame so that its names are read back as they are, and none is run as a formula."""
    frame = frame.rename(columns=escape_formula)
    text_cells = list(frame.columns)
    for heading in frame.columns:
        holds_numbers = frame[heading].dtype.kind in _NUMERIC_KINDS
        holds_fractions = str(heading).endswith("_exact")  # -1/3 is text, but no formula
        if not holds_numbers and not holds_fractions:
            frame[heading] = frame[heading].map(escape_formula)
            text_cells += frame[heading].tolist()

    quoting: int = csv.QUOTE_MINIMAL
    if any(map(_needs_forced_quotes, text_cells)):
        quoting = csv.QUOTE_NONNUMERIC
    frame.to_csv(
        path, index=False, quoting=quoting, encoding="utf-8", lineterminator="\n", errors="backslashreplace"
    )


def _needs_forced_quotes(cell: object) -> bool:
    """Return whether the cell has white space at an end, or a carriage return. pandas leaves those bare."""
    return isinstance(cell, str) and (cell != cell.strip() or "\r" in cell)
