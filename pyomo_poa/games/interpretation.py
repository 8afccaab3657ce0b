"""What a game's bases, mechanisms and tolls mean, whatever form they were given in.

Each input is interpreted here once: a file is read, a function is called, and numbers become floats.
What comes out is immutable. The verbs compute with it, and `to_plain` writes it down whole, so a game
that is read again is the same game. A payoff is a mechanism or a toll.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.json_documents import parse_json
from pyomo_poa.formats.text import read_text
from pyomo_poa.games.mixes import find_mix
from pyomo_poa.problems.load_tables import KEYS, LoadTables
from pyomo_poa.problems.making import PAYOFFS, cuttable, items_of, make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, is_file, parse_input
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem

Row = tuple[float, ...]  # by load, from 1
Item = str | Row  # one basis or payoff: a SPEC, a name, or values

ONE_BASIS = "a game takes one basis here, and others from its resources"
OUTSIDE_THE_MODEL = (
    "a probability for each agent and target lies outside the model, in which a resource's welfare depends "
    "on the number of its agents alone; give each resource one basis, such as detection:0.3"
)

_BASIS_SYMBOLS = {"f": "w", "toll": "t"}


@dataclass(frozen=True)
class Basis:
    """The welfare basis or latency that resources share, with any payoff that came with it."""

    item: Item
    payoff: Item | None = None  # as a Result brings it; any other payoff comes first


@dataclass(frozen=True)
class PayoffsInOrder:
    """One payoff for each of the game's distinct bases, in the order of the resources."""

    items: tuple[Item, ...]


@dataclass(frozen=True)
class Design:
    """Payoffs, with the bases that they were designed for."""

    bases: tuple[Row, ...]
    payoffs: tuple[Row, ...]

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        return np.array(self.bases), np.array(self.payoffs)

    def payoff_for(self, basis: Array) -> Row | None:
        """Return the same mix of the payoffs as `basis` is of the bases, or None if it is no mix."""
        bases, payoffs = self._tables
        weights = find_mix(basis, bases)
        if weights is None:
            return None
        return tuple((weights @ payoffs).tolist())


@dataclass(frozen=True)
class TollsByResource:
    """Tolls under the text of their resources' names. Any other resource has no toll."""

    tolls: Mapping[str, Item]

    def toll_of(self, resource: str | int) -> Item:
        return self.tolls.get(str(resource), "none")


@dataclass(frozen=True)
class MissingFile:
    """A payoff whose file does not exist yet. Only what needs the payoff is refused, with this message."""

    message: str


Payoff = Item | PayoffsInOrder | Design | TollsByResource | MissingFile


def interpret_basis(given: Any, symbol: str, agents: int) -> Basis:
    """Interpret the welfare basis (w) or the latency (t) that resources share."""
    if _is_text(given):
        return Basis(_text_item(given, symbol))

    stated = cuttable(given, symbol, zeros=True)
    if any(part.source or part.values.keys() != {symbol} for part in stated.parts):
        # Only now can an error name the file, or compare a latency with the cost beside it.
        make_problem(stated, n=agents, kind=symbol, designs=True)
    items = _items(stated, symbol, agents)
    if len(items) > 1:
        raise InputError(f"{ONE_BASIS}, but {len(items)} were given")

    payoff_symbol = PAYOFFS[symbol]
    if payoff_symbol not in stated.parts[0].values:
        return Basis(items[0])
    payoff = _only(_items(stated, payoff_symbol, agents), payoff_symbol)
    if payoff_symbol == "toll" and not any(payoff):
        return Basis(items[0])
    return Basis(items[0], payoff)


def interpret_payoff(given: Any, symbol: str, agents: int, *, bases_served: int) -> Payoff:
    """Interpret a mechanism (f) or a toll that serves this many distinct bases."""
    if _is_text(given):
        return _text_item(given, symbol)

    stated = parse_input(given, symbol)
    if _is_design(stated, symbol, bases_served):
        return _design(stated, symbol, agents)
    items = _items(stated, symbol, agents)
    _require_long_enough_files(stated, symbol, agents)
    if len(items) == 1:
        return items[0]
    return PayoffsInOrder(items)


