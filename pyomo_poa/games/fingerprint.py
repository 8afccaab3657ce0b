"""A short record by which a result names its game.

It does not depend on the order of the agents, actions or resources, or on the processor. Names and actions
are hashed in whole numbers. Values and bases can differ in their last bit from one processor to another,
so they are not hashed: the record holds a weighted mean of their logarithms, which is compared with a
tolerance. With logarithms, a small value counts as much as a large one.

Saved results hold this record, so the way in which it is computed must never change.
"""

import math
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pyomo_poa.games.arrays import GameArrays
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.hashing import logarithms, scramble, weighted_mean
from pyomo_poa.theory.number_types import Array

_ABSOLUTE_TOLERANCE = 1e-12  # of a mean of logarithms, and so relative for the numbers themselves
_RELATIVE_TOLERANCE = 1e-14  # for the rounding of very large logarithms


def fingerprint(compiled_game: CompiledGame) -> dict[str, Any]:
    """Return the record of a game under its bases. Mechanisms, tolls and actions' names are left out."""
    game = compiled_game.game
    resource_hashes = _hash_names(game.resources)
    agent_hashes = _hash_agents(game.arrays, _hash_names(game.agents), resource_hashes)
    structure = int(resource_hashes.sum(dtype=np.uint64)) + int(agent_hashes.sum(dtype=np.uint64))

    mean_by_resource = compiled_game.tables.facts.mean_logarithm[compiled_game.basis_of]
    return {
        "actions": f"{structure:x}",
        "values": float(weighted_mean(logarithms(game.arrays.values), resource_hashes)),
        "bases": float(weighted_mean(mean_by_resource, resource_hashes)),
    }


def first_difference(saved: Mapping[str, Any], compiled_game: CompiledGame) -> str | None:
    """Return in what a game differs from the one that has the saved record, or None if it is that game."""
    actual = fingerprint(compiled_game)
    if saved["actions"] != actual["actions"]:
        return "agents, resources or actions"
    for key in ("values", "bases"):
        if not math.isclose(
            saved[key], actual[key], rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE
        ):
            return key
    return None


def _hash_names(names: Iterable[object]) -> Array:
    """Return a hash of each name as text, since a JSON file turns a name that is a number into text."""
    checksums = [zlib.crc32(str(name).encode(errors="surrogatepass")) for name in names]
    return scramble(np.array(checksums, np.uint32))


def _hash_agents(arrays: GameArrays, name_hashes: Array, resource_hashes: Array) -> Array:
    """Return a hash of each agent's name, options and number of picks. Sums make the order irrelevant."""
    option_sums = _sum_spans(resource_hashes[arrays.members], arrays.starts[:-1], arrays.starts[1:])
    option_hashes = _without_repeats(scramble(option_sums), arrays)
    agent_sums = _sum_spans(option_hashes, arrays.first, arrays.last)
    picks = np.diff(arrays.slots).astype(np.uint32)
    return scramble(name_hashes + scramble(agent_sums + picks))


def _without_repeats(option_hashes: Array, arrays: GameArrays) -> Array:
    """Return each agent's hashes in sorted order, with 0 for a repeat, which reading a saved game drops."""
    starts_a_list = np.zeros(len(option_hashes) + 1, np.uint64)
    starts_a_list[arrays.first] = 1
    list_of_option = np.cumsum(starts_a_list[:-1])
    # With the list's number in the upper 32 bits, one sort orders the hashes within every list.
    keys = np.sort((list_of_option << np.uint64(32)) | option_hashes)
    hashes = keys.astype(np.uint32)
    repeats_previous = keys[1:] == keys[:-1]
    hashes[1:][repeats_previous] = 0
    return hashes


def _sum_spans(hashes: Array, starts: Array, ends: Array) -> Array:
    """Return the sum of each hashes[start:end], modulo 2^32."""
    running_sums = np.zeros(len(hashes) + 1, np.uint32)
    np.cumsum(hashes, dtype=np.uint32, out=running_sums[1:])
    return running_sums[ends] - running_sums[starts]
