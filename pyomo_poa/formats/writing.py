"""Results as JSON or CSV, written atomically."""

from __future__ import annotations

import csv
import json
import re
from typing import Any, Protocol

from pyomo_poa.errors import InputError
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import RESULT_FORMATS, PathLike, output_format, replacing

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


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
    frame = hasattr(result, "to_csv")
    formats = ("csv",) if frame else RESULT_FORMATS if hasattr(result, "to_frame") else ("json",)
    if not hasattr(result, "to_dict"):
        raise InputError(f"cannot save a {type(result).__name__}")
    kind = output_format(path, formats)
    with replacing(path) as scratch:
        if kind == "json":
            scratch.write_text(to_json(result.to_dict()) + "\n", encoding="utf-8")
        else:
            _write_csv(result.to_frame() if hasattr(result, "to_frame") else result, scratch)


def to_json(document: Any, indent: str = "") -> str:
    """Valid JSON in ASCII, with each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(document, dict) and document:
        entries = (
            f"{inner}{json.dumps(str(key))}: {to_json(value, inner)}" for key, value in document.items()
        )
        return "{\n" + ",\n".join(entries) + f"\n{indent}}}"
    if isinstance(document, list) and document and isinstance(document[0], dict):
        return (
            "[\n" + ",\n".join(inner + json.dumps(row, allow_nan=False) for row in document) + f"\n{indent}]"
        )
    return json.dumps(document, allow_nan=False)


def _write_csv(frame: Any, path: PathLike) -> None:
    frame = frame.rename(columns=escaped)
    texts = [*frame.columns]
    for name in frame.columns:
        if frame[name].dtype.kind not in "biuf" and not str(name).endswith("_exact"):
            frame[name] = frame[name].map(escaped)
            texts += frame[name].tolist()
    fragile = any(isinstance(text, str) and (text != text.strip() or "\r" in text) for text in texts)
    quoting = csv.QUOTE_NONNUMERIC if fragile else csv.QUOTE_MINIMAL  # which would leave these bare
    frame.to_csv(
        path, index=False, quoting=quoting, encoding="utf-8", lineterminator="\n", errors="backslashreplace"
    )


def escaped(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a name such as =1+1."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
