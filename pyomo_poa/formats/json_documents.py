"""Strict JSON: no repeated keys, no unknown keys, no NaN, and bounded nesting."""

import json
import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formats.text import line_at, read_text
from pyomo_poa.support import limits
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.numbers import parse_number

_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"?'
_STRUCTURE = re.compile(rf"({_STRING})(\s*:)?|[\[\]{{}}]", re.DOTALL)


class _Repeated(Exception):
    pass


def parse_json(text: str, number: Callable[[str], Any] = parse_number) -> Any:
    """The document. By default decimals are kept exactly as typed."""
    _check_nesting(text)

    def integer(digits: str) -> Any:
        return int(digits) if len(digits) < 19 else number(digits)

    try:
        return json.loads(text, parse_float=number, parse_int=integer, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        cause = "the file is cut off" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except _Repeated as repeated:
        key = repeated.args[0]
        raise InputError(f"line {_repeat_line(text, key)}: the key {quoted(key)} is repeated") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise _Repeated(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return mapping


def _check_nesting(text: str) -> None:
    depth = 0
    for token in _STRUCTURE.finditer(text):
        if token.lastindex is None:
            depth += 1 if token[0] in "[{" else -1
            if depth > limits.NESTING:
                raise InputError(
                    f"line {line_at(text, token.start())}: nested deeper than {limits.NESTING} levels"
                )


def _repeat_line(text: str, key: str) -> int:
    seen = [False]
    for token in _STRUCTURE.finditer(text):
        if token.lastindex is None:
            seen = [*seen, False] if token[0] in "[{" else seen[:-1]
        elif token[2] and json.loads(token[1]) == key:
            if seen[-1]:
                return line_at(text, token.start())
            seen[-1] = True
    return 1


def line_of(text: str, key: str) -> str:
    """`line N: ` for the first use of a key, to put in front of a message."""
    for spelling in (json.dumps(key), json.dumps(key, ensure_ascii=False)):
        if found := re.search(re.escape(spelling) + r"\s*:", text):
            return f"line {line_at(text, found.start())}: "
    return ""


def require_version(version: Any, newest: int) -> None:
    if version not in range(1, newest + 1):
        raise InputError(f"format_version is {quoted(version)}, and this release reads up to {newest} here")


def require_keys(
    document: Any, text: str, known: Collection[str], required: Collection[str] = (), newest: int = 1
) -> None:
    """The document is an object of a format that we can read, with no key that we would ignore."""
    if not isinstance(document, dict):
        raise InputError(f"expected a JSON object with the keys {', '.join(known)}")
    require_version(document.get("format_version", FORMAT_VERSION), newest)
    for key in document:
        if key not in known and key != "format_version":
            raise InputError(f"{line_of(text, key)}unknown key {quoted(key)}; expected {', '.join(known)}")
    for key in required:
        if key not in document:
            raise InputError(f"the key {key!r} is missing")


def read_document(path: Any, encoding: str | None = None) -> Any:
    """A JSON file that we wrote, whose decimals stand for floats."""
    with located(path):
        return parse_json(read_text(path, encoding), number=float)
