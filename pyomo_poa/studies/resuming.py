"""Opening a study's checkpoint, and making sure that its chunks are of the very same games."""

import hashlib
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyomo_poa.errors import InputWarning
from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.studies.checkpoint import Checkpoint
from pyomo_poa.studies.measuring import payoff_tables
from pyomo_poa.studies.plan import BY_BEST_RESPONSE, EXHAUSTIVE, Plan
from pyomo_poa.studies.result import Measure
from pyomo_poa.studies.runner import Chunk
from pyomo_poa.studies.sources import Source
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.number_types import Array

# Earlier releases let the last bit break some ties of best response. Their chunks have no such prefix, and so
# are never mixed with ours. The figures of an exhaustive study do not depend on how ties are broken.
CHUNK_PREFIX_BY_METHOD = {EXHAUSTIVE: "", BY_BEST_RESPONSE: "ties2-"}

_HASH_DIGITS = 16
_REPEAT_TOLERANCE = 1e-9  # relative, between an old chunk and its repetition, perhaps on another processor
_USERS_CALL = 5  # as a warning's stack level: above this module's two functions, `simulate` and the study


def open_checkpoint(
    folder: PathLike,
    *,
    parameters: dict[str, Any],
    sources: Sequence[Source],
    plan: Plan,
    chunks: Sequence[Chunk],
) -> Checkpoint:
    """Return the checkpoint in this folder, which may be new. Raise if it belongs to another study."""
    mechanisms = [(label, name_if_function(mechanism)) for label, mechanism in plan.mechanisms.items()]
    summaries = [_summary_of_games(source, plan) for source in sources]
    checkpoint = Checkpoint(folder, parameters | {"mechanisms": mechanisms}, summaries)
    if not checkpoint.knows_games:
        _adopt_old_checkpoint(checkpoint, chunks, plan)
    return checkpoint


def name_if_function(parameter: object) -> object:
    """Return a parameter as JSON can hold it: a function goes by its name."""
    if callable(parameter):
        return getattr(parameter, "__qualname__", type(parameter).__name__)
    return parameter


def _summary_of_games(source: Source, plan: Plan) -> list[str | float]:
    """Return a hash of the first games' actions, then checksums of their values, bases and mechanisms.

    A function's name says too little about it. The floats are not hashed, because their last bits depend on
    the processor. A checksum can be compared within a tolerance.
    """
    first_games = range(min(source.identifying_games, plan.instances))
    hash_of_actions = hashlib.sha256()
    checksums = []
    for games in source.batches(plan.seed, first_games):
        hash_of_actions.update(_bytes_of_actions(games.batch.arrays))
        tables = payoff_tables(games.agent_count, games.basis, plan)
        checksums.append(_checksum(games.batch.arrays.values))
        checksums.append(_checksum(tables.w))
        for f, mechanism in zip(tables.fs, plan.mechanisms.values(), strict=True):
            if callable(mechanism):  # any other stands in the manifest itself
                checksums.append(_checksum(f))
    return [hash_of_actions.hexdigest()[:_HASH_DIGITS], *checksums]


def _bytes_of_actions(arrays: GameArrays) -> bytes:
    """Return the agents' options as bytes that are the same on every processor."""
    indices = np.concatenate([arrays.first, arrays.last, arrays.slots, arrays.starts, arrays.members])
    return indices.astype("<i8").tobytes()


def _checksum(numbers: Array) -> float:
    """Return a weighted mean that tells order and sign apart. No term is negative, so nothing cancels."""
    weights = np.sqrt(np.arange(2, len(numbers) + 2))
    sizes = np.where(numbers < 0, -numbers / np.pi, numbers)
    return float(np.sum(weights / weights.sum() * sizes))


def _adopt_old_checkpoint(checkpoint: Checkpoint, chunks: Sequence[Chunk], plan: Plan) -> None:
    """Refuse an earlier release's checkpoint if one of its chunks, run again, shows other games."""
    old_chunk = _first_old_chunk(checkpoint, chunks, plan)
    if old_chunk is None:
        checkpoint.write_manifest()
        return

    chunk, stored_measures = old_chunk
    if not _are_of_same_games(stored_measures, chunk.work(), plan):
        raise checkpoint.other_games_error()
    if not plan.is_exhaustive:
        warnings.warn(
            f"{checkpoint.folder} is from an earlier release, whose best response broke some ties in another "
            "way; its games are run again",
            InputWarning,
            stacklevel=_USERS_CALL,
        )
        checkpoint.write_manifest()


def _first_old_chunk(
    checkpoint: Checkpoint, chunks: Sequence[Chunk], plan: Plan
) -> tuple[Chunk, Array] | None:
    """Return the first chunk of games that an earlier release finished, and the measures that it stored."""
    for chunk in chunks:
        old_name = chunk.name.removeprefix(CHUNK_PREFIX_BY_METHOD[plan.method])
        stored = checkpoint.load(old_name)
        if stored is not None and stored.ndim == 3:  # the measures of games, and not an optimum
            return chunk, stored
    return None


def _are_of_same_games(stored_measures: Array, repeated_measures: Array, plan: Plan) -> bool:
    if stored_measures.shape != repeated_measures.shape:
        return False
    agrees = np.isclose(stored_measures, repeated_measures, rtol=_REPEAT_TOLERANCE, atol=0, equal_nan=True)
    if not plan.is_exhaustive:  # ties can change the welfare and the rounds
        agrees = agrees[:, :, [Measure.REFERENCE, Measure.GUARANTEE]]
    return bool(agrees.all())
