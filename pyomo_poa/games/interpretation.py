"""From a basis, mechanism or toll in any form to what it means: a record of meanings.py.

Here a file is read, a function is called, and numbers become floats. Nothing later looks at the input again.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.json_documents import parse_json
from pyomo_poa.formats.text import read_text
from pyomo_poa.games.meanings import (
    Design,
    PayoffsInOrder,
    SharedBasis,
    SpecOrValues,
    TollsByResource,
    ValuesByLoad,
    other_bases_error,
)
from pyomo_poa.problems.items import plain_items
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, is_file, parse_basis_for_any_n, parse_input
from pyomo_poa.problems.values_by_load import LoadTables
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, GameClass
from pyomo_poa.theory.number_types import Array

TAKES_ONE_BASIS = "a game takes one basis here, and others from its resources"
OUTSIDE_THE_MODEL = (
    "a probability for each agent and target lies outside the model, in which a resource's welfare depends "
    "on the number of its agents alone; give each resource one basis, such as detection:0.3"
)

_GAME_CLASS_BY_PAYOFF_SYMBOL = {
    game_class.payoff_symbol: game_class for game_class in (WELFARE_GAMES, CONGESTION_GAMES)
}
_CACHED_ITEMS = 1024  # many resources of a game, and many games of a study, have the same inputs


def interpret_basis(basis: Any, game_class: GameClass, n: int) -> SharedBasis:
    """Interpret the welfare basis or the latency that the resources of a game with n agents share."""
    symbol = game_class.basis_symbol
    if _is_text(basis):
        return SharedBasis(_interpret_text(basis, symbol))

    parsed = parse_basis_for_any_n(basis, symbol, may_be_zero=True)
    if any(part.source or part.values.keys() != {symbol} for part in parsed.parts):
        # Only now can an error name the file, or compare a latency with the cost beside it.
        make_problem(parsed, n=n, basis_symbol=symbol, bases_only=True)
    items = _checked_items(parsed, symbol, n)
    if len(items) > 1:
        raise InputError(f"{TAKES_ONE_BASIS}, but {len(items)} were given")
    return SharedBasis(items[0], _payoff_beside_basis(parsed, game_class, n))


def interpret_payoff(
    payoff: Any, game_class: GameClass, n: int, *, bases_served: int
) -> SpecOrValues | PayoffsInOrder | Design:
    """Interpret a mechanism or a toll that serves this many distinct bases."""
    symbol = game_class.payoff_symbol
    if _is_text(payoff):
        return _interpret_text(payoff, symbol)

    parsed = parse_input(payoff, symbol)
    if _is_design(parsed, game_class, bases_served):
        return _interpret_design(parsed, game_class, n)
    items = _checked_items(parsed, symbol, n)
    _require_long_enough_files(parsed, symbol, n)
    if len(items) == 1:
        return items[0]
    return PayoffsInOrder(items)


def interpret_resource_basis(basis: Any, game_class: GameClass, n: int) -> SpecOrValues:
    """Interpret the welfare basis or the latency of one resource."""
    _refuse_values_by_agent(basis)
    item = interpret_basis(basis, game_class, n).item
    _require_usable(item, game_class.basis_symbol, n)
    return item


def interpret_resource_payoff(
    payoff: Any, game_class: GameClass, n: int, *, basis: SpecOrValues | None
) -> SpecOrValues:
    """Interpret the mechanism or the toll of one resource, which has this basis."""
    _refuse_values_by_agent(payoff)
    meaning = interpret_payoff(payoff, game_class, n, bases_served=1)
    if isinstance(meaning, Design):
        return _resource_payoff_from_design(meaning, game_class, n, basis)
    if isinstance(meaning, PayoffsInOrder):
        return _only_payoff(meaning.items, game_class)
    _require_usable(meaning, game_class.payoff_symbol, n)
    return meaning


def read_mapping_of_tolls(toll: Any, encoding: str | None) -> Mapping[Any, Any] | None:
    """Return the mapping that was given or that a JSON file holds, or None for any other input."""
    if is_file(toll):
        with located(toll):
            text = read_text(toll, encoding)
            if text.lstrip().startswith("{"):
                toll = parse_json(text)
    if isinstance(toll, Mapping):
        return toll
    return None


def interpret_mapping_of_tolls(
    mapping: Mapping[Any, Any], n: int, latency_by_resource: Mapping[str, SpecOrValues | None]
) -> TollsByResource | None:
    """Interpret a mapping from resources to tolls. Return None if it is a problem or a result instead."""
    toll_by_resource = {str(name): toll for name, toll in mapping.items()}
    unknown_names = toll_by_resource.keys() - latency_by_resource.keys()
    if unknown_names & {"tolls", "certificate"}:
        return None
    if unknown_names:
        raise InputError(f"there is a toll for the unknown resource {quoted(min(unknown_names))}")

    items = {}
    for name, toll in toll_by_resource.items():
        if toll is None:
            continue
        with located(f"resource {quoted(name)}"):
            latency = latency_by_resource[name]
            items[name] = interpret_resource_payoff(toll, CONGESTION_GAMES, n, basis=latency)
    return TollsByResource(items)


def mix_of_design(
    design: Design, basis: SpecOrValues, game_class: GameClass, *, at_game_loads: Array
) -> Array | None:
    """Return the weights of the design's bases in one with these values at the game's loads, or None.

    Many mixes can agree at the few loads of a small game, and yet give different payoffs. So the basis is
    first matched at all the loads that it shares with the design, which do not depend on the game.
    """
    shared_loads = len(design.bases[0])
    if not isinstance(basis, str):
        shared_loads = min(shared_loads, len(basis))

    if shared_loads > len(at_game_loads):
        longer_bases = _bases_beyond_the_game([basis], game_class, shared_loads)
        if longer_bases is not None:
            weights = design.mix_for(longer_bases[0])
            if weights is not None:
                return weights
    return design.mix_for(at_game_loads)


def as_parsed_input(items: Sequence[SpecOrValues | Array], symbol: str) -> ParsedInput:
    """Return items as `make_problem` takes them. No text among them is taken for a file."""
    values: list[str | Array] = []
    for item in items:
        if isinstance(item, str):
            values.append(item)
        else:
            values.append(np.array(item))
    return ParsedInput((LoadTables({symbol: values}),), may_be_cut=True, may_be_zero=True)


def refuse_file_names(value: object) -> None:
    """Raise if an input from a game's file names another file, at any depth. Such a file stands alone."""
    if isinstance(value, str) and is_file(value):
        raise InputError(
            f"{quoted(value)} is not a known name or a list of values, "
            "and a game file cannot refer to another file"
        )
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            refuse_file_names(item)


