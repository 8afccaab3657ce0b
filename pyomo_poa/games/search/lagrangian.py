"""The Lagrangian bound: prices for the resources that prove a bound on the optimum, with no solver.

For any prices p, every allocation has a welfare of at most

    the sum over resources of the greatest value(r) w(t) - p(r) t   over the loads t that r can reach,
    plus the sum over agents of the greatest price of an action.

The loads t in the first sum are the supply. The second sum is one round of best response to the prices, and
its loads are the demand. The best prices are the duals of the MIP's relaxation, and deflected subgradient
steps approach them: the subgradient is the demand less the supply.
"""

import math
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE, compiled_if_worthwhile
from pyomo_poa.games.search.best_response import play_round, random_state
from pyomo_poa.games.search.precision import exceeds, is_whole, totals_are_exact
from pyomo_poa.games.search.price_space import has_concave_basis, price_space
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array

_DEFLECTION = 0.95  # the share of the previous direction in the next
_MIN_PROGRESS = 1e-4  # the share of the gap by which the bound must fall to count as progress
_PATIENCE = 25  # steps with no progress, after which they get shorter
_SHORTENING = 0.7  # the factor by which they do
_MIN_STEP_LENGTH = 1e-3  # the first is 1
_WORK_PER_RESOURCE = 4  # steps of work that a price step spends on each resource

# Best response stops within a tie of the best action, and so does the supply. A bound makes room for that.
_ROUNDING_ROOM = 4 * TIE  # relative to the size of its terms
_MAX_ROOM = 1e-9  # relative to the welfare: a bound that needs more room for rounding closes no gap


class _Market(NamedTuple):
    """All that is needed to work out the supply and the demand at some prices, and those two."""

    values: Array  # of each resource
    w: Array
    table_offsets: Array
    max_loads: Array
    is_concave: Array  # by resource, whether its basis is
    multiplicities: Array  # by distinct agent, the number of agents that it stands for
    supply: Array  # by resource, the load that suits it best at its price
    demand: Array  # by resource, the load that the agents ask of it


class LagrangianBound:
    """A bound on the optimal welfare, which each step may lower.

    Attributes:
        prices: The best prices so far.
        bound: What they prove, with room for all rounding.
        work_per_step: The work of one price step, in steps of the inner loops.
    """

    def __init__(self, compiled_game: CompiledGame, choice: Array) -> None:
        """Start with the bound of zero prices, and aim the first step at a choice's marginal welfare."""
        self._compiled_game = compiled_game
        self._is_whole = is_whole(compiled_game)
        resource_count = len(compiled_game.arrays.values)

        # Agents who are alike answer the prices alike, so one of each kind plays.
        self._distinct_agents, multiplicities = _distinct_agents(compiled_game.deduplicated_arrays)
        self._state = random_state(self._distinct_agents, np.random.default_rng(0))
        self._order = np.arange(len(multiplicities))
        self._flat_mechanism = np.ones(len(multiplicities) + 2)  # a price does not depend on the load
        self.work_per_step = _member_count(self._distinct_agents) + _WORK_PER_RESOURCE * resource_count

        self._market = _market_at(compiled_game, choice, multiplicities)
        self._space = price_space(compiled_game, loads=self._market.supply)
        self._trial_prices = self._space.start
        self._direction = np.zeros(resource_count)
        self._step_length = 1.0
        self._steps_without_progress = 0

        if compiled_game.sense is Sense.WELFARE:
            bound_at_zero = math.fsum(compiled_game.peak_values)
        else:
            bound_at_zero = 0.0  # no cost is negative
        self._keep(np.zeros(resource_count), dual_value=bound_at_zero, size_of_terms=bound_at_zero)

    @property
    def has_converged(self) -> bool:
        """Whether further steps are too short to gain much."""
        return self._step_length < _MIN_STEP_LENGTH

    def proves_optimal(self, welfare: float) -> bool:
        """Return whether the prices show that no allocation beats this welfare by more than a tie."""
        if self.bound <= welfare:
            return True
        if self.bound - welfare > _MAX_ROOM * abs(welfare) or totals_are_exact(self._compiled_game, welfare):
            return False
        return not exceeds(self._compiled_game, self._best_dual_value, welfare)

    def step(self, incumbent_welfare: float, expected_work: int) -> None:
        """Try the trial prices, keep them if they are the best so far, and move them.

        `expected_work` is that of all the steps ahead, and decides whether the loops are compiled.
        """
        prices = self._trial_prices
        market = self._market
        self._respond_to(prices, expected_work)
        supplied_welfares = market.values * market.w[market.table_offsets + market.supply]
        subgradient = market.demand - market.supply
        dual_value = float(supplied_welfares.sum() + _dot(prices, subgradient))

        self._adapt_step_length(dual_value, incumbent_welfare)
        if dual_value < self._best_dual_value:
            size_of_terms = float(np.abs(supplied_welfares).sum() + _dot(np.abs(prices), market.max_loads))
            self._keep(prices, dual_value, size_of_terms)
        self._move_trial_prices(subgradient, incumbent_welfare)

    def _respond_to(self, prices: Array, expected_work: int) -> None:
        """Set the market's supply and demand to those at these prices."""
        priced_game = self._distinct_agents._replace(values=prices)
        play = compiled_if_worthwhile(play_round, expected_work)
        play(priced_game, self._flat_mechanism, self._state, self._order)

        self._market.demand.fill(0)
        update_market = compiled_if_worthwhile(_update_market, expected_work)
        update_market(self._market, priced_game, self._state.choice)

    def _adapt_step_length(self, dual_value: float, incumbent_welfare: float) -> None:
        """Shorten the steps if many in a row have made no progress."""
        min_progress = _MIN_PROGRESS * (dual_value - incumbent_welfare)
        if dual_value < self._best_dual_value and dual_value < self._best_dual_value - min_progress:
            self._steps_without_progress = 0
        else:
            self._steps_without_progress += 1
        if self._steps_without_progress >= _PATIENCE:
            self._step_length *= _SHORTENING
            self._steps_without_progress = 0

    def _keep(self, prices: Array, dual_value: float, size_of_terms: float) -> None:
        """Make these the best prices, and state the bound that they prove."""
        self.prices = prices
        self._best_dual_value = dual_value
        self.bound = dual_value + _ROUNDING_ROOM * size_of_terms
        if self._is_whole:
            self.bound = float(math.floor(self.bound))

    def _move_trial_prices(self, subgradient: Array, incumbent_welfare: float) -> None:
        """Take Polyak's step, which aims at the incumbent's welfare, against the deflected subgradient."""
        prices = self._trial_prices
        space = self._space
        self._direction = _DEFLECTION * self._direction + (1 - _DEFLECTION) * subgradient

        is_at_limit = np.where(self._direction > 0, prices <= space.lowest, prices >= space.highest)
        scaled_direction = np.where(is_at_limit, 0, space.scale * self._direction)
        squared_norm = _dot(scaled_direction, self._direction)
        if squared_norm > 0:
            gap = max(self._best_dual_value - incumbent_welfare, TIE * abs(incumbent_welfare))
            distance = self._step_length * (1 - _DEFLECTION) * gap / squared_norm
            self._trial_prices = np.clip(prices - distance * scaled_direction, space.lowest, space.highest)


