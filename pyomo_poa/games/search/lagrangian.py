"""The price bound: prices for the resources that prove a bound on the optimum, with no solver.

For any prices p, every allocation has a welfare of at most

    the sum over resources of the greatest value(r) w(t) - p(r) t   over the loads t that r can reach,
    plus the sum over agents of the greatest price of an action.

The second sum is one round of best response to the prices. The best prices are the duals of the MIP's
relaxation, and deflected subgradient steps approach them.
"""

import math

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE, compiled_if_worthwhile
from pyomo_poa.games.search.best_response import play_round, random_state
from pyomo_poa.games.search.precision import exceeds, is_exact, is_whole
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.conditions import first_not_concave
from pyomo_poa.theory.numbers import Array

_MEMORY = 0.95  # the share of the previous direction in the next
_PATIENCE = 25  # steps with no better bound, after which they get shorter
_SHORTEST = 1e-3
_MOST_ROOM = 1e-9  # relative: a bound that needs more room for rounding closes no gap


class LagrangianBound:
    """`prices` are the best so far, and `bound` is what they prove, with room for all rounding."""

    def __init__(self, compiled_game: CompiledGame, choice: Array) -> None:
        """Starts from each resource's marginal welfare at an allocation."""
        game, self._compiled_game = compiled_game.deduplicated_arrays, compiled_game
        agents = np.column_stack([game.first, game.last, np.diff(game.slots)])
        (first, last, picks), self._counts = (
            part.T for part in np.unique(agents, axis=0, return_counts=True)
        )
        self._buyers = GameArrays(
            game.values, first.copy(), last.copy(), offsets(picks), game.starts, game.members
        )
        self._state = random_state(self._buyers, np.random.default_rng(0))
        self._order, self._ones = np.arange(len(first)), np.ones(len(first) + 2)
        self.work_per_step = int(np.sum(game.starts[last] - game.starts[first])) + 4 * len(game.values)
        self.work = self.work_per_step  # OLD NAME

        w = compiled_game.sense * compiled_game.problem.w[:, : max(compiled_game.max_loads.max(initial=0), 1)]
        row, steps = compiled_game.basis_of, np.diff(w, prepend=0)
        self._concave = np.array([first_not_concave(basis) is None for basis in w])[row]
        self._supply = compiled_game.state(choice).loads.astype(np.int64) - compiled_game.table_offsets
        every, self._supply = np.arange(len(row)), np.minimum(self._supply, compiled_game.max_loads)
        size = abs(math.fsum(compiled_game.welfare_at(every, self._supply))) or math.inf
        values = game.values * (compiled_game.max_loads > 0)
        self._range = [
            np.clip(values * end[row], -2 * size, math.inf) for end in (steps.min(1), steps.max(1))
        ]
        near = (np.clip(self._supply - shift, 0, steps.shape[1] - 1) for shift in (0, 1))
        self._now = np.clip(values * sum(steps[row, t] for t in near) / 2, *self._range)
        self._scale = np.maximum(np.abs(self._now), np.minimum(values * np.abs(steps[row, 0]), size) / 4)
        self._scale[self._scale == 0] = self._range[1][self._scale == 0] - self._range[0][self._scale == 0]
        self._whole = is_whole(compiled_game)
        self._direction, self._length, self._idle = np.zeros(len(row)), 1.0, 0
        ceiling = math.fsum(compiled_game.peak_values) if compiled_game.sense > 0 else 0.0
        self._keep(np.zeros(len(row)), ceiling, ceiling)

    def _keep(self, prices: Array, value: float, size: float) -> None:
        """Best response stops within a tie of the best action, relative to the `size` of the terms."""
        self.prices, self._least, bound = prices, value, value + 4 * TIE * size
        self.bound = float(math.floor(bound)) if self._whole else bound

    def proves_optimal(self, welfare: float) -> bool:
        """Return whether the prices show that no allocation beats this welfare by more than a tie."""
        if self.bound <= welfare:
            return True
        if self.bound - welfare > _MOST_ROOM * abs(welfare) or is_exact(self._compiled_game, welfare):
            return False
        return not exceeds(self._compiled_game, self._least, welfare)

    @property
    def has_converged(self) -> bool:
        """Whether further steps are too short to gain much."""
        return self._length < _SHORTEST

    def step(self, reached: float, expected_work: int) -> None:
        """Try the prices, and move them. `reached` is the best welfare known;"""
        compiled_game, prices, state = self._compiled_game, self._now, self._state
        buyers, demand = self._buyers._replace(values=prices), np.zeros(len(prices))
        compiled_if_worthwhile(play_round, expected_work)(buyers, self._ones, state, self._order)
        compiled_if_worthwhile(_market, expected_work)(
            buyers, state.choice, self._counts, demand, compiled_game.arrays.values, compiled_game.w, compiled_game.table_offsets,
            compiled_game.max_loads, self._concave, self._supply,
        )  # fmt: skip
        welfare, excess = (
            compiled_game.arrays.values * compiled_game.w[compiled_game.table_offsets + self._supply],
            demand - self._supply,
        )
        value = float(welfare.sum() + _dot(prices, excess))
        self._idle += 1
        if value < self._least:
            self._idle = 0 if value < self._least - 1e-4 * (value - reached) else self._idle
            self._keep(
                prices, value, float(np.abs(welfare).sum() + _dot(np.abs(prices), compiled_game.max_loads))
            )
        if self._idle >= _PATIENCE:
            self._length, self._idle = self._length * 0.7, 0
        self._direction = _MEMORY * self._direction + (1 - _MEMORY) * excess
        lowest, highest = self._range
        blocked = np.where(self._direction > 0, prices <= lowest, prices >= highest)
        move = np.where(blocked, 0, self._scale * self._direction)
        norm = _dot(move, self._direction)
        if norm > 0:
            gap = max(self._least - reached, TIE * abs(reached))
            self._now = np.clip(prices - self._length * (1 - _MEMORY) * gap / norm * move, lowest, highest)


def _dot(left: Array, right: Array) -> float:
    """Return the scalar product. With `@`, its last bits would depend on the processor and the threads."""
    return float((left * right).sum())


@kernel
def _market(
    buyers: GameArrays, choice: Array, counts: Array, demand: Array, values: Array, w: Array, floor: Array,
    reach: Array, concave: Array, supply: Array,
) -> None:  # fmt: skip
    """The load that the agents ask of each resource, and the load that suits it best at its price."""
    for agent in range(len(counts)):
        for slot in range(buyers.slots[agent], buyers.slots[agent + 1]):
            for at in range(buyers.starts[choice[slot]], buyers.starts[choice[slot] + 1]):
                demand[buyers.members[at]] += counts[agent]
    for r in range(len(values)):
        value, price, base, t = values[r], buyers.values[r], floor[r], supply[r]
        tie = TIE * abs(price)  # a load changes only for more than this, for each agent
        if concave[r]:
            while t < reach[r] and value * (w[base + t + 1] - w[base + t]) > price + tie:
                t += 1
            while t > 0 and value * (w[base + t] - w[base + t - 1]) < price - tie:
                t -= 1
        else:
            for other in range(reach[r] + 1):
                if value * (w[base + other] - w[base + t]) > price * (other - t) + tie * abs(other - t):
                    t = other
        supply[r] = t
