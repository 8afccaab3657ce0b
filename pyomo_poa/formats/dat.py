"""The `param`, `set` and `table` statements of a Pyomo .dat file, read as data and never run.

Pyomo's own reader obeys `include` and `load`, keeps the last of two values, and miscounts lines.
"""

import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.support.messages import quoted
from pyomo_poa.theory.numbers import as_whole_number, parse_number

_TOKEN = re.compile(
    r"""(?P<skip>[\s,]+|\#[^\n]*|/\*.*?(?:\*/|\Z))|(?P<mark>:=|[:;\[\]()])"""
    r"""|"(?P<double>[^"\n]*(?:""[^"\n]*)*)"|'(?P<single>[^'\n]*(?:''[^'\n]*)*)'|(?P<word>[^\s,:;\[\]()\#"']+)|.""",
    re.DOTALL,
)
_DECLARATION = re.compile(  # in a table: columns=2, SET={A B}, w(A) or w(1)={2}
    r"columns *= *(?P<count>\S+)|(?P<name>\w+)(?: *\((?P<index>[^()]*)\))?(?: *= *\{(?P<columns>[^{}]*)\})?"
)


class Token(NamedTuple):
    text: str
    line: int
    mark: bool = False

    def is_mark(self, *marks: str) -> bool:
        return self.mark and self.text in marks

    def number(self) -> Any:
        try:
            return parse_number(self.text)
        except InputError as error:
            raise InputError(f"line {self.line}: {error}") from None


Key = tuple[str, ...]


@dataclass
class Statements:
    """Each parameter's values and each set's members, by name and then by index."""

    known: Mapping[str, int]  # the parameters that may occur, each with its number of indices
    known_sets: Mapping[str, int]
    parameters: dict[str, dict[Key, Token]] = field(default_factory=dict)
    defaults: dict[str, Token] = field(default_factory=dict)
    sets: dict[str, dict[Key, list[str]]] = field(default_factory=dict)

    def scalar(self, name: str) -> Token | None:
        return self.parameters.get(name, {}).get((), self.defaults.get(name))

    def declare(self, name: Token) -> int:
        """Note that a parameter occurs. Returns its number of indices."""
        if name.text in ("epsilon", "min_poa") and "n" in self.known:  # as in the data of some models
            raise InputError(f"line {name.line}: {name.text} is not part of a problem: give `{name.text}`")
        count = _indices(name, self.known, "parameter")
        self.parameters.setdefault(name.text, {})
        return count

    def put(self, name: Token, index: list[Token], value: Token) -> None:
        values, key = self.parameters[name.text], tuple(token.text for token in index)
        if key in values:
            raise InputError(f"line {value.line}: {name.text}{list(key) if key else ''} is given twice")
        if value.text != ".":  # which stands for the default
            values[key] = value

    def put_set(self, name: Token, index: list[Token], body: list[Token]) -> None:
        key = tuple(token.text for token in index)
        if len(key) != (count := _indices(name, self.known_sets, "set")):
            raise InputError(f"line {name.line}: the set {name.text} takes {count} indices")
        if key in self.sets.setdefault(name.text, {}):
            raise InputError(
                f"line {name.line}: the set {name.text}{list(key) if key else ''} is given twice"
            )
        members: dict[str, None] = {}
        for token in body:
            if token.text in members:
                raise InputError(
                    f"line {token.line}: {quoted(token.text)} is repeated in the set {name.text}"
                )
            members[token.text] = None
        self.sets[name.text][key] = list(members)