def _is_text(value: object) -> bool:
    """Return whether this is a SPEC, a name or values as text, and no path."""
    return isinstance(value, str) and not is_file(value)


@lru_cache(maxsize=_CACHED_ITEMS)
def _interpret_text(text: str, symbol: str) -> SpecOrValues:
    return _checked_items(parse_input(text, symbol), symbol, n=1)[0]


def _checked_items(parsed: ParsedInput, symbol: str, n: int) -> tuple[SpecOrValues, ...]:
    """Return the items, and refuse a SPEC or a name that does not exist."""
    items = tuple(plain_items(parsed, symbol, n))
    for item in items:
        if isinstance(item, str):
            _require_usable(item, symbol, n=1)
    return items


def _payoff_beside_basis(parsed: ParsedInput, game_class: GameClass, n: int) -> SpecOrValues | None:
    """Return the payoff that came with a basis, as in a Result. A toll of 0 at every load counts as none."""
    if game_class.payoff_symbol not in parsed.parts[0].values:
        return None
    payoffs = _checked_items(parsed, game_class.payoff_symbol, n)
    payoff = _only_payoff(payoffs, game_class)
    if game_class.has_latencies and not any(payoff):
        return None
    return payoff


def _only_payoff(payoffs: Sequence[SpecOrValues], game_class: GameClass) -> SpecOrValues:
    """Return the one payoff, and refuse several."""
    if len(payoffs) > 1:
        raise InputError(f"expected one {game_class.payoff_noun} for a game, but {len(payoffs)} were given")
    return payoffs[0]


@lru_cache(maxsize=_CACHED_ITEMS)
def _require_usable(item: SpecOrValues, symbol: str, n: int) -> None:
    """Refuse a basis or a payoff that cannot serve one resource with n agents."""
    if isinstance(item, str):
        n = 1  # a SPEC or a name serves any number, and one is the quickest to try
    parsed = as_parsed_input([item], symbol)
    if symbol in _GAME_CLASS_BY_PAYOFF_SYMBOL:
        any_basis = [1] * n
        make_problem(any_basis, parsed, basis_symbol=_GAME_CLASS_BY_PAYOFF_SYMBOL[symbol].basis_symbol)
    elif make_problem(parsed, n=n, basis_symbol=symbol).bases > 1:
        raise InputError(
            f"{quoted(item)} is several latencies; one resource takes one, such as coefficients:1,2"
        )