def _distinct_agents(arrays: GameArrays) -> tuple[GameArrays, Array]:
    """Return the game with one agent of each kind, and the number of agents that each stands for."""
    agents = np.column_stack([arrays.first, arrays.last, np.diff(arrays.slots)])
    kinds, multiplicities = np.unique(agents, axis=0, return_counts=True)
    first, last, picks = kinds.T
    # The copies are contiguous, as the compiled loops' other arrays are.
    return arrays._replace(first=first.copy(), last=last.copy(), slots=offsets(picks)), multiplicities


def _member_count(arrays: GameArrays) -> int:
    """Return the total size of all the agents' options."""
    return int(np.sum(arrays.starts[arrays.last] - arrays.starts[arrays.first]))


def _market_at(compiled_game: CompiledGame, choice: Array, multiplicities: Array) -> _Market:
    """Return the market whose supply is the loads of a choice."""
    loads = compiled_game.state(choice).loads.astype(np.int64) - compiled_game.table_offsets
    return _Market(
        values=compiled_game.arrays.values,
        w=compiled_game.w,
        table_offsets=compiled_game.table_offsets,
        max_loads=compiled_game.max_loads,
        is_concave=has_concave_basis(compiled_game),
        multiplicities=multiplicities,
        supply=np.minimum(loads, compiled_game.max_loads),
        demand=np.zeros(len(loads)),
    )


def _dot(left: Array, right: Array) -> float:
    """Return the scalar product. With `@`, its last bits would depend on the processor and the threads."""
    return float((left * right).sum())


@kernel
def _update_market(market: _Market, priced_game: GameArrays, choice: Array) -> None:
    """Add the agents' choice to the demand, and move each resource's supply to the best at its price."""
    for agent in range(len(market.multiplicities)):
        for slot in range(priced_game.slots[agent], priced_game.slots[agent + 1]):
            option = choice[slot]
            for entry in range(priced_game.starts[option], priced_game.starts[option + 1]):
                market.demand[priced_game.members[entry]] += market.multiplicities[agent]
    for r in range(len(market.values)):
        market.supply[r] = _best_supply(market, r, priced_game.values[r])


@kernel
def _best_supply(market: _Market, r: int, price: float) -> int:
    """Return the load t with the greatest value(r) w(t) - price t. In a tie, the supply stays as it is."""
    w = market.w
    value = market.values[r]
    offset = market.table_offsets[r]
    tolerance = TIE * abs(price)  # a load changes only for more than this, for each agent
    t = market.supply[r]
    if market.is_concave[r]:  # then a local optimum is the best
        while t < market.max_loads[r] and value * (w[offset + t + 1] - w[offset + t]) > price + tolerance:
            t += 1
        while t > 0 and value * (w[offset + t] - w[offset + t - 1]) < price - tolerance:
            t -= 1
    else:
        for other in range(market.max_loads[r] + 1):
            gain = value * (w[offset + other] - w[offset + t])
            if gain > price * (other - t) + tolerance * abs(other - t):
                t = other
    return t
