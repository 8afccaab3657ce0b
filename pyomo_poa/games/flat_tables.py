"""Bases and payoffs in the form in which the search loops look them up.

The rows lie end to end in one line. Each runs from the load 0 to one more than its resources can reach,
since the loops work out what one more agent would get. The loads 0 and n + 1 hold 0.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.arrays import offsets
from pyomo_poa.games.hashing import mean_logarithms
from pyomo_poa.native.methods import EVALUATION, solve_certified
from pyomo_poa.theory.mechanisms import marginal_contribution
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem


class BasisFacts(NamedTuple):
    """By row, what is kept of all the loads 1..n, within reach or not."""

    greatest_w: Array
    last_w: Array  # at the load n
    greatest_f: Array  # in size
    first_zero: Array  # the first load at which the basis is 0, or 0 if there is none
    mean_logarithm: Array  # of the basis, for the fingerprint


class FlatTables(NamedTuple):
    """A game's rows in the user's own units, in which a cost is positive."""

    row_starts: Array  # the place of each row's load 0, and then the length of the tables
    w: Array
    f: Array  # the marginal contribution, if the game was compiled without payoffs
    t: Array | None
    tolls: Array | None
    facts: BasisFacts
    block_poas: list[float]  # of each block with no zero in a basis, if they were asked for

    def rows_of(self, table: Array) -> list[Array]:
        """Return each row of a table, from the load 0 to the last that can be reached."""
        return [row[:-1] for row in np.split(table, self.row_starts[1:-1])]

    def at_load_one(self, table: Array) -> Array:
        """Return the value of each row at the load 1."""
        return table[self.row_starts[:-1] + 1]


def tabulate(blocks: Iterable[Problem], reach_by_row: Array, n: int, *, with_poas: bool) -> FlatTables:
    """Return the flat tables of a Problem that comes in blocks. Only one block is held at a time."""
    lengths = _aligned_lengths(reach_by_row + 2, n)
    pieces: dict[str, list[Array]] = {}
    facts = []
    block_poas = []
    first_row = 0
    for block in blocks:
        f = block.f
        if f is None:
            f = marginal_contribution(block.w)
        block_lengths = lengths[first_row : first_row + block.bases]
        for name, table in {"w": block.w, "f": f, "t": block.t, "tolls": block.tolls}.items():
            if table is not None:
                pieces.setdefault(name, []).append(_cut_and_flatten(table, block_lengths))
        facts.append(_facts_of(block.w, f))
        if with_poas and block.w.all():
            block_poas.append(float(solve_certified(EVALUATION, block).certificate.poa))
        first_row += block.bases

    tables = {name: np.concatenate(parts) for name, parts in pieces.items()}
    return FlatTables(
        row_starts=offsets(lengths).astype(np.int32),
        w=tables["w"],
        f=tables["f"],
        t=tables.get("t"),
        tolls=tables.get("tolls"),
        facts=BasisFacts(*map(np.concatenate, zip(*facts, strict=True))),
        block_poas=block_poas,
    )


def _aligned_lengths(lengths: Array, n: int) -> Array:
    """Lengthen rows so that none crosses a multiple of n + 2: enumeration reads w in such stretches."""
    stretch = n + 2
    aligned = lengths.tolist()
    room = stretch
    for row, length in enumerate(aligned):
        if length > room:
            aligned[row - 1] += room
            room = stretch
        room -= length
    aligned[-1] += room
    return np.array(aligned)


def _cut_and_flatten(table: Array, lengths: Array) -> Array:
    """Return the rows of a table by load in one line, each from the load 0 and with its own length."""
    width = int(lengths.max())
    kept = table[:, : width - 1]
    padded = np.zeros((len(table), width))
    padded[:, 1 : 1 + kept.shape[1]] = kept
    return padded[np.arange(width) < lengths[:, np.newaxis]]


def _facts_of(w: Array, f: Array) -> BasisFacts:
    first_zero = np.zeros(len(w), np.int64)
    if not w.all():
        is_zero = w == 0
        first_zero = np.where(is_zero.any(axis=1), is_zero.argmax(axis=1) + 1, 0)
    return BasisFacts(
        greatest_w=w.max(axis=1),
        last_w=w[:, -1].copy(),  # a view would keep the block alive
        greatest_f=np.abs(f).max(axis=1),
        first_zero=first_zero,
        mean_logarithm=mean_logarithms(w),
    )


def pad_and_flatten(table: Array) -> Array:
    """Return the rows of a table by load in one line, each with all the loads 0..n + 1."""
    row_count, n = table.shape
    return _cut_and_flatten(table, lengths=np.full(row_count, n + 2))


def normalise_mechanism(f: Array) -> Array:
    """Return the same preferences at a scale that cannot overflow or vanish: the largest |f(1)| is 1."""
    return f / mechanism_scale(f[:, 0], greatest_size=float(np.abs(f).max()))


def mechanism_scale(at_load_one: Array, greatest_size: float) -> float:
    """Return what `normalise_mechanism` divides by. Raise if the greatest |f(j)| would then overflow."""
    scale = float(np.abs(at_load_one).max())
    if scale == 0:
        scale = greatest_size
    if scale == 0:
        scale = 1.0
    if not np.isfinite(greatest_size / scale):
        raise InputError("the mechanism spans more than the range of floating point")
    return scale
