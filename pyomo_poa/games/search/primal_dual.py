"""The LP relaxation of the optimum, solved by the primal-dual hybrid gradient method, for its prices.

In the relaxation, each distinct agent spreads its slots over its options in fractions, called its `takes`.
An iteration moves the takes towards the options with high prices, and then moves each price against the
excess of its resource's demand over its supply (Chambolle and Pock 2011, with their diagonal step sizes).
Halpern's averaging, restarts and a primal weight speed this up, as in the solver cuPDLPx.

Nothing here needs to be accurate: lagrangian.py works out the bound that any prices prove.
"""

import math
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, count_holders, offsets, positions_in_spans
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import compiled_if_worthwhile
from pyomo_poa.games.search.concave_envelopes import concave_envelopes
from pyomo_poa.games.search.distinct_agents import DistinctAgents
from pyomo_poa.games.search.option_totals import option_totals
from pyomo_poa.games.search.price_space import PriceSpace
from pyomo_poa.games.search.simplex_projection import project_on_capped_simplex
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

_RESTART_SHARE = 0.36  # of all iterations so far, which one run between restarts may last
_MAX_PRIMAL_WEIGHT = 1e6  # and the least is its inverse
_LEAST_SCALE = 1e-100  # of a price, relative to the greatest
_LEAST_OPTION_SCALE = 1e-6  # relative to the greatest of its agent, so that no take is lost in rounding


class _Relaxation(NamedTuple):
    """The relaxation's data. A column is one option of one distinct agent. Prices are in a unit near 1."""

    column_starts: Array  # distinct agent k has the columns column_starts[k]..column_starts[k + 1] - 1
    multiplicities: Array  # by distinct agent, its number of agents
    picks: Array  # by distinct agent, the slots of each of its agents
    options: Array  # by column
    starts: Array  # option o holds members[starts[o]:starts[o + 1]]
    members: Array

    values: Array  # by resource, as are those below
    envelope_offsets: Array  # the place of its load 0 in `envelopes`
    max_loads: Array
    lowest_prices: Array
    highest_prices: Array
    envelopes: Array  # the concave envelopes of the bases, by load


class _Point(NamedTuple):
    takes: Array  # by column
    prices: Array  # by resource


class _Iterates(NamedTuple):
    """The state of the method."""

    anchor: _Point  # where the last restart began
    current: _Point  # from which the next iteration starts; it need not be feasible
    latest: _Point  # what the last iteration gave; it is feasible
    option_scales: Array  # by column, the difference in price that moves one agent
    price_steps: Array  # by resource, how far one agent of excess demand moves its price
    thresholds: Array  # by distinct agent, that of its last projection
    supply: Array  # by resource, where the search along its envelope last ended
    demand: Array  # scratch, by resource


class PrimalDualMethod:
    """Approaches the relaxation's optimum and its best prices.

    Attributes:
        iterations: How many have been made.
    """

    def __init__(self, compiled_game: CompiledGame, agents: DistinctAgents, space: PriceSpace) -> None:
        _, exponent = math.frexp(space.scale.max(initial=0))
        self._unit = math.ldexp(0.5, exponent)  # a power of 2, which rounds nothing
        self._relaxation = _relaxation(compiled_game, agents, space, self._unit)
        self._iterates = _first_iterates(
            agents.arrays,
            self._relaxation,
            prices=space.start / self._unit,
            price_scales=space.scale / self._unit,
        )
        self._primal_weight = 1.0
        self._iterations_since_restart = 0
        self.iterations = 0

    @property
    def prices(self) -> Array:
        return self._unit * self._iterates.latest.prices

    def iterate(self, count: int, expected_work: int) -> float:
        """Make some iterations, and return the relaxation's welfare at the takes that they end in."""
        iterate = compiled_if_worthwhile(_iterate, expected_work)
        relaxed_welfare = iterate(self._relaxation, self._iterates, self._iterations_since_restart, count)
        self.iterations += count
        self._iterations_since_restart += count
        if self._iterations_since_restart >= _RESTART_SHARE * self.iterations:
            self._balance_step_sizes()
            self._restart()
        return self._unit * float(relaxed_welfare)

    def _balance_step_sizes(self) -> None:
        """Lengthen the steps of the takes or of the prices, whichever moved further since the restart."""
        anchor = self._iterates.anchor
        latest = self._iterates.latest
        option_scales = self._iterates.option_scales
        price_steps = self._iterates.price_steps
        takes_moved = math.sqrt(np.sum((latest.takes - anchor.takes) ** 2 * option_scales))
        prices_moved = math.sqrt(np.sum((latest.prices - anchor.prices) ** 2 / price_steps))
        if takes_moved == 0 or prices_moved == 0:
            return
        weight = self._primal_weight * math.sqrt(prices_moved / takes_moved)
        weight = min(max(weight, 1 / _MAX_PRIMAL_WEIGHT), _MAX_PRIMAL_WEIGHT)
        option_scales *= weight / self._primal_weight
        price_steps *= weight / self._primal_weight
        self._primal_weight = weight

    def _restart(self) -> None:
        iterates = self._iterates
        for point in (iterates.anchor, iterates.current):
            point.takes[:] = iterates.latest.takes
            point.prices[:] = iterates.latest.prices
        self._iterations_since_restart = 0


