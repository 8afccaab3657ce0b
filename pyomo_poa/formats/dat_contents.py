"""The parameters and sets of a .dat file, as its statements fill them in."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pyomo_poa.errors import InputError
from pyomo_poa.formats.dat_tokens import Token
from pyomo_poa.support.messages import quoted

IndexWords = tuple[str, ...]  # empty for a scalar, and for a plain set

_DEFAULT_VALUE = "."  # stands for the parameter's default
_ARGUMENTS = ("epsilon", "min_poa")  # the data of some models hold these, but a problem does not


@dataclass
class DatContents:
    """Each parameter's values and each set's members, by name and then by index."""

    allowed_parameters: Mapping[str, int]  # those that may occur, each with its number of indices
    allowed_sets: Mapping[str, int]
    parameters: dict[str, dict[IndexWords, Token]] = field(default_factory=dict)
    defaults: dict[str, Token] = field(default_factory=dict)
    sets: dict[str, dict[IndexWords, list[str]]] = field(default_factory=dict)

    def scalar(self, name: str) -> Token | None:
        """Return the value of a parameter with no index, or else its default, if it has either."""
        values = self.parameters.get(name, {})
        if () in values:
            return values[()]
        return self.defaults.get(name)

    def declare_parameter(self, name: Token) -> int:
        """Note that a parameter occurs, and return its number of indices."""
        is_a_problem = "n" in self.allowed_parameters
        if is_a_problem and name.text in _ARGUMENTS:
            raise InputError(f"line {name.line}: {name.text} is not part of a problem: give `{name.text}`")
        _require_allowed(name, self.allowed_parameters, noun="parameter")
        self.parameters.setdefault(name.text, {})
        return self.allowed_parameters[name.text]

    def add_value(self, name: Token, index_words: list[Token], value: Token) -> None:
        """Store one value of a parameter that has been declared."""
        values = self.parameters[name.text]
        index = tuple(word.text for word in index_words)
        if index in values:
            raise InputError(f"line {value.line}: {_with_index(name, index)} is given twice")
        if value.text != _DEFAULT_VALUE:
            values[index] = value

    def add_set(self, name: Token, index_words: list[Token], members: list[Token]) -> None:
        """Store a set, or one of an indexed family of sets."""
        _require_allowed(name, self.allowed_sets, noun="set")
        index = tuple(word.text for word in index_words)
        index_count = self.allowed_sets[name.text]
        if len(index) != index_count:
            raise InputError(f"line {name.line}: the set {name.text} takes {index_count} indices")

        family = self.sets.setdefault(name.text, {})
        if index in family:
            raise InputError(f"line {name.line}: the set {_with_index(name, index)} is given twice")
        _require_distinct(members, set_name=name.text)
        family[index] = [member.text for member in members]


def _require_allowed(name: Token, allowed: Mapping[str, int], noun: str) -> None:
    if name.text in allowed:
        return
    expected = "none"
    if allowed:
        expected = ", ".join(allowed)
    raise InputError(f"line {name.line}: unknown {noun} {quoted(name.text)}; expected {expected}")


def _require_distinct(members: list[Token], set_name: str) -> None:
    seen: set[str] = set()
    for member in members:
        if member.text in seen:
            raise InputError(f"line {member.line}: {quoted(member.text)} is repeated in the set {set_name}")
        seen.add(member.text)


def _with_index(name: Token, index: IndexWords) -> str:
    """Return a name for a message, such as w['3']."""
    if index:
        return f"{name.text}{list(index)}"
    return name.text
