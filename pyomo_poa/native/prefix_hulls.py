"""The upper hulls of all prefixes of the points (l, height[l]), in O(n) memory.

The hull of the prefix 0..l is the path from l to 0 along `parent`. Skew-binary `jump` pointers
search such a path in O(log n), and a search near the previous answer takes O(1). Every test compares
slopes, which keep their relative accuracy where differences of row values would not.
"""

from typing import Any, NamedTuple

from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.numbers import Number


class Hull(NamedTuple):
    height: Any
    slope: Any  # of the edge from the parent; it rises towards the root
    parent: Any
    jump: Any
    dropped: Any  # the first prefix whose hull no longer holds this point
    recent: Any  # the previous answers of `support` and of `tangent`


@kernel
def link(hull: Hull, depth: Any) -> None:
    """Fill in the slopes and pointers. `depth` is scratch."""
    height, slope, parent, jump, dropped, _ = hull
    for l in range(1, len(height)):
        up = l - 1
        edge = height[l] - height[up]
        while up > 0 and slope[up] <= edge:
            dropped[up], up = l, parent[up]
            edge = (height[l] - height[up]) / (l - up)
        slope[l], parent[l], depth[l], dropped[l] = edge, up, depth[up] + 1, len(height)
        far = jump[up]
        jump[l] = jump[far] if depth[up] - depth[far] == depth[far] - depth[jump[far]] else up


@kernel
def support(hull: Hull, end: int, gradient: Number) -> int:
    """The l in 0..end with the greatest height[l] - gradient * l."""
    _, slope, parent, jump, dropped, recent = hull
    near = recent[0] + 2
    l = near if near < end < dropped[near] and slope[near] < gradient else end
    while l > 0 and slope[l] < gradient:
        far = jump[l]
        l = far if far > 0 and slope[far] < gradient else parent[l]
    recent[0] = l
    return l


@kernel
def tangent(hull: Hull, end: int, x: int, y: Number) -> int:
    """The l in 0..end with the least (y - height[l]) / |x - l|, for an x outside 0..end."""
    height, slope, parent, jump, dropped, recent = hull
    near = recent[1] + 2
    l = near if near < end < dropped[near] and slope[near] < (y - height[near]) / (x - near) else end
    while l > 0 and slope[l] < (y - height[l]) / (x - l):
        far = jump[l]
        l = far if far > 0 and slope[far] < (y - height[far]) / (x - far) else parent[l]
    recent[1] = l
    return l
