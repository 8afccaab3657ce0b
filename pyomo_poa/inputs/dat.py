"""The `param` and `set` statements of a Pyomo .dat file, read as data and never run.

Pyomo's own reader obeys `include` and `load`, keeps the last of two values, and miscounts lines.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError, quoted
from pyomo_poa.theory.numbers import parse_number

_TOKEN = re.compile(
    r"""(?P<skip>[\s,]+|\#[^\n]*|/\*.*?(?:\*/|\Z))|(?P<mark>:=|[:;\[\]()])"""
    r"""|"(?P<double>[^"\n]*(?:""[^"\n]*)*)"|'(?P<single>[^'\n]*(?:''[^'\n]*)*)'|(?P<word>[^\s,:;\[\]()\#"']+)|.""",
    re.DOTALL,
)


class Token(NamedTuple):
    text: str
    line: int
    mark: bool = False

    def number(self) -> Any:
        try:
            return parse_number(self.text)
        except InputError as error:
            raise InputError(f"line {self.line}: {error}") from None


Key = tuple[str, ...]


@dataclass
class Statements:
    """Each parameter's values and each set's members, by name and then by index."""

    parameters: dict[str, dict[Key, Token]] = field(default_factory=dict)
    sets: dict[str, dict[Key, list[str]]] = field(default_factory=dict)

    def scalar(self, name: str) -> Token | None:
        return self.parameters.get(name, {}).get(())


def parse_dat(text: str, parameters: Mapping[str, int], sets: Mapping[str, int]) -> Statements:
    """Read the named parameters and sets, each with its number of indices. Any other is refused."""
    found = Statements()
    for head, *rest in _statements(text):
        if head.text == "param" and rest:
            _parameter(rest, parameters, found)
        elif head.text == "set" and rest:
            _set(rest, sets, found)
        elif head.text in ("include", "load", "import", "table"):
            raise InputError(
                f"line {head.line}: `{head.text}` is refused: a .dat file here holds only its own data"
            )
        elif head.text not in ("data", "end") or rest:
            raise InputError(
                f"line {head.line}: expected `param` or `set` and a name, not {quoted(head.text)}"
            )
    return found


def states(text: str, name: str) -> bool:
    """Whether the file has a statement about this name."""
    return any(len(statement) > 1 and statement[1].text == name for statement in _statements(text))


def _statements(text: str) -> Iterator[list[Token]]:
    line, statement = 1, []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind == "skip":
            line += match[0].count("\n")
        elif kind is None:
            raise InputError(f"line {line}: a quote is not closed")
        elif match[0] != ";":
            word = (
                match[kind].replace(match[0][0] * 2, match[0][0])
                if kind in ("double", "single")
                else match[0]
            )
            statement.append(Token(word, line, kind == "mark"))
        elif statement:
            yield statement
            statement = []
    if statement:
        raise InputError(f"line {statement[0].line}: this statement has no closing `;`: is the file cut off?")


def _halves(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """What stands before and after `:=`."""
    at = next((at for at, token in enumerate(tokens) if token.mark and token.text == ":="), 0)
    if not at:
        raise InputError(f"line {tokens[0].line}: expected a name and `:=`")
    for token in tokens[at + 1 :]:
        if token.mark and token.text not in "()":
            raise InputError(f"line {token.line}: unexpected `{token.text}`: is a `;` missing above?")
    return tokens[:at], [token for token in tokens[at + 1 :] if not token.mark]


def _indices(name: Token, known: Mapping[str, int], what: str) -> int:
    if name.text not in known:
        raise InputError(
            f"line {name.line}: unknown {what} {quoted(name.text)}; expected {', '.join(known) or 'none'}"
        )
    return known[name.text]


def _records(body: list[Token], width: int, name: Token) -> Iterator[list[Token]]:
    if len(body) % width:
        raise InputError(f"line {name.line}: the entries of {name.text} do not come in groups of {width}")
    return (body[at : at + width] for at in range(0, len(body), width))


def _parameter(tokens: list[Token], known: Mapping[str, int], found: Statements) -> None:
    head, body = _halves(tokens)

    def put(name: Token, index: list[Token], value: Token) -> None:
        values, key = found.parameters.setdefault(name.text, {}), tuple(token.text for token in index)
        if key in values:
            raise InputError(f"line {value.line}: {name.text}{list(key) if key else ''} is given twice")
        values[key] = value

    if head[0].mark and head[0].text == ":" and len(head) > 1:  # param: w f := index, a value of each
        indices = {_indices(name, known, "parameter") for name in head[1:]}
        if len(indices) > 1:
            raise InputError(f"line {head[0].line}: these parameters do not share an index")
        count = indices.pop()
        for record in _records(body, count + len(head) - 1, head[1]):
            for name, value in zip(head[1:], record[count:], strict=True):
                put(name, record[:count], value)
        return
    name, count = head[0], _indices(head[0], known, "parameter")
    if len(head) == 1:
        for record in _records(body, count + 1, name):
            put(name, record[:count], record[count])
    elif count == 2 and head[1].text == ":" and not any(token.mark for token in head[2:]):  # a matrix
        for row, *values in _records(body, len(head) - 1, name):
            for column, value in zip(head[2:], values, strict=True):
                put(name, [row, column], value)
    else:
        raise InputError(f"line {name.line}: unexpected {quoted(head[1].text)} after {name.text}")


def _set(tokens: list[Token], known: Mapping[str, int], found: Statements) -> None:
    (name, *index), body = _halves(tokens)
    key = tuple(token.text for token in index if not token.mark)
    if len(key) != _indices(name, known, "set"):
        raise InputError(f"line {name.line}: the set {name.text} takes {known[name.text]} indices")
    if key in found.sets.setdefault(name.text, {}):
        raise InputError(f"line {name.line}: the set {name.text}{list(key) if key else ''} is given twice")
    members: dict[str, None] = {}
    for token in body:
        if token.text in members:
            raise InputError(f"line {token.line}: {quoted(token.text)} is repeated in the set {name.text}")
        members[token.text] = None
    found.sets[name.text][key] = list(members)
