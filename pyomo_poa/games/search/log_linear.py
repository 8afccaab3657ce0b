"""Log-linear learning (Blume 1993; Marden and Shamma 2012), with a temperature that falls.

In its turn, an agent picks an action with a probability proportional to exp(utility / temperature).
One who holds several resources does so for each in turn. Under marginal contribution this is simulated
annealing on the welfare.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyomo_poa.games.arrays import GameArrays, offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import (
    STEPS_PER_CALL,
    State,
    beats,
    compiled_if_worthwhile,
    resource_utility,
    welfare,
)
from pyomo_poa.games.search.option_totals import option_totals
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array

TEMPERATURE = 0.5  # at the start, as a share of the typical utility
_SHARE_OF_OPTION = 0.15  # the typical utility is that of one resource, but at least this share of an option's
_COOLING = 5  # the factor by which it falls
# The number of temperatures below the best utility at which an action is left out. It is not round, so that
# no action of a game with round values lies just on the edge.
_CUTOFF_IN_TEMPERATURES = 12.000001


class LearningProgress(NamedTuple):
    """How a run of learning stands after some more rounds."""

    welfares: Array  # after each of those rounds
    choice: Array  # after the last of them
    best_choice: Array  # the first of the best with which any round of the run has ended


class _OptionUtilities(NamedTuple):
    """What each option is worth to an agent who joins it.

    These sums are added up afresh for each turn. But where many agents share long lists, it is cheaper to
    update them at each move, through an index of the options that hold each resource.
    """

    by_option: Array
    index_starts: Array  # by resource, where its options start in the index; empty if there is no index
    indexed_options: Array
    candidates: Array  # scratch: the places in an agent's list of the options that it may draw
    cumulative_weights: Array  # scratch: of those candidates


class _Burst(NamedTuple):
    """The rounds of one call of the kernel: what they take, and what they fill in."""

    temperatures: Array  # by round
    draws: Array  # by round and slot, a uniform number
    welfares: Array  # by round, at its end
    best_choice: Array  # of the whole run so far


class LogLinearLearning:
    """Runs of learning in one game, which share what has been prepared for it.

    Attributes:
        work_per_round: The work of one round, in steps of the inner loops.
    """

    def __init__(self, compiled_game: CompiledGame) -> None:
        self.compiled_game = compiled_game
        # Agents who list the same options share one list here, and so share its utilities.
        arrays = compiled_game.deduplicated_arrays
        picks = np.diff(arrays.slots)
        self._utilities, work_on_utilities = _prepare_option_utilities(arrays)

        options_scanned = int((arrays.last - arrays.first) @ picks)
        self.work_per_round = work_on_utilities + 2 * options_scanned + len(arrays.values) + 1

    def run(
        self,
        f: Array,
        start: Array,
        rounds: int,
        temperature: float,
        rng: np.random.Generator,
        expected_runs: int = 1,
    ) -> Iterator[LearningProgress]:
        """Learn under the mechanism f, and yield the progress after each short burst of rounds.

        The temperature is that of the first round, in the units of f. `expected_runs` is about the number of
        such runs ahead, and decides whether the loop is compiled.
        """
        arrays = self.compiled_game.deduplicated_arrays
        option_shifts = self.compiled_game.option_shifts
        w = self.compiled_game.w
        state = self.compiled_game.state(start)
        state.choice[:] -= option_shifts

        schedule = temperature * np.geomspace(1, 1 / _COOLING, rounds)
        learn = compiled_if_worthwhile(_learn, expected_runs * rounds * self.work_per_round)
        rounds_per_burst = max(1, STEPS_PER_CALL // self.work_per_round)

        best_choice = state.choice.copy()
        best_welfare = -math.inf
        for first_round in range(0, rounds, rounds_per_burst):
            temperatures = schedule[first_round : first_round + rounds_per_burst]
            burst = _Burst(
                temperatures=temperatures,
                draws=rng.random((len(temperatures), len(start))),
                welfares=np.zeros(len(temperatures)),
                best_choice=best_choice,
            )
            best_welfare = learn(arrays, w, f, state, self._utilities, burst, best_welfare)
            yield LearningProgress(
                welfares=burst.welfares,
                choice=state.choice + option_shifts,
                best_choice=best_choice + option_shifts,
            )


def _prepare_option_utilities(arrays: GameArrays) -> tuple[_OptionUtilities, int]:
    """Return room for the options' utilities, with an index if that pays, and their work in a round."""
    option_count = len(arrays.starts) - 1
    picks = np.diff(arrays.slots)

    is_listed = _listed_options(arrays)
    option_of_entry = np.repeat(np.arange(option_count, dtype=np.int32), np.diff(arrays.starts))
    is_listed_entry = is_listed[option_of_entry]
    options = option_of_entry[is_listed_entry]
    resources = arrays.members[is_listed_entry]
    degrees = np.bincount(resources, minlength=len(arrays.values))  # the options that hold each resource

    # Each slot leaves one option and joins one. On average, an option's resources are in this many options:
    # the sum of the squared degrees, over the number of options.
    work_with_index = int(2 * picks.sum() * (degrees @ degrees) / max(np.count_nonzero(is_listed), 1))
    work_without_index = int((arrays.starts[arrays.last] - arrays.starts[arrays.first]) @ picks)
    if work_with_index < work_without_index:
        index_starts = offsets(degrees)
        indexed_options = options[np.argsort(resources, kind="stable")]
    else:
        index_starts = np.zeros(0, np.int64)
        indexed_options = np.zeros(0, np.int32)

    longest_list = int((arrays.last - arrays.first).max())
    utilities = _OptionUtilities(
        by_option=np.zeros(option_count),
        index_starts=index_starts,
        indexed_options=indexed_options,
        candidates=np.zeros(longest_list, np.int64),
        cumulative_weights=np.zeros(longest_list),
    )
    return utilities, min(work_with_index, work_without_index)


