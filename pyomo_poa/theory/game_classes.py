"""Welfare or cost: the three classes of games, and all that differs between them.

A Problem and a Game each decide once which class they belong to. Other code asks their `game_class`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any


class Sense(IntEnum):
    """Whether more is better. A welfare or a cost, times its sense, is to be maximised."""

    WELFARE = 1
    COST = -1

    @property
    def objective(self) -> str:
        """The word "welfare" or "cost", which is also its key in a result."""
        return self.name.lower()

    def best(self, values: Iterable[Any]) -> Any:
        """Return the greatest welfare or the least cost. The same holds for ratios to the optimum."""
        if self is Sense.WELFARE:
            return max(values)
        return min(values)

    def worst(self, values: Iterable[Any]) -> Any:
        """Return the least welfare or the greatest cost. The same holds for ratios to the optimum."""
        if self is Sense.WELFARE:
            return min(values)
        return max(values)


@dataclass(frozen=True, kw_only=True)
class GameClass:
    """What a user states for one class of games: a basis, and a payoff that steers the agents."""

    sense: Sense
    has_latencies: bool  # if so, a resource costs j t(j), and an agent pays t(j) + toll(j)
    basis_symbol: str  # as in a table's heading
    basis_key: str  # as in a JSON file, and as an argument
    basis_noun: str  # as in a sentence
    payoff_symbol: str
    payoff_noun: str  # also the name of the argument
    default_payoff: str | None  # the name of that which holds if none is given


WELFARE_GAMES = GameClass(
    sense=Sense.WELFARE,
    has_latencies=False,
    basis_symbol="w",
    basis_key="welfare",
    basis_noun="basis",
    payoff_symbol="f",
    payoff_noun="mechanism",
    default_payoff=None,
)
COST_GAMES = GameClass(
    sense=Sense.COST,
    has_latencies=False,
    basis_symbol="c",
    basis_key="cost",
    basis_noun="basis",
    payoff_symbol="f",
    payoff_noun="mechanism",
    default_payoff=None,
)
CONGESTION_GAMES = GameClass(
    sense=Sense.COST,
    has_latencies=True,
    basis_symbol="t",
    basis_key="latency",
    basis_noun="latency",
    payoff_symbol="toll",
    payoff_noun="toll",
    default_payoff="none",
)

GAME_CLASS_BY_SYMBOL = {
    game_class.basis_symbol: game_class for game_class in (WELFARE_GAMES, COST_GAMES, CONGESTION_GAMES)
}
