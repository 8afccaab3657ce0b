"""The core of a game: the options that the prices rank highest, among which a search or a MIP is quicker.

The word is that of Caprara, Fischetti and Toth (1999), who search a core of a set-covering problem.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.merging import merge_resources, with_arrays
from pyomo_poa.games.search.option_totals import option_totals
from pyomo_poa.theory.number_types import Array

_ROUNDING_ROOM = 1e-9  # for an option's price, relative to the size of its terms


class Core(NamedTuple):
    """A game in which the agents keep only some of their options."""

    compiled_game: CompiledGame
    options: Array  # by option of the core, its number in the whole game's deduplicated arrays
    option_shifts: Array  # by slot, how far its agent's own list lies beyond the deduplicated one

    def to_core(self, choice: Array) -> Array:
        return np.searchsorted(self.options, choice - self.option_shifts)

    def to_whole(self, choice: Array) -> Array:
        return self.options[choice] + self.option_shifts


class _OptionList(NamedTuple):
    """A list of options, which several agents may share."""

    options: slice
    slot_count: int  # of all those agents together
    most_picks: int  # of any one of them


def whole_game_as_core(compiled_game: CompiledGame) -> Core:
    """Return the core that keeps every option."""
    arrays = compiled_game.arrays
    return Core(compiled_game, np.arange(len(arrays.starts) - 1), np.zeros(arrays.slots[-1], np.int64))


def promising_core(
    compiled_game: CompiledGame, prices: Array, incumbent: Array, options_per_slot: int
) -> Core:
    """Return the core in which each list keeps its dearest options, this many for each slot that it fills.

    It may lose the optimum. If it would keep half of the options or more, it is the whole game.
    """
    arrays = compiled_game.deduplicated_arrays
    option_lists = list(_option_lists(arrays))
    quotas = options_per_slot * np.array([option_list.slot_count for option_list in option_lists])
    lengths = np.array([option_list.options.stop - option_list.options.start for option_list in option_lists])
    if 2 * np.minimum(quotas, lengths).sum() >= lengths.sum():
        return whole_game_as_core(compiled_game)

    option_prices = option_totals(arrays, prices)
    is_kept = np.zeros(len(option_prices), bool)
    for option_list, quota in zip(option_lists, quotas, strict=True):
        ranking = np.argsort(-option_prices[option_list.options], kind="stable")
        is_kept[option_list.options.start + ranking[:quota]] = True
    return _core_with(compiled_game, is_kept, incumbent)


def safe_core(compiled_game: CompiledGame, prices: Array, incumbent: Array, gap: float) -> Core:
    """Return a core that has the game's optimum, by reduced-cost fixing.

    The prices must prove a bound that is `gap` above the incumbent's welfare. That bound counts each agent's
    dearest options. If an agent holds a cheaper one, the bound falls by the difference. So an option that is
    cheaper by more than the gap is in no allocation that beats the incumbent.
    """
    arrays = compiled_game.deduplicated_arrays
    option_prices = option_totals(arrays, prices)
    room = _ROUNDING_ROOM * option_totals(arrays, np.abs(prices))
    is_kept = np.zeros(len(option_prices), bool)
    for options, _, most_picks in _option_lists(arrays):
        if most_picks > 0:
            cheapest_counted = np.sort(option_prices[options] - room[options])[-most_picks]
            is_kept[options] = option_prices[options] + room[options] >= cheapest_counted - gap
    return _core_with(compiled_game, is_kept, incumbent)


def _option_lists(arrays: GameArrays) -> Iterator[_OptionList]:
    picks = np.diff(arrays.slots)
    spans, span_of_agent = np.unique(
        np.column_stack([arrays.first, arrays.last]), axis=0, return_inverse=True
    )
    slot_counts = np.bincount(span_of_agent.ravel(), weights=picks)
    most_picks = np.zeros(len(spans), np.int64)
    np.maximum.at(most_picks, span_of_agent.ravel(), picks)
    for span, (first, last) in enumerate(spans.tolist()):
        yield _OptionList(slice(first, last), int(slot_counts[span]), int(most_picks[span]))


def _core_with(compiled_game: CompiledGame, is_kept: Array, incumbent: Array) -> Core:
    """Return the core that has these options of the deduplicated arrays, and those of the incumbent."""
    arrays = compiled_game.deduplicated_arrays
    option_shifts = compiled_game.option_shifts
    is_kept = is_kept.copy()
    is_kept[incumbent - option_shifts] = True

    kept_before = offsets(is_kept)
    sizes = np.diff(arrays.starts)
    kept_arrays = arrays._replace(
        first=kept_before[arrays.first],
        last=kept_before[arrays.last],
        starts=offsets(sizes[is_kept]),
        members=arrays.members[np.repeat(is_kept, sizes)],
    )
    # Fewer options tell fewer resources apart, so more of those can be merged.
    merging = merge_resources(with_arrays(compiled_game, kept_arrays, compiled_game.table_offsets))
    return Core(merging.merged, np.flatnonzero(is_kept), option_shifts)
