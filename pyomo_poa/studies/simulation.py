"""Many random games under several mechanisms, each of which sees the same games."""

from __future__ import annotations

import hashlib
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from pyomo_poa.allocations.result_fields import poa_for
from pyomo_poa.allocations.verbs import optimum
from pyomo_poa.errors import InputWarning
from pyomo_poa.games.arrays import GameArrays, count_profiles
from pyomo_poa.games.compiled_game import CompiledGame, side_by_side, unit_mechanism
from pyomo_poa.games.game import Game
from pyomo_poa.games.game_problem import basis_problem
from pyomo_poa.games.search.batch import enumerate_all, game_in_batch, settle_all
from pyomo_poa.games.search.enumeration import MAX_MECHANISMS
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import one_item
from pyomo_poa.problems.mechanism_labels import Mechanisms, label_mechanisms
from pyomo_poa.studies.checkpoint import Checkpoint
from pyomo_poa.studies.result import Study, Variant
from pyomo_poa.studies.runner import Chunk, Execution, run_chunks
from pyomo_poa.studies.sources import Generated, Source, basis_of, start_seed
from pyomo_poa.support import limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory import mechanisms as known
from pyomo_poa.theory.numbers import Array, as_whole_number

METHODS = ("exhaustive", "best-response")

# Earlier releases let the last bit break some ties of best response. Their chunks have no such prefix, and so
# are never mixed with ours. The figures of an exhaustive study do not depend on how ties are broken.
_CHUNK_PREFIX = {"exhaustive": "", "best-response": "ties2-"}