def _listed_options(arrays: GameArrays) -> Array:
    """Return for each option whether it is on an agent's list. Deduplication leaves copies that are not."""
    lists_opened = np.zeros(len(arrays.starts), np.int64)
    np.add.at(lists_opened, arrays.first, 1)
    np.add.at(lists_opened, arrays.last, -1)
    return np.cumsum(lists_opened)[:-1] > 0


def typical_utility(compiled_game: CompiledGame, f: Array, choice: Array) -> float:
    """Return the utility by which temperatures are measured, from what the agents hold in a choice.

    Where an option holds thousands of resources, one resource's utility is far too small to move anyone.
    """
    arrays = compiled_game.arrays
    state = compiled_game.state(choice)
    resource_sizes = np.abs(arrays.values * f[state.loads])
    resource_sizes[state.loads == state.table_offsets] = 0  # these are not in use
    if not resource_sizes.any():
        return _median_of_positive(np.abs(arrays.values) * np.abs(f).max())

    option_sizes = option_totals(arrays, resource_sizes)[choice]
    return max(_median_of_positive(resource_sizes), _SHARE_OF_OPTION * _median_of_positive(option_sizes))


def _median_of_positive(sizes: Array) -> float:
    """Return the median of the sizes that are not 0, or 1 if all are."""
    if not sizes.any():
        return 1.0
    return float(np.median(sizes[sizes > 0]))


@kernel
def _learn(
    arrays: GameArrays,
    w: Array,
    f: Array,
    state: State,
    utilities: _OptionUtilities,
    burst: _Burst,
    best_welfare: float,
) -> float:
    """Play a round at each temperature. Keep the first best end of a round, and return its welfare."""
    for r in range(len(arrays.values)):
        state.joining_utilities[r] = resource_utility(arrays, f, state.loads, r, 0.0)
    if _has_index(utilities):
        _add_up_options(arrays, state, utilities, 0, len(utilities.by_option))

    for round_number in range(len(burst.temperatures)):
        temperature = burst.temperatures[round_number]
        draws = burst.draws[round_number]
        for agent in range(len(arrays.first)):
            _take_turn(arrays, f, state, utilities, agent=agent, temperature=temperature, draws=draws)

        total = welfare(arrays, w, state.loads)
        burst.welfares[round_number] = total
        if best_welfare == -np.inf or beats(total, best_welfare):
            best_welfare = total
            for slot in range(len(burst.best_choice)):
                burst.best_choice[slot] = state.choice[slot]
    return best_welfare


