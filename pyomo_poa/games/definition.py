"""From the mappings that define a game to its parts. Each error names the agent or the resource."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import RESOURCE_DTYPE
from pyomo_poa.games.interpretation import (
    OUTSIDE_THE_MODEL,
    Basis,
    Item,
    Payoff,
    interpret_own_basis,
    interpret_own_payoff,
)
from pyomo_poa.support import limits
from pyomo_poa.support.messages import located, quoted
from pyomo_poa.theory.numbers import Array, as_non_negative, as_whole_number

Name = str | int
SYMBOLS = {"welfare": "w", "mechanism": "f", "latency": "t", "toll": "toll"}


class ResourceOverrides(NamedTuple):
    """What a resource states for itself, in place of the game's."""

    welfare: Item | None = None
    mechanism: Item | None = None
    latency: Item | None = None
    toll: Item | None = None


class Defaults(NamedTuple):
    """What the game states for every resource that has none of its own."""

    welfare: Basis | None = None
    mechanism: Payoff | None = None
    latency: Basis | None = None
    toll: Payoff | None = None


class AgentDefinition(NamedTuple):
    names: list[Name]  # of the agents who share these options
    picks: int
    sizes: Array  # of each option
    members: Array  # of one option after another
    labels: list[Name | None] | None = None


def name(given: Any, what: str) -> Name:
    if isinstance(given, str) and given:
        return str(given)
    if isinstance(given, Integral) and not isinstance(given, bool):
        return int(given)
    raise InputError(f"the name of each {what} must be non-empty text or a whole number, not {quoted(given)}")


def names(given: Iterable[Any], what: str) -> tuple[Name, ...]:
    """Names go by their text, so 1 and "1" are one name."""
    found = tuple(item if type(item) is str and item else name(item, what) for item in given)
    if len(set(map(str, found))) < len(found):
        seen: set[str] = set()
        repeated = next(text for text in map(str, found) if text in seen or seen.add(text))  # type: ignore[func-returns-value]
        raise InputError(f"the {what} {quoted(repeated)} is repeated")
    return found


def entries(table: Any, what: str) -> list[tuple[Any, Any]]:
    """Those of a mapping, or of a Series."""
    if isinstance(table, Mapping) or (hasattr(table, "to_numpy") and table.ndim == 1):
        return list(table.items())
    raise InputError(f"the {what}s must be a mapping from their names, not {quoted(table)}")


def resource(stated: Any, agents: int, defaults: Defaults) -> tuple[float, ResourceOverrides]:
    """Return a resource's value, and what it states for itself."""
    if not isinstance(stated, Mapping):
        return as_non_negative(stated, ""), ResourceOverrides()
    unknown_keys = stated.keys() - {"value", *SYMBOLS}
    if unknown_keys:
        raise InputError(
            f"unknown key {quoted(min(map(str, unknown_keys)))}; expected value, {', '.join(SYMBOLS)}"
        )

    items: dict[str, Item] = {}
    for basis_key, payoff_key in (("welfare", "mechanism"), ("latency", "toll")):
        if stated.get(basis_key) is not None:
            items[basis_key] = interpret_own_basis(stated[basis_key], SYMBOLS[basis_key], agents)
        if stated.get(payoff_key) is not None:
            basis = basis_in_force(items.get(basis_key), getattr(defaults, basis_key))
            items[payoff_key] = interpret_own_payoff(
                stated[payoff_key], SYMBOLS[payoff_key], agents, basis=basis
            )
    return as_non_negative(stated.get("value", 1), ""), ResourceOverrides(**items)


def basis_in_force(own_basis: Item | None, shared_basis: Basis | None) -> Item | None:
    """Return a resource's own basis, or else the game's, if there is either."""
    if own_basis is None and shared_basis is not None:
        return shared_basis.item
    return own_basis


def agent(label: Name, stated: Any, index: Mapping[str, int]) -> AgentDefinition:
    keys = set(stated) - {"count"} if isinstance(stated, Mapping) else None
    if keys and keys & {"welfare", "p", "probability", "probabilities", "detection"}:
        raise InputError(OUTSIDE_THE_MODEL)
    if keys not in ({"choose", "from"}, {"actions"}):
        found = quoted(stated if keys is None else sorted(map(str, keys)))
        raise InputError(f"expected the key 'actions', or the keys 'choose' and 'from'; found {found}")
    who = counted(label, stated["count"]) if "count" in stated else [label]
    if "choose" in stated:
        pool = np.array(members(stated["from"], index), RESOURCE_DTYPE)
        return AgentDefinition(
            who,
            min(as_whole_number(stated["choose"], "choose", least=0), len(pool)),
            np.ones_like(pool),
            pool,
        )
    return with_actions(who, _actions(stated["actions"], index))


def counted(label: Name, count: Any) -> list[Name]:
    count = as_whole_number(count, "count")
    limits.require(count, limits.AGENTS, "the number of agents")
    return [f"{label} {i}" for i in range(1, count + 1)]


def with_actions(who: list[Name], actions: Iterable[tuple[Name | None, tuple[int, ...]]]) -> AgentDefinition:
    """Actions with the same resources are one action, under the first name."""
    distinct: dict[frozenset[int], tuple[Name | None, tuple[int, ...]]] = {}
    for action in actions:
        distinct.setdefault(frozenset(action[1]), action)
    if not distinct:
        raise InputError("it has no action (the empty action is written [[]])")
    labels, options = zip(*distinct.values(), strict=True)
    flat = np.fromiter(chain.from_iterable(options), RESOURCE_DTYPE)
    return AgentDefinition(
        who, 1, np.array(list(map(len, options))), flat, None if labels[0] is None else list(labels)
    )


def _actions(stated: Any, index: Mapping[str, int]) -> Iterator[tuple[Name | None, tuple[int, ...]]]:
    if isinstance(stated, Mapping) or (hasattr(stated, "to_numpy") and stated.index.dtype.kind == "O"):
        pairs = entries(stated, "action")
        for label, (_, held) in zip(names((key for key, _ in pairs), "action"), pairs, strict=True):
            with located(f"action {quoted(label)}"):
                yield label, members(held, index)
    elif _is_list(stated):
        yield from ((None, members(held, index)) for held in stated)
    else:
        raise InputError(f"expected a list of actions, or a mapping from their names, not {quoted(stated)}")


def _is_list(given: Any) -> bool:
    return np.iterable(given) and not isinstance(given, str | Mapping)


def members(listed: Any, index: Mapping[str, int]) -> tuple[int, ...]:
    if not _is_list(listed):
        if isinstance(listed, Mapping) and listed:
            raise InputError(f"expected a list of resources: {OUTSIDE_THE_MODEL}")
        raise InputError(f"expected a list of resources, not {quoted(listed)}")
    found: dict[int, None] = {}
    for item in listed:
        r = index.get(item if isinstance(item, str) else str(item) if isinstance(item, Integral) else "")
        if r is None:
            raise InputError(f"unknown resource {quoted(item)}")
        if r in found:
            raise InputError(f"the resource {quoted(item)} is repeated")
        found[r] = None
    return tuple(found)