def interpret_own_basis(given: Any, symbol: str, agents: int) -> Item:
    """Interpret the welfare basis or the latency of one resource."""
    _refuse_values_by_agent(given)
    item = interpret_basis(given, symbol, agents).item
    _require_usable(item, symbol, agents)
    return item


def interpret_own_payoff(given: Any, symbol: str, agents: int, *, basis: Item | None) -> Item:
    """Interpret the mechanism or the toll of one resource, which has this basis."""
    _refuse_values_by_agent(given)
    payoff = interpret_payoff(given, symbol, agents, bases_served=1)
    if isinstance(payoff, Design):
        return _own_payoff_from(payoff, symbol, agents, basis)
    if isinstance(payoff, PayoffsInOrder):
        return _only(payoff.items, symbol)
    assert not isinstance(payoff, TollsByResource | MissingFile)
    _require_usable(payoff, symbol, agents)
    return payoff


def mapping_of_tolls(given: Any, encoding: str | None) -> Mapping[Any, Any] | None:
    """Return the mapping that was given or that a JSON file holds, or None for any other input."""
    if is_file(given):
        with located(given):
            text = read_text(given, encoding)
            if text.lstrip().startswith("{"):
                given = parse_json(text)
    if isinstance(given, Mapping):
        return given
    return None


def interpret_tolls_by_resource(
    given: Mapping[Any, Any], agents: int, latencies: Mapping[str, Item | None]
) -> TollsByResource | None:
    """Interpret a mapping from resources to tolls. Return None if it is a problem or a result instead."""
    tolls_by_name = {str(name): toll for name, toll in given.items()}
    unknown_names = tolls_by_name.keys() - latencies.keys()
    if unknown_names & {"tolls", "certificate"}:
        return None
    if unknown_names:
        raise InputError(f"there is a toll for the unknown resource {quoted(min(unknown_names))}")

    tolls = {}
    for name, toll in tolls_by_name.items():
        if toll is not None:
            with located(f"resource {quoted(name)}"):
                tolls[name] = interpret_own_payoff(toll, "toll", agents, basis=latencies[name])
    return TollsByResource(tolls)


def as_stated(items: Sequence[Item], symbol: str) -> ParsedInput:
    """Return items as `make_problem` takes them. No text among them is taken for a file."""
    values: list[Any] = []
    for item in items:
        if isinstance(item, str):
            values.append(item)
        else:
            values.append(np.array(item))
    return ParsedInput((LoadTables({symbol: values}),), may_be_cut=True, may_be_zero=True)


def other_bases_error(basis: Array, symbol: str) -> InputError:
    """Return the error for a design that has no payoff for this basis."""
    shown = ", ".join(f"{value:g}" for value in basis[:3])
    return InputError(
        f"the {KEYS[symbol]} given are for other bases than the game's {shown}, ..., or any mix of it"
    )


def to_plain(meaning: Basis | Payoff, symbol: str) -> Any:
    """Return the text, lists and dicts that are interpreted as exactly this again."""
    if isinstance(meaning, MissingFile):
        raise InputError(meaning.message)
    if isinstance(meaning, str):
        return meaning
    if isinstance(meaning, tuple):
        return list(meaning)
    if isinstance(meaning, PayoffsInOrder):
        return [to_plain(item, symbol) for item in meaning.items]
    if isinstance(meaning, TollsByResource):
        return {name: to_plain(toll, symbol) for name, toll in meaning.tolls.items()}
    if isinstance(meaning, Design):
        return {
            KEYS[_BASIS_SYMBOLS[symbol]]: [list(row) for row in meaning.bases],
            KEYS[symbol]: [list(row) for row in meaning.payoffs],
        }
    if meaning.payoff is None:
        return to_plain(meaning.item, symbol)
    return {
        KEYS[symbol]: to_plain(meaning.item, symbol),
        KEYS[PAYOFFS[symbol]]: to_plain(meaning.payoff, PAYOFFS[symbol]),
    }


def _is_text(given: Any) -> bool:
    """Return whether this is a SPEC, a name or values as text, and no path."""
    return isinstance(given, str) and not is_file(given)