def _relaxation(
    compiled_game: CompiledGame, agents: DistinctAgents, space: PriceSpace, unit: float
) -> _Relaxation:
    arrays = agents.arrays
    picks = np.diff(arrays.slots)
    column_counts = np.where(picks > 0, arrays.last - arrays.first, 0)
    options = positions_in_spans(arrays.first, column_counts)
    envelopes, envelope_offsets = concave_envelopes(compiled_game)
    return _Relaxation(
        column_starts=offsets(column_counts),
        multiplicities=agents.multiplicities,
        picks=picks,
        options=options,
        starts=arrays.starts,
        members=arrays.members,
        values=arrays.values / unit,
        envelope_offsets=envelope_offsets,
        max_loads=compiled_game.max_loads,
        lowest_prices=space.lowest / unit,
        highest_prices=space.highest / unit,
        envelopes=envelopes,
    )


def _first_iterates(
    arrays: GameArrays, relaxation: _Relaxation, prices: Array, price_scales: Array
) -> _Iterates:
    """Return a start at which each agent spreads evenly, and step sizes that make the method converge."""
    price_scales = np.maximum(price_scales, _LEAST_SCALE)
    column_counts = np.diff(relaxation.column_starts)
    agent_of_column = np.repeat(np.arange(len(column_counts)), column_counts)
    takes = (relaxation.multiplicities * relaxation.picks)[agent_of_column] / column_counts[agent_of_column]

    # An option's scale is the sum of its resources' scales.
    option_scales = option_totals(arrays, price_scales)[relaxation.options]
    greatest_of_agent = np.full(len(column_counts), _LEAST_SCALE)
    np.maximum.at(greatest_of_agent, agent_of_column, option_scales)
    option_scales = np.maximum(option_scales, _LEAST_OPTION_SCALE * greatest_of_agent[agent_of_column])

    # A price's step is its scale over the number of columns that hold its resource.
    degrees = count_holders(arrays, relaxation.options)
    return _Iterates(
        anchor=_Point(takes.copy(), prices.copy()),
        current=_Point(takes.copy(), prices.copy()),
        latest=_Point(takes, prices),
        option_scales=option_scales,
        price_steps=price_scales / np.maximum(degrees, 1),
        thresholds=np.zeros(len(column_counts)),
        supply=np.zeros(len(prices), np.int64),
        demand=np.zeros(len(prices)),
    )


@kernel
def _iterate(relaxation: _Relaxation, iterates: _Iterates, done_since_restart: int, count: int) -> float:
    """Make `count` iterations, and return the relaxation's welfare at the latest takes."""
    for iteration in range(done_since_restart, done_since_restart + count):
        for agent in range(len(relaxation.picks)):
            _move_takes(relaxation, iterates, agent)
        # The prices answer the takes as they would be if they moved as far again.
        _add_up_demand(relaxation, iterates, extrapolation=1.0)
        for r in range(len(relaxation.values)):
            iterates.latest.prices[r] = _moved_price(relaxation, iterates, r)

        pull = 1 / (iteration + 2)
        _reflect_and_pull(iterates.current.takes, iterates.latest.takes, iterates.anchor.takes, pull)
        _reflect_and_pull(iterates.current.prices, iterates.latest.prices, iterates.anchor.prices, pull)

    _add_up_demand(relaxation, iterates, extrapolation=0.0)
    return _relaxed_welfare(relaxation, iterates.demand)


