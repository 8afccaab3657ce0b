"""A validated problem: what every model, solver and proof starts from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.support.frozen import Frozen
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, COST_GAMES, WELFARE_GAMES, GameClass, Sense
from pyomo_poa.theory.numbers import Array, as_floats, as_fractions, is_exact


def vector_if_single(table: Array) -> Array:
    """One basis as a vector, several as rows."""
    return table[0] if len(table) == 1 else table


@dataclass(frozen=True, eq=False, repr=False)
class Problem(Frozen):
    """Bases `w` and, to evaluate, mechanisms `f`: one basis a row, one load 1..n a column.

    A congestion game also keeps its latencies `t` and any tolls; then w = j t and f = t + tolls.
    """

    w: Array
    f: Array | None = None
    sense: Sense = Sense.WELFARE
    t: Array | None = None
    tolls: Array | None = None
    rounded: bool = False  # the fractions stand for floats that were rounded before we saw them
    behaviour: Behaviour = ORDINARY
    names: tuple[str | None, ...] = ()  # of each basis that was given by a SPEC

    @property
    def game_class(self) -> GameClass:
        """Whether this is for welfare, for costs or for congestion games."""
        if self.t is not None:
            return CONGESTION_GAMES
        if self.sense is Sense.COST:
            return COST_GAMES
        return WELFARE_GAMES

    @property
    def stated_bases(self) -> Array:
        """The bases as a user states them: the latencies of a congestion game, and otherwise w."""
        if self.t is not None:
            return self.t
        return self.w

    @property
    def stated_payoffs(self) -> Array | None:
        """The payoffs as a user states them: the tolls of a congestion game, and otherwise f."""
        if self.t is not None:
            return self.tolls
        return self.f

    @property
    def n(self) -> int:
        return int(self.w.shape[1])

    @property
    def bases(self) -> int:
        return len(self.w)

    @property
    def exact(self) -> bool:
        return is_exact(self.w)

    @property
    def welfare(self) -> Array:
        return vector_if_single(self.w)

    @property
    def mechanism(self) -> Any:
        return None if self.f is None else vector_if_single(self.f)

    @property
    def tilt(self) -> Fraction:
        return self.behaviour.tilt(self.sense)

    @property
    def label(self) -> str:
        """The bases, in a few words for a title."""
        table, symbol = (self.w, "w" if self.sense > 0 else "c") if self.t is None else (self.t, "t")
        if self.names and all(self.names):
            specs = list(dict.fromkeys(map(str, self.names)))
            return ", ".join(specs[:3]) + ", ..." * (len(specs) > 3)
        if self.bases > 1:
            return f"{self.bases} {'latencies' if symbol == 't' else 'bases'}"
        return (
            f"{symbol} = "
            + ", ".join(f"{value:.3g}" for value in as_floats(table[0, :5]))
            + ", ..." * (self.n > 5)
        )

    def __repr__(self) -> str:
        chosen = ", with a mechanism" if self.f is not None and self.t is None else ""
        return f"<Problem: {self.label}, n={self.n}{chosen}>"

    def without_mechanism(self) -> "Problem":
        return replace(self, f=None, tolls=None)

    def in_floats(self) -> "Problem":
        return self._converted(as_floats)

    def in_fractions(self) -> "Problem":
        """The stored values, exactly."""
        return self._converted(as_fractions)

    def _converted(self, convert: Callable[[Array], Array]) -> "Problem":
        tables = {"w": self.w, "f": self.f, "t": self.t, "tolls": self.tolls}
        changed: dict[str, Any] = {
            name: convert(table) for name, table in tables.items() if table is not None
        }
        epsilon = convert(np.array([self.behaviour.epsilon], object)).tolist()[0]
        return replace(self, **changed, behaviour=self.behaviour._replace(epsilon=epsilon))
