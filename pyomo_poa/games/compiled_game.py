"""A game under its bases and mechanisms, as the loops and the MIPs see it.

Everything is a welfare to be maximised: a cost is a negative welfare, and what an agent pays a negative
utility. The distinct bases lie side by side in one table, each over the loads 0..n+1. The loops count a
resource's load from the start of its own basis, so `w[loads[r]]` serves every resource.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.game import Game
from pyomo_poa.games.game_problem import game_problem
from pyomo_poa.games.groups import Group, groups_of
from pyomo_poa.games.interpretation import interpret_basis
from pyomo_poa.games.payoffs import State, state_at
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.mechanisms import marginal_contribution
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem


def side_by_side(table: Array) -> Array:
    """The rows in one line, each with 0 at the loads 0 and n + 1."""
    return np.pad(table, [(0, 0), (1, 1)]).ravel()


def unit_mechanism(f: Array) -> Array:
    """The same preferences at a scale that cannot overflow or vanish."""
    with np.errstate(over="ignore"):
        unit = f / (np.abs(f[:, 0]).max() or np.abs(f).max() or 1)
    if not np.isfinite(unit).all():
        raise InputError("the mechanism spans more than the range of floating point")
    return unit


def _require_matching_kind(game: Game, welfare: Any, mechanism: Any, toll: Any) -> None:
    """Refuse a welfare or mechanism in a congestion game, and a toll in any other."""
    if game.congested:
        welfare_inputs = (welfare, mechanism, game.defaults.welfare, game.defaults.mechanism)
        if any(stated is not None for stated in welfare_inputs):
            raise InputError("this is a congestion game: it takes `toll`, and no `welfare` or `mechanism`")
    elif toll is not None or game.defaults.toll is not None:
        raise InputError("this game has no latencies, so it takes no `toll`")


@dataclass(frozen=True, eq=False)
class CompiledGame:
    game: Game
    problem: Problem  # one row for each distinct basis
    table_offsets: Array  # by resource, the place of its load 0 in `w` and `f`
    w: Array
    f: Array
    specs: tuple[str, ...] = ()  # those of the bases that were given by name
    basis_override: Any = None  # the basis that replaced the game's own, as a SPEC or values

    @classmethod
    def of(
        cls,
        game: object,
        welfare: Any = None,
        mechanism: Any = None,
        toll: Any = None,
        *,
        strategic: bool = True,
        behaviour: Behaviour = ORDINARY,
    ) -> "CompiledGame":
        """The arguments override the game's own. With `strategic` off, no mechanism or toll is needed."""
        if not isinstance(game, Game):
            raise InputError(f"expected a Game, not {type(game).__name__}; read_game reads one")
        _require_matching_kind(game, welfare, mechanism, toll)

        basis = None
        override = None
        if welfare is not None:
            basis = interpret_basis(welfare, "w", len(game.agents))
            override = basis.item
        payoff = None
        if mechanism is not None:
            payoff = game._interpret_payoff("mechanism", mechanism, replaces_own=True)
        if toll is not None:
            payoff = game._interpret_payoff("toll", toll, replaces_own=True)
        problem, rows, specs = game_problem(
            game, basis_override=basis, payoff_override=payoff, strategic=strategic, behaviour=behaviour
        )

        f = unit_mechanism(np.asarray(problem.f) if strategic else marginal_contribution(problem.w))
        with np.errstate(over="ignore"):
            largest = game.arrays.values.sum() * max(problem.w.max(), np.abs(f).max())
            largest *= game.arrays.slots[-1] + 1  # the search adds up a bound for each slot
        if not np.isfinite(largest):
            raise InputError("the game's welfare is outside the range of floating point: scale its values")
        w, f = (side_by_side(problem.sense * table) for table in (problem.w, f))
        return cls(game, problem, rows * np.int32(problem.n + 2), w, f, specs, override)

    @property
    def sense(self) -> Sense:
        """A welfare here, times this, is the welfare or cost that a user sees."""
        return self.problem.sense

    @property
    def arrays(self) -> GameArrays:
        return self.game.arrays

    @cached_property
    def basis_of(self) -> Array:
        """For each resource, the row of its basis in `problem`."""
        return self.table_offsets // (self.problem.n + 2)

    @property
    def slack(self) -> float:
        return abs(float(self.problem.tilt))

    def state(self, choice: Array) -> State:
        return state_at(self.game.arrays, choice, self.table_offsets, self.slack)

    def welfare_at(self, resources: Any, loads: Any) -> Any:
        return self.game.arrays.values[resources] * self.w[self.table_offsets[resources] + loads]

    def utility_at(self, resources: Any, loads: Any) -> Any:
        return self.game.arrays.values[resources] * self.f[self.table_offsets[resources] + loads]

    @cached_property
    def under_marginal_contribution(self) -> "CompiledGame":
        """The game under marginal contribution, whose potential is the welfare."""
        return replace(
            self, f=side_by_side(self.sense * unit_mechanism(marginal_contribution(self.problem.w)))
        )

    @property
    def anonymous(self) -> "CompiledGame":
        """With numbers for names, and nothing of the user's that another process could not load."""
        game = Game._of(self.game.arrays, range(len(self.game.agents)), range(len(self.game.resources)), None)
        return replace(self, game=game, basis_override=None)

    @cached_property
    def deduplicated_arrays(self) -> GameArrays:
        """The game's arrays, in which agents who list the very same options point to one list."""
        game, lists = self.game.arrays, dict[tuple[bytes, bytes], int]()
        spans, span_of = np.unique(np.column_stack([game.first, game.last]), axis=0, return_inverse=True)
        keys = (
            (
                np.diff(game.starts[a : b + 1]).tobytes(),
                game.members[game.starts[a] : game.starts[b]].tobytes(),
            )
            for a, b in spans.tolist()
        )
        first = np.array([lists.setdefault(key, a) for key, a in zip(keys, spans[:, 0], strict=True)])
        first = first[span_of.ravel()]
        return game._replace(first=first, last=first + game.last - game.first)

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.game)

    @cached_property
    def max_loads(self) -> Array:
        """The number of agents who could use each resource. A worthless resource counts as out of reach."""
        game = self.game.arrays
        spans = np.column_stack([game.starts[game.first], game.starts[game.last]])[np.diff(game.slots) > 0]
        counts = np.zeros(len(game.values), np.int64)
        for (start, end), agents in zip(*np.unique(spans, axis=0, return_counts=True), strict=True):
            counts[np.unique(game.members[start:end])] += agents
        return counts * (game.values > 0)

    @cached_property
    def peak_values(self) -> Array:
        """The greatest welfare or cost that each resource can have."""
        greatest = side_by_side(np.maximum.accumulate(self.problem.w, axis=1))
        return self.game.arrays.values * greatest[self.table_offsets + self.max_loads]