@kernel
def _take_turn(
    arrays: GameArrays,
    f: Array,
    state: State,
    utilities: _OptionUtilities,
    agent: int,
    temperature: float,
    draws: Array,
) -> None:
    """Let an agent give up the option in each of its slots in turn, and draw one for it."""
    first_slot = arrays.slots[agent]
    end_slot = arrays.slots[agent + 1]
    for slot in range(first_slot, end_slot):
        state.is_held[state.choice[slot]] = True

    for slot in range(first_slot, end_slot):
        _move_on_option(arrays, f, state, utilities, option=state.choice[slot], change=-1)
        if not _has_index(utilities):
            _add_up_options(arrays, state, utilities, arrays.first[agent], arrays.last[agent])
        option = _draw_option(arrays, state, utilities, agent, temperature=temperature, draw=draws[slot])
        state.choice[slot] = option
        _move_on_option(arrays, f, state, utilities, option=option, change=1)

    for slot in range(first_slot, end_slot):
        state.is_held[state.choice[slot]] = False


@kernel
def _has_index(utilities: _OptionUtilities) -> bool:
    return len(utilities.index_starts) > 0


@kernel
def _add_up_options(
    arrays: GameArrays, state: State, utilities: _OptionUtilities, first: int, end: int
) -> None:
    """Work out the utilities of the options first..end - 1 from those of their resources."""
    for option in range(first, end):
        utility = 0.0
        for entry in range(arrays.starts[option], arrays.starts[option + 1]):
            utility += state.joining_utilities[arrays.members[entry]]
        utilities.by_option[option] = utility


@kernel
def _move_on_option(
    arrays: GameArrays, f: Array, state: State, utilities: _OptionUtilities, option: int, change: int
) -> None:
    """Let an agent join an option (1) or leave it (-1), and update the utilities that this changes."""
    state.is_held[option] = change > 0
    for entry in range(arrays.starts[option], arrays.starts[option + 1]):
        r = arrays.members[entry]
        state.loads[r] += change
        joining_utility = resource_utility(arrays, f, state.loads, r, 0.0)
        rise = joining_utility - state.joining_utilities[r]
        state.joining_utilities[r] = joining_utility
        if rise != 0 and _has_index(utilities):
            index_start = utilities.index_starts[r]
            index_end = utilities.index_starts[r + 1]
            for other in utilities.indexed_options[index_start:index_end]:
                utilities.by_option[other] += rise


@kernel
def _draw_option(
    arrays: GameArrays, state: State, utilities: _OptionUtilities, agent: int, temperature: float, draw: float
) -> int:
    """Return an option that the agent does not hold, with a probability by exp(utility / temperature)."""
    first_option = arrays.first[agent]
    listed_utilities = utilities.by_option[first_option : arrays.last[agent]]
    is_held = state.is_held[first_option : arrays.last[agent]]

    # The candidates are the options that are near the best so far when the scan meets them, which are few.
    best_utility = -np.inf
    cutoff = -np.inf
    candidate_count = 0
    for position in range(len(listed_utilities)):
        utility = listed_utilities[position]
        if utility >= cutoff and not is_held[position]:
            utilities.candidates[candidate_count] = position
            candidate_count += 1
            if utility > best_utility:
                best_utility = utility
                cutoff = best_utility - _CUTOFF_IN_TEMPERATURES * temperature

    total_weight = 0.0
    for candidate in range(candidate_count):
        utility = listed_utilities[utilities.candidates[candidate]]
        if utility >= cutoff:  # which has risen since
            total_weight += math.exp((utility - best_utility) / temperature)
        utilities.cumulative_weights[candidate] = total_weight

    drawn = 0
    while drawn < candidate_count - 1 and utilities.cumulative_weights[drawn] <= draw * total_weight:
        drawn += 1
    return first_option + utilities.candidates[drawn]
