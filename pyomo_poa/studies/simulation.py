"""Many random games under several mechanisms, each of which sees the same games."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from pyomo_poa import limits
from pyomo_poa.analysis.concrete import guarantee, optimum
from pyomo_poa.errors import InputError, unknown
from pyomo_poa.games.batch import part, search_all, settle_all
from pyomo_poa.games.enumeration import MECHANISMS
from pyomo_poa.games.game import Game, count_profiles
from pyomo_poa.games.rules import game_problem, padded, unit_mechanism
from pyomo_poa.studies.outcome import Study, Variant
from pyomo_poa.studies.runner import Chunk, Execution, run_chunks
from pyomo_poa.studies.sources import Generated, Source, hashable, start_seed
from pyomo_poa.theory import mechanisms as known
from pyomo_poa.theory.numbers import Array, whole

METHODS = ("exhaustive", "best-response")
Mechanisms = Sequence[str] | Mapping[str, Any]


def study(
    generator: Callable[[np.random.Generator], Game],
    instances: int,
    *,
    welfare: Any = None,
    mechanisms: Mechanisms = known.STANDARD,
    method: str = "exhaustive",
    seed: int = 0,
    optimum_sample: int = 0,
    **execution: Any,
) -> Study:
    """Run a study on your own games. `generator(rng)` returns one Game, drawing only from `rng`.

    "exhaustive" gives the worst equilibrium over the optimum. "best-response" gives the welfare that it
    reaches over the total value of the resources, and over the optimum for the first `optimum_sample` games.
    `execution` is any of `workers`, `scheduler`, `executor`, `checkpoint` and `progress`.
    """
    name = {
        "study": getattr(generator, "__qualname__", type(generator).__name__),
        "welfare": hashable(welfare),
    }
    sources: list[Any] = [({}, Generated(generator, welfare))]
    return simulate(
        name, sources, instances, mechanisms, method, seed, optimum_sample, Execution(**execution)
    )


def labelled(mechanisms: Mechanisms) -> dict[str, Any]:
    """Each mechanism under its label: its full name, or the key that the user gave it."""
    if not isinstance(mechanisms, Mapping):
        listed = [mechanisms] if isinstance(mechanisms, str) else mechanisms
        mechanisms = {
            known.name_of(m) or (m if isinstance(m, str) else f"mechanism {k}"): m
            for k, m in enumerate(listed, 1)
        }
    if not mechanisms:
        raise InputError("give at least one mechanism")
    return {str(label): mechanism for label, mechanism in mechanisms.items()}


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
        raise unknown("method", method, METHODS)
    instances, seed = whole(instances, "the number of instances"), whole(seed, "the seed", least=0)
    sample = min(whole(sample, "the optimum sample", least=0), instances) if method == "best-response" else 0
    stated = {label: hashable(mechanism) for label, mechanism in labelled(mechanisms).items()}
    limits.require(instances * len(sources), limits.INSTANCES, "the number of instances")
    limits.require(len(stated), MECHANISMS, "the number of mechanisms")
    parameters = parameters | {
        "instances": instances,
        "seed": seed,
        "method": method,
        "optimum_sample": sample,
    }

    variants = [Variant.empty(labels, source, instances, len(stated), sample) for labels, source in sources]
    chunks, targets, fingerprint = [], [], hashlib.sha256()
    for v, variant in enumerate(variants):
        source, first = variant.source, variant.source.game(seed, 0)
        _prepared(len(first.agents), hashable(first.welfare), tuple(stated.values()))  # bad input fails here
        fingerprint.update(b"".join(array.astype(float).tobytes() for array in first.arrays))
        for index in range(sample):
            chunks.append(Chunk(f"{v}-optimum-{index}", 1, partial(_optimum, source, seed, index)))
            targets.append(variant.optima[index : index + 1])
        for start in range(0, instances, source.chunk):
            indices = range(start, min(start + source.chunk, instances))
            work = partial(_measure, source, seed, indices, tuple(stated.values()), method)
            chunks.append(Chunk(f"{v}-{start}", len(indices), work))
            targets.append(variant.measures[indices.start : indices.stop])
    identity = parameters | {"mechanisms": list(stated.items()), "first game": fingerprint.hexdigest()[:16]}
    for at, result in run_chunks(chunks, identity, how):
        targets[at][...] = result
    return Study(parameters, stated, tuple(variants))


@lru_cache(maxsize=256)
def _prepared(agents: int, welfare: Any, mechanisms: tuple[Any, ...]) -> tuple[Array, Array, list[float]]:
    problems = [game_problem(agents, welfare, mechanism) for mechanism in mechanisms]
    fs = np.array([unit_mechanism(problem.mechanism) for problem in problems])
    return padded(problems[0].welfare), padded(fs), [guarantee(problem) for problem in problems]


def _measure(source: Source, seed: int, indices: range, mechanisms: tuple[Any, ...], method: str) -> Array:
    """By game and mechanism, the figures of `Variant.measures`."""
    measures = np.zeros((len(indices), len(mechanisms), 4))
    for where, batch, welfare in source.parts(seed, indices):
        w, fs, guarantees = _prepared(int(batch.agents[1]), welfare, mechanisms)
        if method == "exhaustive":
            games = range(
                len(where) if isinstance(source, Generated) else 1
            )  # the others are all of one shape
            profiles = max(count_profiles(part(batch, g)) for g in games)
            limits.require(
                profiles, limits.PROFILES, "the number of profiles to enumerate", "use best response"
            )
            found = search_all(batch, w, fs)
            reached, reference, rounds = found[:, 1:], found[:, :1], np.zeros(1)
        else:
            slots = np.diff(batch.arrays.slots[batch.agents]).tolist()
            starts = (
                np.random.default_rng(start_seed(seed, i)).random(k)
                for i, k in zip(where.tolist(), slots, strict=True)
            )
            reached, rounds = settle_all(batch, w, fs, np.concatenate(list(starts)))
            reference = np.array(
                [[values.sum()] for values in np.split(batch.arrays.values, batch.resources[1:-1])]
            )
        measures[where - indices.start] = np.stack(
            np.broadcast_arrays(reached, reference, rounds, guarantees), -1
        )
    return measures


def _optimum(source: Source, seed: int, index: int) -> Array:
    return np.array([optimum(source.game(seed, index)).welfare])
