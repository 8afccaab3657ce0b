"""The concave envelope of each resource's basis, which is all that the LP relaxation sees of it."""

import numpy as np

from pyomo_poa.games.arrays import offsets
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import compiled_if_worthwhile
from pyomo_poa.games.search.price_space import has_concave_basis
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array


def concave_envelopes(compiled_game: CompiledGame) -> tuple[Array, Array]:
    """Return a table of envelopes by load, and for each resource the place of its load 0 in that table.

    A concave basis is its own envelope. That of any other depends on the greatest load that can be reached.
    """
    w = compiled_game.w
    envelope_offsets = compiled_game.table_offsets.astype(np.int64)
    needs_envelope = ~has_concave_basis(compiled_game)
    if not needs_envelope.any():
        return w, envelope_offsets

    spans = np.column_stack([envelope_offsets, compiled_game.max_loads])[needs_envelope]
    distinct_spans, span_of_resource = np.unique(spans, axis=0, return_inverse=True)
    envelopes = [w[offset : offset + max_load + 1].copy() for offset, max_load in distinct_spans]
    places = offsets([len(envelope) for envelope in envelopes])
    raise_to_envelope = compiled_if_worthwhile(_raise_to_envelope, places[-1])
    for envelope in envelopes:
        raise_to_envelope(envelope, np.zeros(len(envelope), np.int64))

    envelope_offsets[needs_envelope] = len(w) + places[span_of_resource.ravel()]
    return np.concatenate([w, *envelopes]), envelope_offsets


@kernel
def _raise_to_envelope(heights: Array, corners: Array) -> None:
    """Replace the heights at 0, 1, 2, ... by their upper hull. `corners` is scratch of the same length."""
    last_corner = 0
    corners[0] = 0
    for t in range(1, len(heights)):
        while last_corner > 0:
            before = corners[last_corner - 1]
            if _slope(heights, before, corners[last_corner]) > _slope(heights, before, t):
                break
            last_corner -= 1
        last_corner += 1
        corners[last_corner] = t

    for corner in range(last_corner):
        left = corners[corner]
        right = corners[corner + 1]
        for t in range(left + 1, right):
            heights[t] = heights[left] + (t - left) * _slope(heights, left, right)


@kernel
def _slope(heights: Array, left: int, right: int) -> float:
    return (heights[right] - heights[left]) / (right - left)
