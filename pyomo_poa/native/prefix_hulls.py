"""The upper hulls of all prefixes of the points (l, height[l]), in O(n) memory.

The hulls are paths in one tree: that of the prefix 0..l leads from l to 0 along `parent`. Skew-binary
`jump` pointers search such a path in O(log n), and a search near the previous answer takes O(1). Every test
compares slopes, which keep their relative accuracy where differences of row values would not.
"""

from typing import NamedTuple

from pyomo_poa.native.arithmetic import Arithmetic, Buffer
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array, Number

# The positions in `last_answers`.
_LAST_MAXIMISER = 0
_LAST_TANGENT = 1
# From one load to the next, an answer mostly moves by a point or two. So a search first tries to start this
# far beyond its previous answer.
_LOOK_AHEAD = 2


class PrefixHulls(NamedTuple):
    """The tree of the hulls. All but the last buffer have an entry for each point l."""

    height: Buffer
    parent: Buffer  # the point before l on the hull of 0..l
    slope: Buffer  # of the edge from the parent to l; it rises towards the root
    jump: Buffer  # an ancestor of l, often a distant one
    dropped_by: Buffer  # the end of the first prefix whose hull no longer holds l
    last_answers: Buffer  # of the two kinds of search


def build_prefix_hulls(heights: Array, arithmetic: Arithmetic) -> PrefixHulls:
    """Return the hulls of all prefixes of these points, in O(n)."""
    hulls = PrefixHulls(
        height=arithmetic.to_buffer(heights),
        parent=arithmetic.new_integers(),
        slope=arithmetic.new_numbers(),
        jump=arithmetic.new_integers(),
        dropped_by=arithmetic.new_integers(),
        last_answers=arithmetic.new_integers(),
    )
    arithmetic.run(_fill_tree, hulls=hulls, depth=arithmetic.new_integers())
    return hulls


@kernel
def _fill_tree(hulls: PrefixHulls, depth: Buffer) -> None:
    """Add the points from left to right, as in a Graham scan. `depth` is scratch."""
    height = hulls.height
    parent = hulls.parent
    slope = hulls.slope
    jump = hulls.jump
    dropped_by = hulls.dropped_by
    point_count = len(height)
    for l in range(1, point_count):
        # Drop the points that lie on or below the new edge.
        previous = l - 1
        edge_slope = height[l] - height[previous]
        while previous > 0 and slope[previous] <= edge_slope:
            dropped_by[previous] = l
            previous = parent[previous]
            edge_slope = (height[l] - height[previous]) / (l - previous)

        parent[l] = previous
        slope[l] = edge_slope
        depth[l] = depth[previous] + 1
        dropped_by[l] = point_count

        # Two jumps of equal length in a row merge into one, which keeps every search logarithmic.
        after_one_jump = jump[previous]
        after_two_jumps = jump[after_one_jump]
        if depth[previous] - depth[after_one_jump] == depth[after_one_jump] - depth[after_two_jumps]:
            jump[l] = after_two_jumps
        else:
            jump[l] = previous


@kernel
def find_maximiser(hulls: PrefixHulls, end: int, gradient: Number) -> int:
    """Return the l in 0..end with the greatest height[l] - gradient * l.

    It is the first point, on the way from `end` to 0, whose edge is at least as steep as the gradient.
    """
    slope = hulls.slope
    last_answers = hulls.last_answers

    l = end
    guess = last_answers[_LAST_MAXIMISER] + _LOOK_AHEAD
    if guess < end < hulls.dropped_by[guess] and slope[guess] < gradient:
        l = guess  # which is on this hull, and still to the right of the answer

    while l > 0 and slope[l] < gradient:
        ancestor = hulls.jump[l]
        if ancestor > 0 and slope[ancestor] < gradient:
            l = ancestor
        else:
            l = hulls.parent[l]
    last_answers[_LAST_MAXIMISER] = l
    return l


@kernel
def find_tangent_point(hulls: PrefixHulls, end: int, x: int, y: Number) -> int:
    """Return the l in 0..end with the least (y - height[l]) / |x - l|, for an x outside 0..end.

    The tangent from (x, y) touches the hull there. The search is that of `find_maximiser`, with the slope
    from each point to (x, y) in place of one gradient.
    """
    height = hulls.height
    slope = hulls.slope
    last_answers = hulls.last_answers

    l = end
    guess = last_answers[_LAST_TANGENT] + _LOOK_AHEAD
    if guess < end < hulls.dropped_by[guess] and slope[guess] < (y - height[guess]) / (x - guess):
        l = guess

    while l > 0 and slope[l] < (y - height[l]) / (x - l):
        ancestor = hulls.jump[l]
        if ancestor > 0 and slope[ancestor] < (y - height[ancestor]) / (x - ancestor):
            l = ancestor
        else:
            l = hulls.parent[l]
    last_answers[_LAST_TANGENT] = l
    return l
