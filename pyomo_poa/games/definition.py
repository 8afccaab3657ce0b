"""From the mappings that define a game to its parts. Each error names the agent or the resource."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa import limits
from pyomo_poa.errors import InputError, located, quoted
from pyomo_poa.games.arrays import RESOURCE
from pyomo_poa.inputs.problems import cuttable, make_problem, one_item
from pyomo_poa.inputs.stated import is_file
from pyomo_poa.theory import bases
from pyomo_poa.theory.mechanisms import name_of
from pyomo_poa.theory.numbers import Array, at_least_zero, whole

Name = str | int
SYMBOLS = {"welfare": "w", "mechanism": "f", "latency": "t", "toll": "toll"}
OUTSIDE_THE_MODEL = (
    "a probability for each agent and target lies outside the model, in which a resource's welfare depends "
    "on the number of its agents alone; give each resource one basis, such as detection:0.3"
)


class Own(NamedTuple):
    """What a resource states for itself, in place of the game's. Each is a SPEC, a name, or floats."""

    welfare: Any = None
    mechanism: Any = None
    latency: Any = None
    toll: Any = None


class Agent(NamedTuple):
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


def resource(stated: Any, agents: int) -> tuple[float, Own]:
    if not isinstance(stated, Mapping):
        return at_least_zero(stated, ""), Own()
    if strangers := stated.keys() - {"value", *SYMBOLS}:
        raise InputError(
            f"unknown key {quoted(min(map(str, strangers)))}; expected value, {', '.join(SYMBOLS)}"
        )
    given = {key: stated[key] for key in SYMBOLS if stated.get(key) is not None}
    own = Own(**{key: _item(value, SYMBOLS[key], agents) for key, value in given.items()})
    return at_least_zero(stated.get("value", 1), ""), own


def _item(given: Any, symbol: str, agents: int) -> Any:
    if isinstance(given, Mapping) and "certificate" not in given:
        raise InputError(OUTSIDE_THE_MODEL)
    if isinstance(given, str) and not is_file(given):
        return _text_item(given, symbol, agents)
    return _checked(one_item(given, symbol, agents), symbol, agents)


@lru_cache(maxsize=1024)
def _text_item(text: str, symbol: str, agents: int) -> Any:
    return _checked(one_item(text, symbol), symbol, agents)


@lru_cache(maxsize=1024)
def _checked(item: Any, symbol: str, agents: int) -> Any:
    """The item, once it is known to serve this many agents."""
    if symbol in ("f", "toll"):
        kind = "w" if symbol == "f" else "t"
        make_problem([1] * (1 if name_of(item) else agents), item, kind=kind)
    elif (
        make_problem(cuttable(item, symbol, zeros=True), n=1 if name_of(item) else agents, kind=symbol).bases
        > 1
    ):
        raise InputError(
            f"{quoted(item)} is several latencies; one resource takes one, such as coefficients:1,2"
        )
    return item


def require_known(given: Any, symbol: str) -> None:
    """Refuse a SPEC or a name that does not exist. Values are looked at when they are used."""
    if isinstance(given, str) and not bases.is_values(given) and not is_file(given):
        _text_item(given, symbol, 1)


def agent(label: Name, stated: Any, index: Mapping[str, int]) -> Agent:
    keys = set(stated) - {"count"} if isinstance(stated, Mapping) else None
    if keys and keys & {"welfare", "p", "probability", "probabilities", "detection"}:
        raise InputError(OUTSIDE_THE_MODEL)
    if keys not in ({"choose", "from"}, {"actions"}):
        found = quoted(stated if keys is None else sorted(map(str, keys)))
        raise InputError(f"expected the key 'actions', or the keys 'choose' and 'from'; found {found}")
    who = counted(label, stated["count"]) if "count" in stated else [label]
    if "choose" in stated:
        pool = np.array(members(stated["from"], index), RESOURCE)
        return Agent(
            who, min(whole(stated["choose"], "choose", least=0), len(pool)), np.ones_like(pool), pool
        )
    return with_actions(who, _actions(stated["actions"], index))


def counted(label: Name, count: Any) -> list[Name]:
    count = whole(count, "count")
    limits.require(count, limits.AGENTS, "the number of agents")
    return [f"{label} {i}" for i in range(1, count + 1)]


def with_actions(who: list[Name], actions: Iterable[tuple[Name | None, tuple[int, ...]]]) -> Agent:
    """Actions with the same resources are one action, under the first name."""
    distinct: dict[frozenset[int], tuple[Name | None, tuple[int, ...]]] = {}
    for action in actions:
        distinct.setdefault(frozenset(action[1]), action)
    if not distinct:
        raise InputError("it has no action (the empty action is written [[]])")
    labels, options = zip(*distinct.values(), strict=True)
    flat = np.fromiter(chain.from_iterable(options), RESOURCE)
    return Agent(who, 1, np.array(list(map(len, options))), flat, None if labels[0] is None else list(labels))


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
