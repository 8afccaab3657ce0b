"""The welfare, mechanism, latency and toll that serve a whole game.

The game keeps its own copy of each, which the user may replace or edit in place, and beside it what that
copy means. An input is interpreted when it is set, and again only if it has changed.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from pyomo_poa.errors import InputError
from pyomo_poa.formats.foreign_tables import as_pandas
from pyomo_poa.games.interpretation import (
    interpret_basis,
    interpret_mapping_of_tolls,
    interpret_payoff,
    read_mapping_of_tolls,
)
from pyomo_poa.games.meanings import (
    GAME_CLASS_BY_KEY,
    MissingFile,
    PayoffMeaning,
    SharedBasis,
    TollsByResource,
    basis_in_force,
)
from pyomo_poa.games.snapshots import is_unchanged, snapshot
from pyomo_poa.problems.parsed_input import is_file
from pyomo_poa.support.messages import located
from pyomo_poa.theory.game_classes import GameClass

if TYPE_CHECKING:
    from pyomo_poa.games.game import Game


class InterpretedInput(NamedTuple):
    """An input as it was when it was interpreted, and what it meant."""

    snapshot: Any
    meaning: SharedBasis | PayoffMeaning | None


_NO_INPUT = InterpretedInput(snapshot=None, meaning=None)


class InputAttribute:
    """An attribute such as `game.welfare`. It reads as it was given, and is interpreted when it is set."""

    def __init__(self, description: str) -> None:
        self.__doc__ = description  # for `help(Game)`

    def __set_name__(self, owner: type, key: str) -> None:
        self.key = key

    def __get__(self, game: Game | None, owner: type) -> Any:
        if game is None:
            return None
        return vars(game).get(self.key)

    def __set__(self, game: Game, value: Any) -> None:
        value = as_pandas(value)
        if isinstance(value, Iterator):
            value = list(value)
        if value is not None or self.key in game._interpreted_inputs:
            _interpret_and_keep(game, self.key, value)
        vars(game)[self.key] = snapshot(value)


def meaning_of(game: Game, key: str) -> Any:
    """Return what the game's attribute of this name means now: a Basis, a Payoff or None."""
    value = vars(game).get(key)
    interpreted = game._interpreted_inputs.get(key, _NO_INPUT)
    awaits_file = isinstance(interpreted.meaning, MissingFile)
    if awaits_file or not is_unchanged(value, interpreted.snapshot):
        interpreted = _interpret_and_keep(game, key, value)
    return interpreted.meaning


def interpret_game_payoff(
    game: Game, payoff: Any, game_class: GameClass, *, serves_all: bool
) -> PayoffMeaning:
    """Interpret a mechanism or a toll for all resources, or else for those that have none of their own."""
    if game_class.has_latencies:
        tolls = interpret_tolls_by_resource(game, payoff)
        if tolls is not None:
            return tolls

    bases = set()
    for kind in game.kinds:
        if serves_all or getattr(kind, game_class.payoff_noun) is None:
            bases.add((kind.welfare, kind.latency))
    return interpret_payoff(payoff, game_class, len(game.agents), bases_served=len(bases))


def interpret_tolls_by_resource(game: Game, toll: Any, encoding: str | None = None) -> TollsByResource | None:
    """Interpret a mapping from resources to tolls, or a JSON file of one. Return None for other input."""
    mapping = read_mapping_of_tolls(toll, encoding)
    if mapping is None:
        return None

    shared_latency = meaning_of(game, "latency")
    latency_by_resource = {
        str(name): basis_in_force(game.kinds[kind].latency, shared_latency)
        for name, kind in zip(game.resources, game.kind_of_each_resource(), strict=True)
    }
    return interpret_mapping_of_tolls(mapping, len(game.agents), latency_by_resource)


def _interpret_and_keep(game: Game, key: str, value: Any) -> InterpretedInput:
    meaning = _interpret(game, key, value)
    interpreted = InterpretedInput(snapshot(value), meaning)
    # The mapping is replaced and not changed, since shallow copies of the game share it.
    game._interpreted_inputs = {**game._interpreted_inputs, key: interpreted}
    return interpreted


def _interpret(game: Game, key: str, value: Any) -> SharedBasis | PayoffMeaning | None:
    if value is None:
        return None
    game_class = GAME_CLASS_BY_KEY[key]
    if key == game_class.basis_key:
        with located(key):
            return interpret_basis(value, game_class, len(game.agents))

    try:
        with located(key):
            return interpret_game_payoff(game, value, game_class, serves_all=False)
    except InputError as error:
        if is_file(value) and not os.path.exists(value):
            return MissingFile(str(error))
        raise