def _require_long_enough_files(parsed: ParsedInput, symbol: str, n: int) -> None:
    """Refuse too few values in a file now, while an error can still name it."""
    for part in parsed.parts:
        if not part.source:
            continue
        for item in plain_items(ParsedInput((part,)), symbol, n):
            with located(part.place(symbol)):
                _require_usable(item, symbol, n)


def _refuse_values_by_agent(value: object) -> None:
    """Refuse a mapping on a resource, unless it is a saved result: it would go by agent."""
    if isinstance(value, Mapping) and "certificate" not in value:
        raise InputError(OUTSIDE_THE_MODEL)


def _is_design(parsed: ParsedInput, game_class: GameClass, bases_served: int) -> bool:
    """Return whether the payoffs come with bases that they must be matched to."""
    both_symbols = {game_class.basis_symbol, game_class.payoff_symbol}
    if not all(both_symbols <= part.values.keys() for part in parsed.parts):
        return False
    if game_class.has_latencies:
        return True  # a toll is added to the latency, so its scale always counts

    # One mechanism for one basis needs no matching, since its scale changes no agent's choice.
    mechanism_count = sum(len(part.values[game_class.payoff_symbol]) for part in parsed.parts)
    return bases_served > 1 or mechanism_count > 1


def _interpret_design(parsed: ParsedInput, game_class: GameClass, n: int) -> Design:
    """Return the payoffs for n agents, with their bases at all the loads that the design has."""
    problem = make_problem(
        parse_basis_for_any_n(parsed, may_be_zero=True), n=n, basis_symbol=game_class.basis_symbol
    ).in_floats()
    assert problem.stated_payoffs is not None

    basis_items = plain_items(parsed, game_class.basis_symbol, n)
    designed_loads = _shortest_length(basis_items)
    if designed_loads is None:  # a SPEC serves any number of loads, so the payoffs tell
        designed_loads = _shortest_length(plain_items(parsed, game_class.payoff_symbol, n))

    bases = None
    if designed_loads is not None and designed_loads > n:
        bases = _bases_beyond_the_game(basis_items, game_class, designed_loads)
    if bases is None:
        bases = problem.stated_bases
    return Design(bases=_as_rows(bases), payoffs=_as_rows(problem.stated_payoffs))


def _shortest_length(items: Sequence[SpecOrValues]) -> int | None:
    """Return the length of the shortest list of values, or None if there are only SPECs and names."""
    return min((len(item) for item in items if not isinstance(item, str)), default=None)


def _bases_beyond_the_game(items: Sequence[SpecOrValues], game_class: GameClass, loads: int) -> Array | None:
    """Return the bases at this many loads, or None if they are no bases that far.

    A basis may turn negative or overflow at a load that its game never reaches, and that is no error.
    """
    symbol = game_class.basis_symbol
    try:
        problem = make_problem(as_parsed_input(items, symbol), n=loads, basis_symbol=symbol, bases_only=True)
    except InputError:
        return None
    return problem.stated_bases


def _as_rows(table: Array) -> tuple[ValuesByLoad, ...]:
    return tuple(tuple(row) for row in table.tolist())


def _resource_payoff_from_design(
    design: Design, game_class: GameClass, n: int, basis: SpecOrValues | None
) -> SpecOrValues:
    """Return the design's payoff for one resource.

    A single payoff that was given to this very resource stands, even if it was designed for another basis.
    """
    if basis is None:
        return _only_payoff(design.payoffs, game_class)

    symbol = game_class.basis_symbol
    problem = make_problem(as_parsed_input([basis], symbol), n=n, basis_symbol=symbol, bases_only=True)
    basis_values = problem.stated_bases[0]
    weights = mix_of_design(design, basis, game_class, at_game_loads=basis_values)
    if weights is not None:
        return tuple(design.mixed_payoff(weights).tolist())
    if len(design.payoffs) == 1:
        return design.payoffs[0]
    raise other_bases_error(basis_values, game_class)
