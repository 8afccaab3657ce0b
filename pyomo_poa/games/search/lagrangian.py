"""The Lagrangian bound: prices for the resources that prove a bound on the optimum, with no solver.

For any prices p, every allocation has a welfare of at most

    the sum over resources of the greatest value(r) w(t) - p(r) t   over the loads t that r can reach,
    plus the sum over agents of the greatest price of an action.

The loads t in the first sum are the supply. The second sum is one round of best response to the prices, and
its loads are the demand. The best prices are the duals of the MIP's relaxation, which primal_dual.py
approaches.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.merging import Merging
from pyomo_poa.games.payoffs import STEPS_PER_CALL, TIE, compiled_if_worthwhile
from pyomo_poa.games.search.best_response import play_round, random_state
from pyomo_poa.games.search.distinct_agents import distinct_agents
from pyomo_poa.games.search.precision import exceeds, is_whole, totals_are_exact
from pyomo_poa.games.search.price_space import has_concave_basis, price_space
from pyomo_poa.games.search.primal_dual import PrimalDualMethod
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.number_types import Array

_ITERATIONS_PER_STEP = 10  # of the primal-dual method, after which its prices are tried
_MAX_ITERATIONS = 20_000
_NEGLIGIBLE_SHARE = 0.02  # of the gap: if the bound can fall by no more, the prices have converged

# Steps of work that an iteration spends on each.
_WORK_PER_MEMBER = 2
_WORK_PER_OPTION = 12
_WORK_PER_RESOURCE = 8

# Best response stops within a tie of the best action, and so does the supply. A bound makes room for that,
# and for the far smaller rounding of merged values and of their shares of a price.
_ROUNDING_ROOM = 4 * TIE  # relative to the size of its terms
_UNDERFLOW_STEPS = 4  # for each pair of a resource and an agent
_MAX_ROOM = 1e-9  # relative to the welfare: a bound that needs more room for rounding closes no gap


class _Market(NamedTuple):
    """All that is needed to work out the supply and the demand at some prices, and those two."""

    values: Array  # of each resource
    w: Array
    table_offsets: Array
    max_loads: Array
    is_concave: Array  # by resource, whether its basis is
    multiplicities: Array  # by distinct agent
    supply: Array  # by resource, the load that suits it best at its price
    demand: Array  # by resource, the load that the agents ask of it


class LagrangianBound:
    """A bound on the optimal welfare, which each step may lower. It works on the merged resources.

    Attributes:
        prices: The best prices so far, by merged resource.
        bound: What they prove, with room for all rounding.
        work_per_step: The work of one step, in steps of the inner loops.
    """

    def __init__(self, merging: Merging, choice: Array) -> None:
        """Start with the bound of zero prices. The first step will try a choice's marginal welfare."""
        game = merging.merged
        self._merging = merging
        # `verify` sees the original values, so only they decide whether the bound rounds down.
        self._is_whole = is_whole(merging.original)
        resource_count = len(game.arrays.values)

        self._agents = distinct_agents(game)
        agent_count = len(self._agents.multiplicities)
        # Below 1e-308, each product is rounded to a fixed step, and no longer relative to its size.
        pair_count = len(merging.original.arrays.values) * (len(game.arrays.first) + 1)
        self._underflow_room = _UNDERFLOW_STEPS * math.ulp(0.0) * pair_count
        self._state = random_state(self._agents.arrays, np.random.default_rng(0))
        self._order = np.arange(agent_count)
        self._flat_mechanism = np.ones(agent_count + 2)  # a price does not depend on the load

        work_per_iteration = _WORK_PER_MEMBER * self._agents.member_count + 1
        work_per_iteration += (
            _WORK_PER_OPTION * self._agents.option_count + _WORK_PER_RESOURCE * resource_count
        )
        self._iterations_per_step = min(_ITERATIONS_PER_STEP, 1 + STEPS_PER_CALL // work_per_iteration)
        self.work_per_step = (self._iterations_per_step + 1) * work_per_iteration

        self._market = _market_at(game, choice, self._agents.multiplicities)
        self._space = price_space(game, loads=self._market.supply)
        self._steps = 0
        self._relaxed_welfare = -math.inf  # the best of a fractional allocation; no prices can prove less

        if game.sense is Sense.WELFARE:
            bound_at_zero = math.fsum(game.peak_values)
        else:
            bound_at_zero = 0.0  # no cost is negative
        self._keep(np.zeros(resource_count), dual_value=bound_at_zero, size_of_terms=bound_at_zero)

    def has_converged(self, incumbent_welfare: float) -> bool:
        """Return whether further steps could close only a negligible share of the gap."""
        if self._steps * self._iterations_per_step >= _MAX_ITERATIONS:
            return True
        return self.bound - self._relaxed_welfare <= _NEGLIGIBLE_SHARE * (self.bound - incumbent_welfare)

    def proves_optimal(self, welfare: float) -> bool:
        """Return whether the prices show that no allocation beats this welfare by more than a tie."""
        if self.bound <= welfare:
            return True
        original = self._merging.original
        if self.bound - welfare > _MAX_ROOM * abs(welfare) or totals_are_exact(original, welfare):
            return False
        return not exceeds(original, self._best_dual_value, welfare)

    def step(self, expected_work: int) -> None:
        """Try the next prices, and keep them if they are the best so far.

        `expected_work` is that of all the steps ahead, and decides whether the loops are compiled.
        """
        if self._steps == 0:  # these often settle a small game
            prices = self._space.start
        else:
            relaxed_welfare = self._method.iterate(self._iterations_per_step, expected_work)
            self._relaxed_welfare = max(self._relaxed_welfare, relaxed_welfare)
            prices = self._method.prices
        self._steps += 1

        market = self._market
        self._respond_to(prices, expected_work)
        supplied_welfares = market.values * market.w[market.table_offsets + market.supply]
        dual_value = float(supplied_welfares.sum() + _dot(prices, market.demand - market.supply))
        if dual_value < self._best_dual_value:
            size_of_terms = float(np.abs(supplied_welfares).sum() + _dot(np.abs(prices), market.max_loads))
            self._keep(prices, dual_value, size_of_terms)

    @cached_property
    def _method(self) -> PrimalDualMethod:
        return PrimalDualMethod(self._merging.merged, self._agents, self._space)

    def _respond_to(self, prices: Array, expected_work: int) -> None:
        """Set the market's supply and demand to those at these prices."""
        priced_game = self._agents.arrays._replace(values=prices)
        play = compiled_if_worthwhile(play_round, expected_work)
        play(priced_game, self._flat_mechanism, self._state, self._order)

        self._market.demand.fill(0)
        update_market = compiled_if_worthwhile(_update_market, expected_work)
        update_market(self._market, priced_game, self._state.choice)

    def _keep(self, prices: Array, dual_value: float, size_of_terms: float) -> None:
        """Make these the best prices, and state the bound that they prove."""
        self.prices = prices
        self._best_dual_value = dual_value
        self.bound = dual_value + _ROUNDING_ROOM * size_of_terms
        if size_of_terms > 0:
            self.bound += self._underflow_room
        if self._is_whole:
            self.bound = float(math.floor(self.bound))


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
