"""Strict JSON: no repeated keys, no unknown keys, no NaN, and bounded nesting."""

import json
import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formats.text import line_at, read_text
from pyomo_poa.support import limits
from pyomo_poa.support.files import FORMAT_VERSION, PathLike
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.user_numbers import parse_number

# Strings are matched too, so that a bracket inside one is passed over. A string before a colon is a key.
_STRING_OR_BRACKET = re.compile(
    r'(?P<string>"[^"\\]*(?:\\.[^"\\]*)*"?)(?P<colon>\s*:)?|(?P<opening>[\[{])|(?P<closing>[\]}])', re.DOTALL
)
_LONGEST_PLAIN_INTEGER = 18  # characters; a longer one is left to the checks of length and range


class _RepeatedKeyError(Exception):
    """Carries the key out of the parser, which cannot tell its line."""

    def __init__(self, key: str) -> None:
        self.key = key


def parse_json(text: str, number: Callable[[str], Any] = parse_number) -> Any:
    """Return the document. `number` reads each decimal, and by default keeps it exactly as it was typed."""
    _require_shallow_nesting(text)

    def parse_integer(digits: str) -> Any:
        if len(digits) <= _LONGEST_PLAIN_INTEGER:
            return int(digits)
        return number(digits)

    try:
        return json.loads(text, parse_float=number, parse_int=parse_integer, object_pairs_hook=_build_object)
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()):
            cause = "the file is cut off"
        else:
            cause = error.msg.removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except _RepeatedKeyError as error:
        line = _line_of_repetition(text, error.key)
        raise InputError(f"line {line}: the key {quoted(error.key)} is repeated") from None


def read_document(path: PathLike, encoding: str | None = None) -> Any:
    """Return the document in a JSON file that we wrote, whose decimals stand for floats."""
    with located(path):
        return parse_json(read_text(path, encoding), number=float)


def require_keys(
    document: Any, text: str, allowed: Collection[str], required: Collection[str] = (), newest: int = 1
) -> None:
    """Raise unless the document is an object of a format that we read, with no key that we would ignore."""
    expected = ", ".join(allowed)
    if not isinstance(document, dict):
        raise InputError(f"expected a JSON object with the keys {expected}")
    require_version(document.get("format_version", FORMAT_VERSION), newest)
    for key in document:
        if key not in allowed and key != "format_version":
            raise InputError(f"{line_prefix(text, key)}unknown key {quoted(key)}; expected {expected}")
    for key in required:
        if key not in document:
            raise InputError(f"the key {key!r} is missing")


def require_version(version: object, newest: int) -> None:
    """Raise unless the format's version is one of 1..newest."""
    if version not in range(1, newest + 1):
        raise InputError(f"format_version is {quoted(version)}, and this release reads up to {newest} here")


def line_prefix(text: str, key: str) -> str:
    """Return "line N: " for the first use of a key, to put in front of a message, or "" if there is none."""
    for spelling in (json.dumps(key), json.dumps(key, ensure_ascii=False)):
        first_use = re.search(re.escape(spelling) + r"\s*:", text)
        if first_use:
            return f"line {line_at(text, first_use.start())}: "
    return ""


def _require_shallow_nesting(text: str) -> None:
    """Raise for nesting past the limit, before the parser can run out of stack."""
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        kind = token.lastgroup
        if kind == "closing":
            depth -= 1
        elif kind == "opening":
            depth += 1
            if depth > limits.NESTING:
                line = line_at(text, token.start())
                raise InputError(f"line {line}: nested deeper than {limits.NESTING} levels")


def _build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return the pairs as a dict. Raise if a key is repeated, of which `json` would keep the last."""
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        counts = Counter(key for key, _ in pairs)
        most_frequent_key, _ = counts.most_common(1)[0]
        raise _RepeatedKeyError(most_frequent_key)
    return mapping


def _line_of_repetition(text: str, key: str) -> int:
    """Return the first line in which an object has this key for the second time."""
    has_key = [False]  # for each object or list that is open, the innermost last
    for token in _STRING_OR_BRACKET.finditer(text):
        if token["opening"]:
            has_key.append(False)
        elif token["closing"]:
            has_key.pop()
        elif token["colon"] and json.loads(token["string"]) == key:
            if has_key[-1]:
                return line_at(text, token.start())
            has_key[-1] = True
    return 1