@lru_cache(maxsize=1024)
def _text_item(text: str, symbol: str) -> Item:
    """Interpret text. Many resources of a game, and many games of a study, have the same."""
    return _items(parse_input(text, symbol), symbol, agents=1)[0]


def _items(stated: ParsedInput, symbol: str, agents: int) -> tuple[Item, ...]:
    """Return the items, and refuse a SPEC or a name that does not exist."""
    items = tuple(items_of(stated, symbol, agents))
    for item in items:
        if isinstance(item, str):
            _require_usable(item, symbol, agents=1)
    return items


def _only(items: Sequence[Item], symbol: str) -> Item:
    if len(items) > 1:
        raise InputError(f"expected one {KEYS[symbol]} for a game, but {len(items)} were given")
    return items[0]


@lru_cache(maxsize=1024)
def _require_usable(item: Item, symbol: str, agents: int) -> None:
    """Refuse an item that cannot serve one resource with this many agents."""
    if isinstance(item, str):
        agents = 1  # a SPEC or a name serves any number, and one is the quickest to try
    stated = as_stated([item], symbol)
    if symbol in _BASIS_SYMBOLS:
        make_problem([1] * agents, stated, kind=_BASIS_SYMBOLS[symbol])
    elif make_problem(stated, n=agents, kind=symbol).bases > 1:
        raise InputError(
            f"{quoted(item)} is several latencies; one resource takes one, such as coefficients:1,2"
        )


def _require_long_enough_files(stated: ParsedInput, symbol: str, agents: int) -> None:
    """Refuse too few values in a file now, while an error can still name it."""
    for part in stated.parts:
        if not part.source:
            continue
        for item in items_of(ParsedInput((part,)), symbol, agents):
            with located(part.place(symbol)):
                _require_usable(item, symbol, agents)


def _refuse_values_by_agent(given: Any) -> None:
    """Refuse a mapping on a resource, unless it is a saved result: it would go by agent."""
    if isinstance(given, Mapping) and "certificate" not in given:
        raise InputError(OUTSIDE_THE_MODEL)


def _is_design(stated: ParsedInput, symbol: str, bases_served: int) -> bool:
    """Return whether the payoffs come with bases that they must be matched to.

    One mechanism for one basis needs no matching, since its scale changes no agent's choice.
    A toll is added to the latency, so its scale always counts.
    """
    needed = {symbol, _BASIS_SYMBOLS[symbol]}
    if not all(needed <= part.values.keys() for part in stated.parts):
        return False
    payoff_count = sum(len(part.values[symbol]) for part in stated.parts)
    return symbol == "toll" or bases_served > 1 or payoff_count > 1


def _design(stated: ParsedInput, symbol: str, agents: int) -> Design:
    problem = make_problem(cuttable(stated, zeros=True), n=agents, kind=_BASIS_SYMBOLS[symbol]).in_floats()
    if symbol == "toll":
        return Design(bases=_rows(problem.t), payoffs=_rows(problem.tolls))
    return Design(bases=_rows(problem.w), payoffs=_rows(problem.f))


def _rows(table: Array | None) -> tuple[Row, ...]:
    assert table is not None
    return tuple(tuple(row) for row in table.tolist())


def _own_payoff_from(design: Design, symbol: str, agents: int, basis: Item | None) -> Item:
    """Return the design's payoff for one resource.

    A single payoff that was given to this very resource stands, even if it was designed for another basis.
    """
    if basis is None:
        return _only(design.payoffs, symbol)

    basis_symbol = _BASIS_SYMBOLS[symbol]
    problem = make_problem(as_stated([basis], basis_symbol), n=agents, kind=basis_symbol, designs=True)
    values = stated_bases(problem)[0]
    payoff = design.payoff_for(values)
    if payoff is not None:
        return payoff
    if len(design.payoffs) == 1:
        return design.payoffs[0]
    raise other_bases_error(values, symbol)


def stated_bases(problem: Problem) -> Array:
    """Return the bases as a user states them: latencies in a congestion game, and not their costs."""
    if problem.t is None:
        return problem.w
    return problem.t
