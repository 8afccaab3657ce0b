"""The work of one chunk of a study: drawing its games, and measuring each under every mechanism."""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pyomo_poa.allocations.game_guarantee import poa_for
from pyomo_poa.allocations.optimum import optimum
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.flat_tables import normalise_mechanism, pad_and_flatten
from pyomo_poa.games.game import Game
from pyomo_poa.games.game_problem import basis_problem
from pyomo_poa.games.search.batch import enumerate_all, game_in_batch, play_all_to_equilibrium
from pyomo_poa.studies.plan import Plan
from pyomo_poa.studies.result import Measure
from pyomo_poa.studies.sources import AlikeGames, Source, start_seed
from pyomo_poa.support import limits
from pyomo_poa.theory.number_types import Array


class PayoffTables(NamedTuple):
    """The basis and the mechanisms of alike games, laid out as in a CompiledGame."""

    w: Array
    fs: Array  # one row for each mechanism
    guarantees: list[float]  # the PoA of each mechanism
    table_offsets: Array | None = None  # by resource, if there are several bases


def measure_games(source: Source, plan: Plan, indices: range) -> Array:
    """Return the figures of these games, by game, mechanism and Measure."""
    measures = np.zeros((len(indices), len(plan.mechanisms), len(Measure)))
    for games in source.batches(plan.seed, indices):
        tables = payoff_tables(games.agent_count, games.basis, plan)
        rows = games.indices - indices.start
        measures[rows, :, Measure.GUARANTEE] = tables.guarantees

        if plan.is_exhaustive:
            _require_enumerable(games, source)
            welfares = enumerate_all(games.batch, tables.w, tables.fs, tables.table_offsets)
            measures[rows, :, Measure.REFERENCE] = welfares[:, :1]  # the optimum
            measures[rows, :, Measure.WELFARE] = welfares[:, 1:]  # each mechanism's worst equilibrium
        else:
            draws = _draws_for_random_starts(games, plan.seed)
            welfares, rounds = play_all_to_equilibrium(
                games.batch, tables.w, tables.fs, draws, tables.table_offsets
            )
            measures[rows, :, Measure.REFERENCE] = _total_values(games)[:, np.newaxis]
            measures[rows, :, Measure.WELFARE] = welfares
            measures[rows, :, Measure.ROUNDS] = rounds
    return measures


def measure_optimum(source: Source, seed: int, index: int) -> Array:
    """Return the optimal welfare of one game, in an array, as a checkpoint keeps it."""
    game = source.game(seed, index)
    return np.array([optimum(game, solver="highs").welfare])


def payoff_tables(agent_count: int, basis: Hashable, plan: Plan) -> PayoffTables:
    """Return the tables of the plan's mechanisms, for a basis as `basis_key` gives it."""
    mechanisms = tuple(plan.mechanisms.values())
    if isinstance(basis, Game):
        return _tables_of_game(basis, mechanisms)
    return _tables_of_shared_basis(agent_count, basis, mechanisms)


def _tables_of_game(game: Game, mechanisms: tuple[Hashable, ...]) -> PayoffTables:
    """Return the tables of one game whose resources have bases of their own."""
    compiled_games = [CompiledGame.of(game, mechanism=mechanism) for mechanism in mechanisms]
    return PayoffTables(
        w=compiled_games[0].w,
        fs=np.array([compiled_game.f for compiled_game in compiled_games]),
        guarantees=[poa_for(compiled_game.problem) for compiled_game in compiled_games],
        table_offsets=compiled_games[0].table_offsets,
    )


@lru_cache(maxsize=256)  # or every batch would design and evaluate the same mechanisms again
def _tables_of_shared_basis(
    agent_count: int, basis: Hashable, mechanisms: tuple[Hashable, ...]
) -> PayoffTables:
    problems = [basis_problem(agent_count, basis, mechanism) for mechanism in mechanisms]
    fs = []
    for problem in problems:
        f = normalise_mechanism(np.asarray(problem.f))
        fs.append(pad_and_flatten(f))
    return PayoffTables(
        w=pad_and_flatten(problems[0].w),
        fs=np.array(fs),
        guarantees=[poa_for(problem) for problem in problems],
    )


def _require_enumerable(games: AlikeGames, source: Source) -> None:
    """Raise if one of the games has too many action profiles for an exhaustive search."""
    if source.games_have_one_shape:
        positions = range(1)
    else:
        positions = range(len(games.indices))
    most_profiles = max(count_profiles(game_in_batch(games.batch, position)) for position in positions)
    limits.require(
        most_profiles, limits.PROFILES, "the number of profiles to enumerate", 'use `method="best-response"`'
    )


def _draws_for_random_starts(games: AlikeGames, seed: int) -> Array:
    """Return a uniform number for each slot of each game, as `equilibrium` draws them from `start_seed`."""
    first_slots = games.batch.arrays.slots[games.batch.agents]
    slot_counts = np.diff(first_slots)
    draws = []
    for index, slot_count in zip(games.indices.tolist(), slot_counts.tolist(), strict=True):
        rng = np.random.default_rng(start_seed(seed, index))
        draws.append(rng.random(slot_count))
    return np.concatenate(draws)


def _total_values(games: AlikeGames) -> Array:
    """Return the total value of each game's resources."""
    values_by_game = np.split(games.batch.arrays.values, games.batch.resources[1:-1])
    return np.array([values.sum() for values in values_by_game])
