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
from pyomo_poa.games.flat_tables import normalise_mechanism, pad_and_flatten
from pyomo_poa.games.game import Game
from pyomo_poa.games.game_inputs import interpret_game_payoff
from pyomo_poa.games.game_problem import game_problem
from pyomo_poa.games.groups import Group, groups_of, merge_equal_option_lists
from pyomo_poa.games.interpretation import interpret_basis
from pyomo_poa.games.meanings import PayoffMeaning, SpecOrValues
from pyomo_poa.games.payoffs import State, state_at
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, Sense
from pyomo_poa.theory.mechanisms import marginal_contribution
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem


@dataclass(frozen=True, eq=False)
class CompiledGame:
    """A Game, with every resource's basis and payoff worked out as numbers."""

    game: Game
    problem: Problem  # one row for each distinct pair of basis and payoff
    table_offsets: Array  # by resource, the place of its load 0 in `w` and `f`
    w: Array
    f: Array
    specs: tuple[str, ...] = ()  # those of the bases that were given by name
    basis_override: SpecOrValues | None = None  # the basis that replaced the game's own

    @classmethod
    def of(
        cls,
        game: object,
        welfare: Any = None,
        mechanism: Any = None,
        toll: Any = None,
        *,
        with_payoffs: bool = True,
        behaviour: Behaviour = ORDINARY,
    ) -> "CompiledGame":
        """Compile a game. A welfare, mechanism or toll that is given here overrides the game's own.

        With `with_payoffs` off, no mechanism or toll is needed, and `f` is the marginal contribution.
        """
        if not isinstance(game, Game):
            raise InputError(f"expected a Game, not {type(game).__name__}; read_game reads one")
        _require_inputs_of_its_class(game, welfare, mechanism, toll)

        basis_override = None
        basis_item = None
        if welfare is not None:
            basis_override = interpret_basis(welfare, WELFARE_GAMES, len(game.agents))
            basis_item = basis_override.item
        problem, row_of_resource, specs = game_problem(
            game,
            basis_override=basis_override,
            payoff_override=_interpret_payoff_override(game, mechanism, toll),
            with_payoffs=with_payoffs,
            behaviour=behaviour,
        )

        if with_payoffs:
            f = normalise_mechanism(np.asarray(problem.f))
        else:
            f = normalise_mechanism(marginal_contribution(problem.w))
        _require_finite_sums(game.arrays, problem.w, f)

        sign = int(problem.sense)
        return cls(
            game=game,
            problem=problem,
            table_offsets=row_of_resource * np.int32(problem.n + 2),
            w=pad_and_flatten(sign * problem.w),
            f=pad_and_flatten(sign * f),
            specs=specs,
            basis_override=basis_item,
        )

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
    def required_gain(self) -> float:
        """The share of its utility or cost that an agent must gain to move. It is 0 unless epsilon is set."""
        return abs(float(self.problem.tilt))

    def state(self, choice: Array) -> State:
        """Return the state from which the loops start at this choice."""
        return state_at(self.game.arrays, choice, self.table_offsets, self.required_gain)

    def welfare_at(self, resources: Any, loads: Any) -> Any:
        """Return the welfare of a resource at a load, or that of each in arrays of both."""
        return self.game.arrays.values[resources] * self.w[self.table_offsets[resources] + loads]

    def utility_at(self, resources: Any, loads: Any) -> Any:
        """Return what a resource pays each of its agents at a load, or the same for arrays of both."""
        return self.game.arrays.values[resources] * self.f[self.table_offsets[resources] + loads]

    @cached_property
    def under_marginal_contribution(self) -> "CompiledGame":
        """The game under marginal contribution, whose potential is the welfare."""
        f = normalise_mechanism(marginal_contribution(self.problem.w))
        return replace(self, f=pad_and_flatten(int(self.sense) * f))

    @property
    def for_another_process(self) -> "CompiledGame":
        """A copy to send to another process: numbers for names, and none of the user's own objects."""
        game = Game._from_arrays(
            self.game.arrays,
            agents=range(len(self.game.agents)),
            resources=range(len(self.game.resources)),
            welfare=None,
        )
        return replace(self, game=game, basis_override=None)

    @cached_property
    def deduplicated_arrays(self) -> GameArrays:
        """The game's arrays, in which agents who list the very same options point to one list."""
        return merge_equal_option_lists(self.arrays)

    @cached_property
    def groups(self) -> list[Group]:
        """The agents, grouped by their actions."""
        return groups_of(self.game)

    @cached_property
    def max_loads(self) -> Array:
        """The number of agents who could use each resource. A worthless resource counts as out of reach."""
        arrays = self.arrays
        has_slots = np.diff(arrays.slots) > 0
        member_spans = np.column_stack([arrays.starts[arrays.first], arrays.starts[arrays.last]])
        distinct_spans, agent_counts = np.unique(member_spans[has_slots], axis=0, return_counts=True)

        loads = np.zeros(len(arrays.values), np.int64)
        for (start, end), agent_count in zip(distinct_spans, agent_counts, strict=True):
            within_reach = np.unique(arrays.members[start:end])
            loads[within_reach] += agent_count
        return np.where(arrays.values > 0, loads, 0)

    @cached_property
    def peak_values(self) -> Array:
        """The greatest welfare or cost that each resource can have."""
        greatest_up_to_load = pad_and_flatten(np.maximum.accumulate(self.problem.w, axis=1))
        return self.arrays.values * greatest_up_to_load[self.table_offsets + self.max_loads]


def _require_inputs_of_its_class(game: Game, welfare: Any, mechanism: Any, toll: Any) -> None:
    """Refuse a welfare or mechanism in a congestion game, and a toll in any other."""
    if game.game_class.has_latencies:
        welfare_inputs = (welfare, mechanism, game.welfare, game.mechanism)
        if any(value is not None for value in welfare_inputs):
            raise InputError("this is a congestion game: it takes `toll`, and no `welfare` or `mechanism`")
    elif toll is not None or game.toll is not None:
        raise InputError("this game has no latencies, so it takes no `toll`")


def _interpret_payoff_override(game: Game, mechanism: Any, toll: Any) -> PayoffMeaning | None:
    if mechanism is not None:
        return interpret_game_payoff(game, mechanism, WELFARE_GAMES, serves_all=True)
    if toll is not None:
        return interpret_game_payoff(game, toll, CONGESTION_GAMES, serves_all=True)
    return None


def _require_finite_sums(arrays: GameArrays, w: Array, f: Array) -> None:
    """Refuse a game in which a sum of welfares or utilities could overflow."""
    with np.errstate(over="ignore"):
        largest_sum = arrays.values.sum() * max(w.max(), np.abs(f).max())
        largest_sum *= arrays.slots[-1] + 1  # the search adds up a bound for each slot
    if not np.isfinite(largest_sum):
        raise InputError("the game's welfare is outside the range of floating point: scale its values")