@kernel
def _move_takes(relaxation: _Relaxation, iterates: _Iterates, agent: int) -> None:
    """Move an agent's takes along the options' prices, and then project them so that they fill its slots."""
    first = relaxation.column_starts[agent]
    end = relaxation.column_starts[agent + 1]
    for column in range(first, end):
        option = relaxation.options[column]
        price = 0.0
        for entry in range(relaxation.starts[option], relaxation.starts[option + 1]):
            price += iterates.current.prices[relaxation.members[entry]]
        iterates.latest.takes[column] = (
            iterates.current.takes[column] * iterates.option_scales[column] + price
        )

    iterates.thresholds[agent] = project_on_capped_simplex(
        levels=iterates.latest.takes[first:end],
        scales=iterates.option_scales[first:end],
        cap=relaxation.multiplicities[agent],
        total=relaxation.multiplicities[agent] * relaxation.picks[agent],
        guess=iterates.thresholds[agent],
    )


@kernel
def _add_up_demand(relaxation: _Relaxation, iterates: _Iterates, extrapolation: float) -> None:
    """Set the demand to the loads of the latest takes, moved on by this multiple of their last move."""
    for r in range(len(iterates.demand)):
        iterates.demand[r] = 0.0
    for column in range(len(relaxation.options)):
        take = iterates.latest.takes[column]
        take += extrapolation * (take - iterates.current.takes[column])
        if take != 0:
            option = relaxation.options[column]
            for entry in range(relaxation.starts[option], relaxation.starts[option + 1]):
                iterates.demand[relaxation.members[entry]] += take


@kernel
def _moved_price(relaxation: _Relaxation, iterates: _Iterates, r: int) -> float:
    """Return the price p = current price + step (supply - demand), where the supply is the best one at p.

    The right side rises with the supply, and the marginal welfare falls with it. p is where they cross.
    """
    step = iterates.price_steps[r]
    at_no_supply = iterates.current.prices[r] - step * iterates.demand[r]
    t = iterates.supply[r]
    while t < relaxation.max_loads[r] and _marginal_welfare(relaxation, r, t + 1) > at_no_supply + step * t:
        t += 1
    while t > 0 and _marginal_welfare(relaxation, r, t) < at_no_supply + step * (t - 1):
        t -= 1
    iterates.supply[r] = t

    price = at_no_supply + step * t
    if t > 0:  # they may cross between the loads t - 1 and t
        price = min(price, _marginal_welfare(relaxation, r, t))
    return min(max(price, relaxation.lowest_prices[r]), relaxation.highest_prices[r])


@kernel
def _marginal_welfare(relaxation: _Relaxation, r: int, load: int) -> float:
    """Return what a resource's envelope gains from load - 1 to this load."""
    place = relaxation.envelope_offsets[r] + load
    return relaxation.values[r] * (relaxation.envelopes[place] - relaxation.envelopes[place - 1])


@kernel
def _reflect_and_pull(current: Array, latest: Array, anchor: Array, pull: float) -> None:
    """Reflect the current point in the latest one, and move it this share of the way to the anchor."""
    for i in range(len(current)):
        current[i] = (1 - pull) * (2 * latest[i] - current[i]) + pull * anchor[i]


@kernel
def _relaxed_welfare(relaxation: _Relaxation, loads: Array) -> float:
    """Return the welfare at fractional loads, along the envelopes."""
    total = 0.0
    for r in range(len(loads)):
        whole_load = min(int(loads[r]), relaxation.max_loads[r])
        total += relaxation.values[r] * relaxation.envelopes[relaxation.envelope_offsets[r] + whole_load]
        if whole_load < relaxation.max_loads[r]:
            total += (loads[r] - whole_load) * _marginal_welfare(relaxation, r, whole_load + 1)
    return total
