"""A game as the text, numbers, lists and dicts of its JSON file, which is read as the very same game."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.definition import numbered_names
from pyomo_poa.games.meanings import (
    Design,
    MissingFile,
    PayoffMeaning,
    PayoffsInOrder,
    ResourceOverrides,
    SharedBasis,
    SpecOrValues,
    TollsByResource,
)
from pyomo_poa.problems.values_by_load import KEY_BY_SYMBOL
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, GameClass
from pyomo_poa.theory.number_types import Array

if TYPE_CHECKING:
    from pyomo_poa.games.game import Game


def game_document(game: Game) -> dict[str, Any]:
    """Return the game in the oldest format that can hold it."""
    defaults = _plain_defaults(game)
    agents = _plain_agents(game)
    return {
        "format_version": _format_version(game, defaults, agents),
        **defaults,
        "resources": _plain_resources(game),
        "agents": agents,
    }


def _format_version(game: Game, plain_defaults: dict[str, Any], plain_agents: dict[str, Any]) -> int:
    """Return 2 if the game uses anything that format 1 lacks, and otherwise 1."""
    has_counts = len(plain_agents) < len(game.agents)
    has_overrides = any(kind != ResourceOverrides() for kind in game.kinds)
    has_nested_defaults = not all(map(_is_text_or_numbers, plain_defaults.values()))
    if game.game_class.has_latencies or game.labels or has_counts or has_overrides or has_nested_defaults:
        return 2
    return 1


def _is_text_or_numbers(plain: object) -> bool:
    if isinstance(plain, list):
        return all(isinstance(item, float) for item in plain)
    return isinstance(plain, str)


def _plain_defaults(game: Game) -> dict[str, Any]:
    """Return those of the welfare, mechanism, latency and toll that the game has."""
    defaults = game.defaults
    plain = {}
    for game_class in (WELFARE_GAMES, CONGESTION_GAMES):
        basis = getattr(defaults, game_class.basis_key)
        payoff = getattr(defaults, game_class.payoff_noun)
        if basis is not None:
            if payoff is not None:
                basis = SharedBasis(basis.item)  # the game's payoff comes before any that came with the basis
            plain[game_class.basis_key] = _plain_basis(basis, game_class)
        if payoff is not None:
            plain[game_class.payoff_noun] = _plain_payoff(payoff, game_class)

    if isinstance(defaults.toll, Design) and "tolls" in game.resources:
        plain["toll"] = [plain["toll"]]  # or its key "tolls" would be read as that resource
    return plain


def _plain_basis(basis: SharedBasis, game_class: GameClass) -> Any:
    if basis.payoff is None:
        return _plain_item(basis.item)
    return {
        KEY_BY_SYMBOL[game_class.basis_symbol]: _plain_item(basis.item),
        KEY_BY_SYMBOL[game_class.payoff_symbol]: _plain_item(basis.payoff),
    }


def _plain_payoff(payoff: PayoffMeaning, game_class: GameClass) -> Any:
    if isinstance(payoff, MissingFile):
        raise InputError(payoff.message)
    if isinstance(payoff, PayoffsInOrder):
        return [_plain_item(item) for item in payoff.items]
    if isinstance(payoff, TollsByResource):
        return {name: _plain_item(toll) for name, toll in payoff.tolls.items()}
    if isinstance(payoff, Design):
        return {
            KEY_BY_SYMBOL[game_class.basis_symbol]: [list(row) for row in payoff.bases],
            KEY_BY_SYMBOL[game_class.payoff_symbol]: [list(row) for row in payoff.payoffs],
        }
    return _plain_item(payoff)


def _plain_item(item: SpecOrValues) -> str | list[float]:
    if isinstance(item, str):
        return item
    return list(item)


def _plain_resources(game: Game) -> dict[str, Any]:
    """Return each resource's value, in a dict with its own basis and payoff if it has either."""
    plain_kinds = []
    for kind in game.kinds:
        overrides = {key: _plain_item(item) for key, item in kind._asdict().items() if item is not None}
        plain_kinds.append(overrides)

    values = game.arrays.values.tolist()
    kind_positions = game.kind_of_each_resource().tolist()
    resources = {}
    for name, value, position in zip(game.resources, values, kind_positions, strict=True):
        if plain_kinds[position]:
            resources[str(name)] = {"value": value, **plain_kinds[position]}
        else:
            resources[str(name)] = value
    return resources


def _plain_agents(game: Game) -> dict[str, Any]:
    """Return the agents. Those who share their options go under one name with a count, if they can."""
    resource_names = np.fromiter(map(str, game.resources), object, len(game.resources))
    plain = {}
    for _, agents in game.sharing():
        options = _plain_options(game, agents[0], resource_names)
        names = [str(game.agents[agent]) for agent in agents]
        stem = _common_stem(names, game)
        if stem is not None:
            plain[stem] = {"count": len(names), **options}
        else:
            for name in names:
                plain[name] = dict(options)
    return plain


def _plain_options(game: Game, agent: int, resource_names: Array) -> dict[str, Any]:
    """Return an agent's "actions", or its "choose" and "from"."""
    arrays = game.arrays
    starts = arrays.starts[arrays.first[agent] : arrays.last[agent] + 1]
    members = resource_names[arrays.members[starts[0] : starts[-1]]].tolist()
    options = [members[start:end] for start, end in pairwise((starts - starts[0]).tolist())]

    picks = game.picks(agent)
    if picks != 1:
        return {"choose": picks, "from": [resource for (resource,) in options]}
    labels = game.option_labels(agent)
    if labels[0] is None:
        return {"actions": options}
    return {"actions": dict(zip(map(str, labels), options, strict=True))}


def _common_stem(names: list[str], game: Game) -> str | None:
    """Return "car" for the names "car 1", "car 2" and so on, unless another agent is called "car"."""
    if len(names) == 1:
        return None
    stem = names[0].removesuffix(" 1")
    if stem in map(str, game.agents) or names != numbered_names(stem, len(names)):
        return None
    return stem
