"""The Problem of a game, which is made a few bases at a time, since all its values may not fit in memory.

Every block is for all n agents. So a payoff, a guarantee and a refusal are those of the whole Problem.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from pyomo_poa.games.interpretation import as_parsed_input, mix_of_design
from pyomo_poa.games.meanings import Design, SpecOrValues, other_bases_error
from pyomo_poa.problems.making import make_problem
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.game_classes import GameClass, Sense
from pyomo_poa.theory.mechanisms import OPTIMAL, mechanism_name
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem, label_of_bases

_VALUES_WORTH_KEEPING = 2**20  # of one table: a problem up to this size is one block, which is made once
_VALUES_IN_A_BLOCK = 2**17  # of one table: a megabyte, which stays in the processor's cache
_LEAST_ROWS_IN_A_BLOCK = 2  # so that the first block shows whether there are several bases
_SCALED_OTHERWISE_IF_ALONE = (OPTIMAL, "gairing")  # these mechanisms have f(1) = 1 if there is one basis


@dataclass(frozen=True, eq=False, kw_only=True)
class GameProblem:
    """A game's distinct pairs of basis and payoff, one a row, as they were stated."""

    n: int
    game_class: GameClass
    basis_items: tuple[SpecOrValues, ...]
    payoff_items: tuple[SpecOrValues | Design, ...] | None  # None for the bases alone
    behaviour: Behaviour

    # What is small, and slow to find again.
    _mix_by_row: dict[int, Array] = field(default_factory=dict, init=False)
    _w_by_loads: dict[int, Array] = field(default_factory=dict, init=False)

    @property
    def bases(self) -> int:
        """The number of rows."""
        return len(self.basis_items)

    @property
    def sense(self) -> Sense:
        return self.game_class.sense

    @property
    def tilt(self) -> Fraction:
        """What epsilon adds to the factor of f(j) in a row, for each agent on the resource."""
        return self.behaviour.tilt(self.sense)

    @property
    def label(self) -> str:
        """The bases, in a few words for a title."""
        if self.is_one_block:
            return self._only_block.label
        specs = [item for item in self.basis_items if isinstance(item, str)]
        return label_of_bases(specs, self.bases, self.game_class)

    @cached_property
    def block_rows(self) -> list[range]:
        """The rows of each block."""
        return _split_rows(self.bases, loads=self.n)

    @property
    def is_one_block(self) -> bool:
        return len(self.block_rows) == 1

    @property
    def is_designed(self) -> bool:
        """Whether each row has its optimal payoff for pure equilibria. Then the worst row sets the PoA."""
        if self.payoff_items is None or not self.behaviour.ordinary:
            return False
        return all(mechanism_name(item) == OPTIMAL for item in self.payoff_items)

    def select(self, rows: Sequence[int]) -> Problem:
        """Return the Problem of these rows. It is made anew, unless it is the only block."""
        if self.is_one_block and rows == self.block_rows[0]:
            return self._only_block
        companions = [row for row in self._companions if row not in rows]
        return self._make([*rows, *companions]).select(slice(len(rows)))

    def alone(self, row: int) -> "GameProblem":
        """Return the problem of a game that has only this row."""
        payoff_items = None
        if self.payoff_items is not None:
            payoff_items = (self.payoff_items[row],)
        return replace(self, basis_items=(self.basis_items[row],), payoff_items=payoff_items)

    def basis_blocks(self, loads: int) -> Iterator[Array]:
        """Yield the table w at the loads from 1 to `loads`, a few rows at a time. No payoff is worked out."""
        if self.is_one_block:
            yield self._only_block.w[:, :loads]
            return
        blocks = _split_rows(self.bases, loads)
        if len(blocks) == 1:
            if loads not in self._w_by_loads:
                self._w_by_loads[loads] = self._make_bases(blocks[0], loads).w
            yield self._w_by_loads[loads]
            return
        for rows in blocks:
            yield self._make_bases(rows, loads).w

    @cached_property
    def has_whole_bases(self) -> bool:
        """Whether every basis is a whole number at every load."""
        return all((w == np.floor(w)).all() for w in self.basis_blocks(self.n))

    @cached_property
    def divisor_of_bases(self) -> int:
        """The greatest common divisor of all the values of whole bases."""
        divisor = 0
        for w in self.basis_blocks(self.n):
            divisor = math.gcd(divisor, greatest_common_divisor(w))
            if divisor == 1:
                break
        return divisor

    @cached_property
    def _only_block(self) -> Problem:
        return self._make(range(self.bases))

    @cached_property
    def _companions(self) -> list[int]:
        """Rows to make beside any others, so that a mechanism has the scale that it has among all rows.

        That scale depends only on whether there are several bases, and several that are not 0 throughout.
        """
        if self.game_class.has_latencies or self.payoff_items is None:
            return []
        if not any(mechanism_name(item) in _SCALED_OTHERWISE_IF_ALONE for item in self.payoff_items):
            return []
        zero_bases_last = sorted(range(self.bases), key=self._is_zero_throughout)
        return zero_bases_last[:2]

    def _is_zero_throughout(self, row: int) -> bool:
        item = self.basis_items[row]
        return not isinstance(item, str) and not any(item[: self.n])

    def _make(self, rows: Sequence[int]) -> Problem:
        if self.payoff_items is None:
            return self._make_bases(rows, self.n)
        if any(isinstance(self.payoff_items[row], Design) for row in rows):
            self._make_bases(rows, self.n)  # so that a fault in a basis is named with its number
        payoffs = [self._payoff_of(row) for row in rows]
        symbol = self.game_class.basis_symbol
        problem = make_problem(
            as_parsed_input([self.basis_items[row] for row in rows], symbol),
            as_parsed_input(payoffs, self.game_class.payoff_symbol),
            n=self.n,
            basis_symbol=symbol,
            behaviour=self.behaviour,
        )
        return problem.in_floats()  # a design may have turned to fractions

    def _make_bases(self, rows: Sequence[int], loads: int) -> Problem:
        symbol = self.game_class.basis_symbol
        parsed_bases = as_parsed_input([self.basis_items[row] for row in rows], symbol)
        return make_problem(parsed_bases, n=loads, basis_symbol=symbol, bases_only=True)

    def _payoff_of(self, row: int) -> SpecOrValues | Array:
        assert self.payoff_items is not None
        item = self.payoff_items[row]
        if isinstance(item, Design):
            return item.mixed_payoff(self._mix_of(item, row))
        return item

    def _mix_of(self, design: Design, row: int) -> Array:
        """Return the weights of the design's bases in that of a row, and raise if it is no mix of them."""
        if row not in self._mix_by_row:
            basis_values = self._make_bases([row], self.n).stated_bases[0]
            weights = mix_of_design(
                design, self.basis_items[row], self.game_class, at_game_loads=basis_values
            )
            if weights is None:
                raise other_bases_error(basis_values, self.game_class)
            self._mix_by_row[row] = weights
        return self._mix_by_row[row]


def greatest_common_divisor(whole_numbers: Array) -> int:
    """Return the greatest common divisor of floats that are whole numbers."""
    return math.gcd(*(int(number) for number in np.unique(whole_numbers)))


def _split_rows(row_count: int, loads: int) -> list[range]:
    """Split rows of this many loads into blocks."""
    if row_count * loads <= _VALUES_WORTH_KEEPING:
        return [range(row_count)]
    step = max(_VALUES_IN_A_BLOCK // loads, _LEAST_ROWS_IN_A_BLOCK)
    return [range(start, min(start + step, row_count)) for start in range(0, row_count, step)]