def parse_dat(text: str, parameters: Mapping[str, int], sets: Mapping[str, int]) -> Statements:
    """Read the named parameters and sets, each with its number of indices. Any other is refused."""
    found, readers = Statements(parameters, sets), {"param": _parameter, "set": _set, "table": _table}
    for head, *rest in _statements(text):
        if head.text in readers and rest:
            readers[head.text](rest, found)
        elif head.text in ("include", "load", "import", "namespace"):
            raise InputError(
                f"line {head.line}: `{head.text}` is refused: a .dat file here holds one set of data, its own"
            )
        elif head.text not in ("data", "end") or rest:
            raise InputError(
                f"line {head.line}: expected `param`, `set` or `table` and a name, not {quoted(head.text)}"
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
    at = next((at for at, token in enumerate(tokens) if token.is_mark(":=")), 0)
    if not at:
        raise InputError(f"line {tokens[0].line}: expected a name and `:=`")
    return tokens[:at], _words(tokens[at + 1 :])


def _words(tokens: list[Token]) -> list[Token]:
    for token in tokens:
        if token.mark and token.text not in "()":
            raise InputError(f"line {token.line}: unexpected `{token.text}`: is a `;` missing above?")
    return [token for token in tokens if not token.mark]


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


def _parameter(tokens: list[Token], found: Statements) -> None:
    """A list, slices such as [1,*], or blocks of a matrix, which (tr) transposes. All may have a default."""
    if tokens[0].is_mark(":"):
        return _parameters(tokens[1:], found)
    name, rest = tokens[0], tokens[1:]
    template: list[Token | None] = [None] * found.declare(name)
    if len(rest) > 1 and rest[0].text == "default":
        found.defaults[name.text], rest = rest[1], rest[2:]
    elif not any(token.is_mark(":=") for token in rest):
        raise InputError(f"line {name.line}: expected a name and `:=`")
    transposed, at = False, 0

    def until(*marks: str) -> list[Token]:
        nonlocal at
        start = at
        at = next((i for i in range(at, len(rest)) if rest[i].is_mark(*marks)), len(rest))
        return rest[start:at]

    def put(free: list[Token], value: Token) -> None:
        indices = iter(free)
        found.put(name, [fixed or next(indices) for fixed in template], value)

    while at < len(rest):
        head, at, columns = rest[at], at + 1, None
        if [token.text for token in rest[at - 1 : at + 2]] == ["(", "tr", ")"]:
            transposed, at = True, at + 2
            continue
        if head.is_mark("["):
            template = [None if token.text == "*" else token for token in _words(until("]"))]
            at += 1 + any(token.is_mark(":=") for token in rest[at + 1 : at + 2])
        elif head.is_mark(":"):
            columns, at = _words(until(":=")), at + 1
        elif not head.is_mark(":="):
            raise InputError(f"line {head.line}: unexpected {quoted(head.text)} after {name.text}")
        if len(template) != found.known[name.text] or (columns is not None and template.count(None) != 2):
            raise InputError(f"line {head.line}: {name.text} takes {found.known[name.text]} indices here")
        if [token.text for token in rest[at : at + 3]] == ["(", "tr", ")"]:
            continue
        body = _words(until("[", ":"))
        if columns is None:
            for *free, value in _records(body, template.count(None) + 1, name):
                put(free, value)
        for row, *values in _records(body, len(columns) + 1, name) if columns else ():
            for column, value in zip(columns or (), values, strict=True):
                put([column, row] if transposed else [row, column], value)
    return None


def _parameters(tokens: list[Token], found: Statements) -> None:
    """param: w f := an index, and a value of each. `param: SET: w f` also gives the set of the indices."""
    names, body = _halves(tokens)
    index_set = names[0] if len(names) > 2 and names[1].is_mark(":") else None
    names = _words(names[2:] if index_set else names)
    counts = {found.declare(name) for name in names}
    if len(counts) != 1:
        raise InputError(f"line {tokens[0].line}: these parameters do not share an index")
    count = counts.pop()
    records = list(_records(body, count + len(names), names[0]))
    for record in records:
        for name, value in zip(names, record[count:], strict=True):
            found.put(name, record[:count], value)
    if index_set is not None and index_set.text in found.known_sets:
        found.put_set(index_set, [], [record[0] for record in records])


def _table(tokens: list[Token], found: Statements) -> None:
    """table SET={A} w(A) : A w := ..., or with no labels, table columns=2 SET={1} w(1)={2} := ..."""
    head, body = _halves(tokens)
    line = tokens[0].line
    options, _, labelled = " ".join(token.text for token in head).partition(":")
    declared, labels = list(_DECLARATION.finditer(options)), labelled.split()
    width = next(
        (as_whole_number(d["count"], f"line {line}: columns") for d in declared if d["count"]),
        len(labels) or 1,
    )
    if _DECLARATION.sub("", options).strip() or width > max(len(body), 1):
        raise InputError(f"line {line}: cannot read the options of this table")
    columns = {label: [at] for at, label in enumerate(labels or map(str, range(1, width + 1)))}
    records, unused = list(_records(body, width, tokens[0])), set(range(width))

    def cells(names: str) -> list[list[Token]]:
        if strangers := [name for name in names.split() if name not in columns]:
            raise InputError(f"line {line}: the table has no column {quoted(strangers[0])}")
        chosen = [at for name in names.split() for at in columns[name]]
        unused.difference_update(chosen)
        return [[record[at] for at in chosen] for record in records]

    for d in (d for d in declared if d["name"] and d["index"] is None and d["columns"]):
        members = cells(d["columns"])
        columns.setdefault(d["name"], [at for name in d["columns"].split() for at in columns[name]])
        if d["name"] in found.known_sets:
            found.put_set(Token(d["name"], line), [], [member[0] for member in members])
    parameters = [d for d in declared if d["name"] and (d["index"] is not None or not d["columns"])]
    for position, d in enumerate(parameters, width - len(parameters)):
        name = Token(d["name"], line)
        own = d["columns"] or (name.text if name.text in columns else list(columns)[max(position, 0)])
        for index, (value, *_) in zip(cells(d["index"] or ""), cells(own), strict=True):
            if len(index) != found.declare(name):
                raise InputError(f"line {line}: {name.text} takes {found.known[name.text]} indices here")
            found.put(name, index, value)
    if unused:
        message = f"line {line}: the table's column {quoted(list(columns)[min(unused)])} is not used"
        warnings.warn(message, InputWarning, stacklevel=2)


def _set(tokens: list[Token], found: Statements) -> None:
    (name, *index), body = _halves(tokens)
    found.put_set(name, [token for token in index if not token.mark], body)
