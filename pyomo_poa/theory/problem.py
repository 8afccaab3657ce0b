"""A validated problem: what every model, solver and proof starts from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.support.frozen import Frozen
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, COST_GAMES, WELFARE_GAMES, GameClass, Sense
from pyomo_poa.theory.number_types import Array, as_floats, as_fractions, is_exact

# How many of each a label shows.
_SPECS_IN_LABEL = 3
_VALUES_IN_LABEL = 5


def vector_if_single(table: Array) -> Array:
    """Return a table of one basis as a vector, and one of several as it is."""
    if len(table) == 1:
        return table[0]
    return table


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

    _internal_names = (
        "behaviour",
        "game_class",
        "in_floats",
        "in_fractions",
        "rounded",
        "select",
        "stated_bases",
        "stated_payoffs",
        "tilt",
    )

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
        """The number of agents."""
        return int(self.w.shape[1])

    @property
    def bases(self) -> int:
        """The number of bases."""
        return len(self.w)

    @property
    def exact(self) -> bool:
        """Whether the tables hold fractions."""
        return is_exact(self.w)

    @property
    def welfare(self) -> Array:
        """The table w, as a vector if there is one basis."""
        return vector_if_single(self.w)

    @property
    def mechanism(self) -> Any:
        """The table f, as a vector if there is one basis, or None if there is no mechanism."""
        if self.f is None:
            return None
        return vector_if_single(self.f)

    @property
    def tilt(self) -> Fraction:
        """What epsilon adds to the factor of f(j) in a row, for each agent on the resource."""
        return self.behaviour.tilt(self.sense)

    @property
    def label(self) -> str:
        """The bases, in a few words for a title."""
        specs = [name for name in self.names if name]
        if specs or self.bases > 1:
            return label_of_bases(specs, self.bases, self.game_class)
        first_values = as_floats(self.stated_bases[0, :_VALUES_IN_LABEL])
        shown_values = [f"{value:.3g}" for value in first_values]
        return f"{self.game_class.basis_symbol} = {_join_shown(shown_values, total=self.n)}"

    def __repr__(self) -> str:
        description = f"{self.label}, n={self.n}"
        if self.f is not None and not self.game_class.has_latencies:
            description += ", with a mechanism"
        return f"<Problem: {description}>"

    def select(self, rows: slice) -> "Problem":
        """Return the problem of some of the bases, with their payoffs."""
        tables: dict[str, Any] = {name: table[rows] for name, table in self._tables().items()}
        return replace(self, **tables, names=self.names[rows])

    def without_mechanism(self) -> "Problem":
        """Return the bases alone, with no mechanism or tolls."""
        return replace(self, f=None, tolls=None)

    def in_floats(self) -> "Problem":
        """Return the problem with each value rounded to a float."""
        return self._converted(as_floats)

    def in_fractions(self) -> "Problem":
        """Return the problem with its stored values as fractions, exactly."""
        return self._converted(as_fractions)

    def _converted(self, convert: Callable[[Array], Array]) -> "Problem":
        """Return the problem with its tables and its epsilon in another kind of number."""
        converted_tables: dict[str, Any] = {name: convert(table) for name, table in self._tables().items()}
        epsilon = convert(np.array([self.behaviour.epsilon], dtype=object)).item()
        return replace(self, **converted_tables, behaviour=self.behaviour._replace(epsilon=epsilon))

    def _tables(self) -> dict[str, Array]:
        """Return the tables that the problem has, by the names of their fields."""
        tables = {"w": self.w, "f": self.f, "t": self.t, "tolls": self.tolls}
        return {name: table for name, table in tables.items() if table is not None}


def label_of_bases(specs: Sequence[str], bases: int, game_class: GameClass) -> str:
    """Return the first SPECs if each of the bases has one, and otherwise the number of bases."""
    if len(specs) == bases:
        distinct_specs = list(dict.fromkeys(specs))
        return _join_shown(distinct_specs[:_SPECS_IN_LABEL], total=len(distinct_specs))
    if game_class.has_latencies:
        return f"{bases} latencies"
    return f"{bases} bases"


def _join_shown(shown: list[str], *, total: int) -> str:
    """Join the first few of `total` items, and end with dots if there are more."""
    if total > len(shown):
        shown = [*shown, "..."]
    return ", ".join(shown)
