"""Rechecks an allocation and its price bound in exact arithmetic. It shares no code with the loops.

For any prices p, an allocation's welfare is the sum over resources of value(r) w(t) - p(r) t at its load,
plus the prices that the agents pay. So it is at most the sum of each term at its greatest.
A cost is at least the sum of each at its least.
"""

import hashlib
import heapq
import json
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pyomo_poa.theory.checker import Saved, integers, require, running_maxima, well_formed

_ROUNDING = 1e-12  # of a stated welfare
_MET = 2e-9  # the relative gap that counts as closed


class Agents(NamedTuple):
    """Agents who each pick `picks` of the same options."""

    names: list[str]
    picks: int
    options: list[tuple[int, ...]]
    labels: list[str | None]


class PlainGame(NamedTuple):
    sense: int
    resources: list[str]
    values: list[float]
    bases: list[list[float]]  # each for the loads 0..n
    basis_of: list[int]
    agents: list[Agents]


def digest(saved: Saved) -> str:
    """A checksum of what only a solver or an enumeration vouches for."""
    stated = [saved.get(key) for key in ("welfare", "cost", "bound", "status", "solver")]
    return hashlib.sha256(json.dumps(stated).encode()).hexdigest()


def check(saved: Saved, game: PlainGame) -> None:
    """Raise VerificationError unless the allocation has its figure, and the prices prove their bound."""
    with well_formed():
        sense, key = game.sense, "welfare" if game.sense > 0 else "cost"
        require(key in saved and ("cost" if sense > 0 else "welfare") not in saved, f"the game has a {key}")
        loads = _loads(saved, game)
        reached = sum(
            Fraction(game.values[r]) * Fraction(game.bases[game.basis_of[r]][t]) for r, t in loads.items()
        )
        require(
            abs(Fraction(saved[key]) - reached) <= _ROUNDING * reached, f"the allocation has another {key}"
        )
        if "bound" not in saved:
            return
        bound, proved = sense * saved["bound"], math.inf
        if "prices" in saved:
            proved = sense * saved["price_bound"]
            require(
                _price_bound(_by_name(saved["prices"], game.resources, "resource"), game) <= proved,
                "the prices do not prove their bound",
            )
        require(bound >= sense * saved[key], f"the bound lies beyond the {key}")
        require(saved.get("status") != "optimal" or saved["bound"] == saved[key], "the gap is not closed")
        require(
            saved.get("share") in (None, saved["bound"] and saved[key] / saved["bound"]), "the share is wrong"
        )
        met = saved["bound"] == saved[key] and proved <= bound + _MET * abs(bound)
        vouched = "status" in saved and saved.get("digest", "prices" not in saved) in (True, digest(saved))
        require(proved <= bound or met or vouched, "the bound claims more than the prices prove")


def _by_name(stated: Mapping[Hashable, Any], names: Sequence[str], what: str) -> list[Any]:
    by_text = {str(name): value for name, value in stated.items()}
    require(
        len(stated) == len(names) and by_text.keys() == set(names),
        f"it does not name each {what} of the game once",
    )
    return [by_text[name] for name in names]


def _loads(saved: Saved, game: PlainGame) -> Counter[int]:
    """Those of the allocation, once each agent is shown to hold one of its actions."""
    names, index = (
        [name for group in game.agents for name in group.names],
        {name: r for r, name in enumerate(game.resources)},
    )
    holdings = iter(_by_name(saved["allocation"], names, "agent"))
    labels = iter(_by_name(saved.get("actions") or dict.fromkeys(names), names, "agent"))
    loads: Counter[int] = Counter()
    for group in game.agents:
        known = set(zip(map(frozenset, group.options), group.labels, strict=True))
        known |= {(option, None) for option, _ in known}
        for name in group.names:
            held, label = [index.get(str(r), -1) for r in next(holdings)], next(labels)
            parts = [frozenset(held)] if group.picks == 1 else [frozenset([r]) for r in held]
            valid = all((part, label if label is None else str(label)) in known for part in parts)
            require(
                valid and len(parts) == group.picks and len(set(held)) == len(held),
                f"{name!r} has no such action",
            )
            loads.update(held)
    return loads


def _price_bound(prices: list[float], game: PlainGame) -> Fraction:
    """As a welfare: for costs, its negative."""
    paid, unit = integers(prices, Fraction(game.sense))
    reach, bought = [0] * len(prices), 0
    for group in (group for group in game.agents if group.picks):
        sums = (sum(map(paid.__getitem__, option)) for option in group.options)
        bought += len(group.names) * sum(heapq.nlargest(group.picks, sums))
        for r in set().union(*group.options):
            reach[r] += len(group.names)
    wanting: dict[tuple[int, int], list[int]] = defaultdict(list)
    for r, most in enumerate(reach):
        wanting[game.basis_of[r], most].append(r)
    terms = [Fraction(bought, unit)]
    for k, basis in enumerate(game.bases):
        heights, below = integers(basis[: max(reach, default=0) + 1], Fraction(game.sense))
        for most, best in enumerate(running_maxima(heights)):
            for r in wanting.get((k, most), ()):
                price, value = Fraction(paid[r], unit), Fraction(game.values[r]) / below
                terms.append(value * best(price / value) if value else max(-price * most, Fraction(0)))
    bound = sum(terms, Fraction(0))
    whole = _are_whole(game.values) and all(map(_are_whole, game.bases))
    return Fraction(math.floor(bound)) if whole else bound


def _are_whole(numbers: Iterable[float]) -> bool:
    return all(number == int(number) for number in numbers)
