"""Rechecks an allocation and its price bound in exact arithmetic. It shares no code with the loops.

For any prices p, an allocation's welfare is the sum over resources of value(r) w(t) - p(r) t at its load,
plus the prices that the agents pay. So it is at most the sum of each term at its greatest.
A cost is at least the sum of each at its least. Times the game's `sense`, a cost is a welfare.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pyomo_poa.checkers.digests import optimum_digest
from pyomo_poa.checkers.saved import (
    Findings,
    Saved,
    is_within_rounding,
    list_not_checked,
    over_one_denominator,
    read_number,
    require,
    well_formed,
)
from pyomo_poa.checkers.upper_hull import UpperHull

_FIGURE_KEYS = {1: "welfare", -1: "cost"}  # by sense
_CHECKED_KEYS = ("allocation", "actions", "prices")
_LABELS = ("dynamics", "concept")  # these only say what the other keys mean
_KEYS_AFTER_RELEASE_1 = ("actions", "notes", "prices", "digest")
_SOLVER_NAMES = {
    "highs": "HiGHS",
    "glpk": "GLPK",
    "cbc": "CBC",
    "scip": "SCIP",
    "gurobi": "Gurobi",
    "native": "The native solver",
}
NEEDS_PAYOFFS = "This depends on the mechanism or toll, which the result does not hold."
_NOT_REPLAYED = "This describes the dynamics, which were not played again."
_REASONS = {
    "guarantee": NEEDS_PAYOFFS,
    "rounds": _NOT_REPLAYED,
    "history": _NOT_REPLAYED,
    "round_bound": _NOT_REPLAYED,
}


class Agents(NamedTuple):
    """Agents who each pick `picks` of the same options."""

    names: list[str]
    picks: int
    options: list[tuple[int, ...]]  # the resources in each
    labels: list[str | None]  # of each option


class PlainGame(NamedTuple):
    """A game in plain lists."""

    sense: int  # 1 for welfare, and -1 for cost
    resources: list[str]
    values: list[float]
    bases: list[list[float]]  # each from the load 0 to at least the greatest that its resources can reach
    basis_of: list[int]  # by resource
    agents: list[Agents]


def check_allocation(saved: Saved, game: PlainGame, *, claims_equilibrium: bool) -> Findings:
    """Return what is proved of the allocation. Raise VerificationError if a statement fails its check."""
    with well_formed():
        figure = _check_figure(saved, game)
        proved: dict[str, Any] = {_FIGURE_KEYS[game.sense]: figure}
        if saved.get("basis") is not None:
            proved["basis"] = saved["basis"]

        price_bound: Fraction | float = game.sense * math.inf
        if "prices" in saved or "price_bound" in saved:
            price_bound = _check_prices(saved, game)
            proved["price_bound"] = saved["price_bound"]

        about_bound = _check_bound(saved, game.sense, figure, price_bound)
        proved |= about_bound.proved
        if saved.get("share") is not None:
            require("bound" in proved, "the share has no proved bound")
            require(read_number(saved, "share") == figure / proved["bound"], "the share is wrong")
            proved["share"] = saved["share"]

        checked = {*_CHECKED_KEYS, *_LABELS, *proved}
        if saved.get("status") in ("feasible", "time_limit"):  # these claim nothing
            checked.add("status")
        not_checked = list_not_checked(saved, checked, _REASONS | about_bound.not_checked)
        if claims_equilibrium:
            not_checked = {"that it is an equilibrium": NEEDS_PAYOFFS} | not_checked
        return Findings(proved, not_checked)


# The allocation


def _check_figure(saved: Saved, game: PlainGame) -> float:
    """Return the stated welfare or cost, once the allocation is shown to have it."""
    key = _FIGURE_KEYS[game.sense]
    require(
        saved.keys() & _FIGURE_KEYS.values() == {key},
        f"a result for this game must state a {key}, and no other objective",
    )
    exact = Fraction(0)
    for resource, load in _loads_of_allocation(saved, game).items():
        basis = game.bases[game.basis_of[resource]]
        exact += Fraction(game.values[resource]) * Fraction(basis[load])
    figure = read_number(saved, key)
    require(is_within_rounding(figure, exact), f"the stated {key} is not that of the allocation")
    return figure


def _loads_of_allocation(saved: Saved, game: PlainGame) -> Counter[int]:
    """Return the load of each resource in use, once each agent is shown to hold one of its actions."""
    agent_names = [name for group in game.agents for name in group.names]
    holding_of = _by_name(saved["allocation"], agent_names, "agent")
    label_of = dict.fromkeys(agent_names)
    if saved.get("actions"):
        label_of = _by_name(saved["actions"], agent_names, "agent")
    position_of = {name: position for position, name in enumerate(game.resources)}

    loads: Counter[int] = Counter()
    for group in game.agents:
        options = set(map(frozenset, group.options))
        labelled_options = dict(zip(group.labels, group.options, strict=True))
        for name in group.names:
            require(isinstance(holding_of[name], list | tuple), f"{name!r} has no list of resources")
            held = [position_of.get(str(resource), -1) for resource in holding_of[name]]
            require(_is_action(held, group.picks, options), f"{name!r} has no such action")
            if label_of[name] is not None:
                labelled = labelled_options.get(str(label_of[name]))
                is_its_name = labelled is not None and set(labelled) == set(held)
                require(is_its_name, f"{name!r} has no such action under the name {label_of[name]!r}")
            loads.update(held)
    return loads


def _is_action(held: list[int], picks: int, options: set[frozenset[int]]) -> bool:
    """Return whether the resources are one of the options, or `picks` options of one resource each."""
    if len(set(held)) != len(held):
        return False
    if picks == 1:
        return frozenset(held) in options
    return len(held) == picks and all(frozenset([resource]) in options for resource in held)


def _by_name(entries: Mapping[Hashable, Any], names: Sequence[str], what: str) -> dict[str, Any]:
    """Return the mapping with text for keys, as in a JSON file, once it is shown to have each name once."""
    by_text = {str(name): value for name, value in entries.items()}
    is_complete = len(entries) == len(names) and by_text.keys() == set(names)
    require(is_complete, f"it does not name each {what} of the game once")
    return by_text


# The bound on the optimum


def _check_bound(saved: Saved, sense: int, figure: float, price_bound: Fraction | float) -> Findings:
    """Find whether the prices prove `bound` and the status "optimal", or a solver only reported them."""
    is_optimal = saved.get("status") == "optimal"
    if "bound" not in saved:
        require(not is_optimal, "its status is optimal, but it has no bound")
        return Findings(proved={}, not_checked={})

    bound = read_number(saved, "bound")
    require(sense * bound >= sense * figure, f"the allocation's own {_FIGURE_KEYS[sense]} violates the bound")
    require(bound == figure or not is_optimal, "its status is optimal, but its bound leaves a gap")
    if sense * bound >= sense * price_bound:
        proved: dict[str, Any] = {"bound": bound}
        if is_optimal:
            proved["status"] = "optimal"
        return Findings(proved, not_checked={})

    require(_is_as_reported(saved), "the bound claims more than the prices prove")
    solver = _SOLVER_NAMES.get(saved["solver"], "The solver")
    reason = f"{solver} reported the bound {bound!r}; it was not checked independently."
    if is_optimal:
        return Findings(proved={}, not_checked={"bound": reason, "status": reason})
    return Findings(proved={}, not_checked={"bound": reason})


def _is_as_reported(saved: Saved) -> bool:
    """Return whether this is an optimum whose figures show no sign of an edit. That does not prove them."""
    if "status" not in saved or "rounds" in saved:
        return False
    is_from_release_1 = saved.keys().isdisjoint(_KEYS_AFTER_RELEASE_1)
    return is_from_release_1 or saved.get("digest") == optimum_digest(saved)


def _check_prices(saved: Saved, game: PlainGame) -> Fraction:
    """Return the bound that the prices prove, once `price_bound` is shown to claim no more."""
    require("prices" in saved and "price_bound" in saved, "it has only one of prices and price_bound")
    price_of = _by_name(saved["prices"], game.resources, "resource")
    prices, denominator = over_one_denominator([price_of[name] for name in game.resources], game.sense)

    most_welfare = Fraction(_greatest_payment(prices, game), denominator)
    most_welfare += _greatest_surplus(prices, denominator, game)
    if _are_whole(game.values) and all(map(_are_whole, game.bases)):
        most_welfare = Fraction(math.floor(most_welfare))
    price_bound = read_number(saved, "price_bound")
    require(most_welfare <= game.sense * price_bound, "the prices do not prove their bound")
    return game.sense * most_welfare


def _greatest_payment(prices: list[int], game: PlainGame) -> int:
    """Return the sum over the agents of the price of their dearest actions."""
    payment = 0
    for group in game.agents:
        option_prices = (sum(map(prices.__getitem__, option)) for option in group.options)
        payment += len(group.names) * sum(heapq.nlargest(group.picks, option_prices))
    return payment


def _greatest_surplus(prices: list[int], price_denominator: int, game: PlainGame) -> Fraction:
    """Return the sum over the resources of the greatest value(r) w(t) - p(r) t, over the loads t in reach."""
    reach = _reach(game)
    resources_by_basis_and_reach = defaultdict(list)
    reach_of_basis: dict[int, int] = defaultdict(int)
    for resource, basis in enumerate(game.basis_of):
        resources_by_basis_and_reach[basis, reach[resource]].append(resource)
        reach_of_basis[basis] = max(reach_of_basis[basis], reach[resource])

    surplus = Fraction(0)
    for basis, greatest_load in reach_of_basis.items():
        w = [game.bases[basis][load] for load in range(greatest_load + 1)]  # a slice would hide a short basis
        heights, height_denominator = over_one_denominator(w, game.sense)
        hull = UpperHull()
        for load, height in enumerate(heights):
            hull.add(height)
            for resource in resources_by_basis_and_reach.get((basis, load), ()):
                price = Fraction(prices[resource], price_denominator)
                value = Fraction(game.values[resource]) / height_denominator
                if value == 0:
                    surplus += max(-price * load, Fraction(0))
                else:
                    surplus += value * hull.greatest(price / value)
    return surplus


def _reach(game: PlainGame) -> list[int]:
    """Return, for each resource, the number of agents who could use it."""
    reach = [0] * len(game.resources)
    for group in game.agents:
        if group.picks > 0:
            for resource in set().union(*group.options):
                reach[resource] += len(group.names)
    return reach


def _are_whole(numbers: Iterable[float]) -> bool:
    return all(number == int(number) for number in numbers)