@documented
def study(
    generator: Callable[[np.random.Generator], Game],
    instances: int,
    *,
    welfare: Values | None = None,
    mechanisms: Mechanisms = known.STANDARD,
    method: str = "exhaustive",
    seed: int = 0,
    optimum_sample: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Study:
    """Many random games of your own, under several mechanisms, each of which sees the same games.

    Parameters
    ----------
    generator
        Returns one welfare Game, drawn from the random generator that it is given, and from nothing else.
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    method
        "exhaustive" gives the worst equilibrium over the optimum. "best-response" gives the welfare
        that it reaches over the total value of the resources.

    Examples
    --------
    >>> def two_sites(rng):
    ...     boats = {"boat": {"count": 2, "actions": [["bay"], ["reef"]]}}
    ...     return poa.Game({"bay": 1, "reef": rng.random()}, boats, "coverage")
    >>> [row["below_guarantee"] for row in poa.study(two_sites, 20).summary]
    [0, 0, 0]
    """
    welfare = None if welfare is None else one_item(welfare, "w")
    name = {"study": _plain(generator), "welfare": _plain(welfare)}
    sources: list[Any] = [({}, Generated(generator, welfare))]
    return simulate(
        name,
        sources,
        instances,
        mechanisms,
        method,
        seed,
        optimum_sample,
        Execution(workers, scheduler, executor, checkpoint, progress),
    )


def _plain(item: Any) -> Any:
    """A function goes by its name."""
    return getattr(item, "__qualname__", type(item).__name__) if callable(item) else item


def simulate(
    parameters: dict[str, Any],
    sources: Sequence[tuple[dict[str, Any], Source]],
    instances: int,
    mechanisms: Mechanisms,
    method: str,
    seed: int,
    sample: int,
    how: Execution,
) -> Study:
    """Run each source, such as one for each alpha, under its labels."""
    if method not in METHODS:
        raise unknown_name_error("method", method, METHODS)
    instances, seed = as_whole_number(instances, "`instances`"), as_whole_number(seed, "`seed`", least=0)
    sample = (
        min(as_whole_number(sample, "`optimum_sample`", least=0), instances)
        if method == "best-response"
        else 0
    )
    stated = {label: one_item(mechanism, "f") for label, mechanism in label_mechanisms(mechanisms).items()}
    limits.require(instances * len(sources), limits.INSTANCES, "the number of instances")
    limits.require(len(stated), MAX_MECHANISMS, "the number of mechanisms")
    parameters = parameters | {
        "instances": instances,
        "seed": seed,
        "method": method,
        "optimum_sample": sample,
    }

    chunks = []
    targets = []
    variants = []
    prefix = _CHUNK_PREFIX[method]
    for v, (labels, source) in enumerate(sources):
        measures, optima, first = (
            np.zeros((instances, len(stated), 4)),
            np.zeros(sample),
            source.game(seed, 0),
        )
        variants.append(Variant(labels, source, measures, optima))
        _prepared(len(first.agents), basis_of(first), tuple(stated.values()))  # bad input fails here
        for index in range(sample):
            chunks.append(Chunk(f"{prefix}{v}-optimum-{index}", 1, partial(_optimum, source, seed, index)))
            targets.append(optima[index : index + 1])
        for start in range(0, instances, source.chunk):
            indices = range(start, min(start + source.chunk, instances))
            work = partial(_measure, source, seed, indices, tuple(stated.values()), method)
            chunks.append(Chunk(f"{prefix}{v}-{start}", len(indices), work))
            targets.append(measures[indices.start : indices.stop])

    checkpoint = None
    if how.checkpoint is not None:
        named = [(label, _plain(mechanism)) for label, mechanism in stated.items()]
        games = [_summary_of_games(source, seed, instances, tuple(stated.values())) for _, source in sources]
        checkpoint = Checkpoint(how.checkpoint, parameters | {"mechanisms": named}, games)
        if not checkpoint.knows_games:
            _adopt_old_checkpoint(checkpoint, chunks, method)
    for at, result in run_chunks(chunks, checkpoint, how):
        targets[at][...] = result
    return Study(parameters, stated, tuple(variants))


def _summary_of_games(source: Source, seed: int, instances: int, mechanisms: tuple[Any, ...]) -> list[Any]:
    """Return a hash of the first games' actions, then checksums of their values, bases and mechanisms.

    A function's name says too little about it. The floats are not hashed, because their last bits depend on
    the processor. A checksum can be compared within a tolerance.
    """
    count = 1
    if isinstance(source, Generated):
        count = min(source.chunk, instances)
    actions = hashlib.sha256()
    checksums = []
    for _, batch, welfare in source.parts(seed, range(count)):
        actions.update(_bytes_of_actions(batch.arrays))
        tables = _prepared(int(batch.agents[1]), welfare, mechanisms)
        checksums += [_checksum(batch.arrays.values), _checksum(tables.w)]
        for f, mechanism in zip(tables.fs, mechanisms, strict=True):
            if callable(mechanism):
                checksums.append(_checksum(f))
    return [actions.hexdigest()[:16], *checksums]


def _bytes_of_actions(game: GameArrays) -> bytes:
    indices = np.concatenate([game.first, game.last, game.slots, game.starts, game.members])
    return indices.astype("<i8").tobytes()


def _checksum(numbers: Array) -> float:
    """Return a weighted mean that tells order and sign apart. No term is negative, so nothing cancels."""
    weights = np.sqrt(np.arange(2, len(numbers) + 2))
    sizes = np.where(numbers < 0, -numbers / np.pi, numbers)
    return float(np.sum(weights / weights.sum() * sizes))


def _adopt_old_checkpoint(checkpoint: Checkpoint, chunks: Sequence[Chunk], method: str) -> None:
    """Refuse an earlier release's checkpoint if one of its chunks, run again, shows other games."""
    for chunk in chunks:
        stored = checkpoint.load(chunk.name.removeprefix(_CHUNK_PREFIX[method]))
        if stored is not None and stored.ndim == 3:  # the measures of games, and not an optimum
            break
    else:
        checkpoint.write_manifest()
        return

    repeated = chunk.work()
    if stored.shape != repeated.shape:
        raise checkpoint.other_games()
    agrees = np.isclose(stored, repeated, rtol=1e-9, atol=0, equal_nan=True)
    if method == "exhaustive":
        if not agrees.all():
            raise checkpoint.other_games()
        return

    _, same_total, _, same_guarantee = agrees.T  # ties can change the welfare and the rounds
    if not (same_total.all() and same_guarantee.all()):
        raise checkpoint.other_games()
    warnings.warn(
        f"{checkpoint.folder} is from an earlier release, whose best response broke some ties in another "
        "way; its games are run again",
        InputWarning,
        stacklevel=4,
    )
    checkpoint.write_manifest()


class _Tables(NamedTuple):
    w: Array
    fs: Array  # one row for each mechanism
    guarantees: list[float]
    floor: Array | None = None


def _prepared(agents: int, welfare: Any, mechanisms: tuple[Any, ...]) -> _Tables:
    if not isinstance(welfare, Game):
        return _for_basis(agents, welfare, mechanisms)
    compiled_game = [CompiledGame.of(welfare, None, mechanism) for mechanism in mechanisms]
    return _Tables(
        compiled_game[0].w,
        np.array([r.f for r in compiled_game]),
        [poa_for(r.problem) for r in compiled_game],
        compiled_game[0].table_offsets,
    )


@lru_cache(maxsize=256)
def _for_basis(agents: int, welfare: Any, mechanisms: tuple[Any, ...]) -> _Tables:
    problems = [basis_problem(agents, welfare, mechanism) for mechanism in mechanisms]
    fs = np.array([side_by_side(unit_mechanism(np.asarray(problem.f))) for problem in problems])
    return _Tables(side_by_side(problems[0].w), fs, list(map(poa_for, problems)))


def _measure(source: Source, seed: int, indices: range, mechanisms: tuple[Any, ...], method: str) -> Array:
    """By game and mechanism, the figures of `Variant.measures`."""
    measures = np.zeros((len(indices), len(mechanisms), 4))
    for where, batch, welfare in source.parts(seed, indices):
        w, fs, guarantees, floor = _prepared(int(batch.agents[1]), welfare, mechanisms)
        if method == "exhaustive":
            games = range(
                len(where) if isinstance(source, Generated) else 1
            )  # the others are all of one shape
            profiles = max(count_profiles(game_in_batch(batch, g)) for g in games)
            limits.require(
                profiles,
                limits.PROFILES,
                "the number of profiles to enumerate",
                'use `method="best-response"`',
            )
            found = enumerate_all(batch, w, fs, floor)
            reached, reference, rounds = found[:, 1:], found[:, :1], np.zeros(1)
        else:
            slots = np.diff(batch.arrays.slots[batch.agents]).tolist()
            starts = (
                np.random.default_rng(start_seed(seed, i)).random(k)
                for i, k in zip(where.tolist(), slots, strict=True)
            )
            reached, rounds = settle_all(batch, w, fs, np.concatenate(list(starts)), floor)
            reference = np.array(
                [[values.sum()] for values in np.split(batch.arrays.values, batch.resources[1:-1])]
            )
        measures[where - indices.start] = np.stack(
            np.broadcast_arrays(reached, reference, rounds, guarantees), -1
        )
    return measures


def _optimum(source: Source, seed: int, index: int) -> Array:
    return np.array([optimum(source.game(seed, index), solver="highs").welfare])
