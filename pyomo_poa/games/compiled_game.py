"""A game under its bases and mechanisms, as the loops and the MIPs see it.

Everything is a welfare to be maximised: a cost is a negative welfare, and what an agent pays a negative
utility. The distinct bases lie side by side in one table, each over the loads that its resources can reach.
The loops count a resource's load from the start of its own basis, so `w[loads[r]]` serves every resource.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.flat_tables import FlatTables, mechanism_scale, tabulate
from pyomo_poa.games.game import Game
from pyomo_poa.games.game_inputs import interpret_game_payoff
from pyomo_poa.games.game_problem import SHARE_BASES, checked_blocks, game_problem
from pyomo_poa.games.groups import Group, groups_of, merge_equal_option_lists
from pyomo_poa.games.interpretation import interpret_basis
from pyomo_poa.games.meanings import PayoffMeaning, SpecOrValues
from pyomo_poa.games.payoffs import State, state_at
from pyomo_poa.games.problem_blocks import GameProblem
from pyomo_poa.games.reach import reach_of_resources
from pyomo_poa.support import limits
from pyomo_poa.theory.behaviour import ORDINARY, Behaviour
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, Sense
from pyomo_poa.theory.number_types import Array

_SMALL_TABLE = 10_000  # values


@dataclass(frozen=True, eq=False)
class CompiledGame:
    """A Game, with every resource's basis and payoff worked out as numbers."""

    game: Game
    problem: GameProblem  # one row for each distinct pair of basis and payoff
    tables: FlatTables  # those rows in the user's own units, laid out as `w` and `f` are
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
            raise InputError(
                f"expected a Game, not {type(game).__name__}; use read_game to read one from a file"
            )
        _require_inputs_of_its_class(game, welfare, mechanism, toll)

        basis_override = None
        basis_item = None
        if welfare is not None:
            basis_override = interpret_basis(welfare, WELFARE_GAMES, len(game.agents))
            basis_item = basis_override.item
        problem, row_of_resource = game_problem(
            game,
            basis_override=basis_override,
            payoff_override=_interpret_payoff_override(game, mechanism, toll),
            with_payoffs=with_payoffs,
            behaviour=behaviour,
        )

        tables = tabulate(
            checked_blocks(problem, game, row_of_resource),
            reach_by_row=_reach_by_row(game, problem, row_of_resource),
            n=problem.n,
            # A block is not kept, and designing it again for the guarantee would double the time.
            with_poas=not problem.is_one_block and problem.is_designed,
        )
        greatest_f = float(tables.facts.greatest_f.max())
        scale = mechanism_scale(tables.at_load_one(tables.f), greatest_f)
        _require_finite_sums(
            game.arrays, greatest_term=max(tables.facts.greatest_w.max(), greatest_f / scale)
        )

        return cls(
            game=game,
            problem=problem,
            tables=tables,
            table_offsets=tables.row_starts[row_of_resource],
            w=_as_welfare(tables.w, problem.sense),
            f=_as_welfare(tables.f / scale, problem.sense),
            specs=tuple(basis for basis in problem.basis_items if isinstance(basis, str)),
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
        return np.searchsorted(self.tables.row_starts, self.table_offsets, side="right") - 1

    @property
    def has_zero_in_basis(self) -> bool:
        """Whether a basis is 0 at one of the loads 1..n. The theory leaves such bases out."""
        return bool(self.tables.facts.first_zero.any())

    @property
    def f_in_user_units(self) -> Array:
        """The table `f` before it was normalised."""
        return _as_welfare(self.tables.f, self.sense)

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
        tables = self.tables
        f = np.diff(tables.w, prepend=0)
        f[tables.row_starts[:-1]] = 0
        is_full_row = np.diff(tables.row_starts) == self.problem.n + 2
        f[tables.row_starts[1:][is_full_row] - 1] = 0  # at the load n + 1
        scale = mechanism_scale(tables.at_load_one(f), greatest_size=float(np.abs(f).max()))
        return replace(self, f=_as_welfare(f / scale, self.sense))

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
    def option_shifts(self) -> Array:
        """By slot, how far its agent's own list of options lies beyond the one in `deduplicated_arrays`."""
        return np.repeat(self.arrays.first - self.deduplicated_arrays.first, np.diff(self.arrays.slots))

    @cached_property
    def groups(self) -> list[Group]:
        """The agents, grouped by their actions."""
        return groups_of(self.game)

    @cached_property
    def max_loads(self) -> Array:
        """The number of agents who could use each resource. A worthless resource counts as out of reach."""
        return np.where(self.arrays.values > 0, reach_of_resources(self.arrays), 0)

    def bases_within_reach(self) -> Iterator[Array]:
        """Yield the bases as welfares, a few rows at a time, up to the greatest of `max_loads`."""
        greatest_load = max(int(self.max_loads.max(initial=0)), 1)
        for w in self.problem.basis_blocks(greatest_load):
            yield int(self.sense) * w

    @cached_property
    def peak_values(self) -> Array:
        """The greatest welfare or cost that each resource can have."""
        greatest_up_to_load = self.tables.w.copy()
        for row in self.tables.rows_of(greatest_up_to_load):
            np.maximum.accumulate(row, out=row)
        return self.arrays.values * greatest_up_to_load[self.table_offsets + self.max_loads]


def _reach_by_row(game: Game, problem: GameProblem, row_of_resource: Array) -> Array:
    """Return the greatest load that a resource of each row can have. Agents use worthless resources too.

    For one row or a small table it is n, since counting would cost more than it saves.
    """
    if problem.bases == 1 or problem.bases * problem.n <= _SMALL_TABLE:
        return np.full(problem.bases, problem.n)
    reach_by_row = np.zeros(problem.bases, np.int64)
    np.maximum.at(reach_by_row, row_of_resource, reach_of_resources(game.arrays))
    quantity = f"the number of loads within reach, over all distinct {game.game_class.basis_key} functions,"
    limits.require(int(reach_by_row.sum()), limits.VALUES, quantity, SHARE_BASES)
    return reach_by_row


def _as_welfare(table: Array, sense: Sense) -> Array:
    """Return a table in the user's units as one to maximise."""
    return int(sense) * table + 0.0  # adding 0 turns -0.0 into 0.0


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


def _require_finite_sums(arrays: GameArrays, greatest_term: float) -> None:
    """Refuse a game in which a sum of welfares or utilities could overflow."""
    with np.errstate(over="ignore"):
        largest_sum = arrays.values.sum() * greatest_term
        largest_sum *= arrays.slots[-1] + 1  # the search adds up a bound for each slot
    if not np.isfinite(largest_sum):
        raise InputError("the game's welfare is outside the range of floating point: scale its values")
