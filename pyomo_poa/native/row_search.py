"""Kernels that find the tightest row of one load j in O(log n), without listing the rows.

They see W = sense * w and F = sense * lambda * f, up to a common scale. So for welfare and costs alike, a
row reads

    W(l) + a F(j) - b F(j+1) <= mu W(j).

In the code, F(j) is `F_j` and F(j+1) is `F_next`. For a fixed j the rows fall into four families, each over
a prefix or a suffix of l:

    disjoint    x = 0            a = j      b = l      l in 0..n-j
    full        a + x + b = n    a = n - l  b = n - j  l in n-j..n
    subset      b = 0            a = j - l             l in 0..j
    superset    a = 0                       b = l - j  l in j..n

Within a family, the left side is W(l) less a multiple of l, so the tightest row is a point of a hull.
"""

from typing import NamedTuple

import numpy as np

from pyomo_poa.native.arithmetic import Arithmetic, Buffer
from pyomo_poa.native.prefix_hulls import PrefixHulls, build_prefix_hulls, find_maximiser, find_tangent_point
from pyomo_poa.support.kernels import kernel
from pyomo_poa.theory.number_types import Array, Number


class BasisHulls(NamedTuple):
    """The points (l, W(l)) of one basis, and the upper hulls of their prefixes and suffixes."""

    W: Buffer  # for the loads 0..n
    prefixes: PrefixHulls
    suffixes: PrefixHulls  # of the loads 0..n-1, mirrored: its point i is the load n - 1 - i


def build_basis_hulls(W: Array, arithmetic: Arithmetic) -> BasisHulls:
    """Return the hulls of W(0..n). The suffixes leave out l = n, where a full row has a = 0."""
    prefixes = build_prefix_hulls(W, arithmetic)
    suffixes = build_prefix_hulls(np.flip(W[:-1]), arithmetic)
    return BasisHulls(W=prefixes.height, prefixes=prefixes, suffixes=suffixes)


@kernel
def find_suffix_maximiser(hulls: BasisHulls, start: int, gradient: Number) -> int:
    """Return the l in start..n with the greatest W(l) - gradient * l."""
    W = hulls.W
    n = len(W) - 1
    if start == n:
        return n
    l = n - 1 - find_maximiser(hulls.suffixes, n - 1 - start, -gradient)
    if W[n] - W[l] > gradient * (n - l):
        return n
    return l


@kernel
def find_tightest_row(hulls: BasisHulls, j: int, F_j: Number, F_next: Number) -> tuple[Number, int, int]:
    """Return the greatest left side W(l) + a F(j) - b F(j+1) of the rows of j, and that row's a and b."""
    W = hulls.W
    n = len(W) - 1
    if F_j >= F_next:
        # The rows with the least overlap x are the tighter ones: disjoint and full.
        prefix_l = find_maximiser(hulls.prefixes, n - j, F_next)
        prefix_a = j
        prefix_b = prefix_l
        suffix_l = find_suffix_maximiser(hulls, n - j, F_j)
        suffix_a = n - suffix_l
        suffix_b = n - j
    else:
        # Those with the greatest overlap are: subset and superset.
        prefix_l = find_maximiser(hulls.prefixes, j, F_j)
        prefix_a = j - prefix_l
        prefix_b = 0
        suffix_l = find_suffix_maximiser(hulls, j, F_next)
        suffix_a = 0
        suffix_b = suffix_l - j

    prefix_side = W[prefix_l] + prefix_a * F_j - prefix_b * F_next
    suffix_side = W[suffix_l] + suffix_a * F_j - suffix_b * F_next
    if suffix_side > prefix_side:
        return suffix_side, suffix_a, suffix_b
    return prefix_side, prefix_a, prefix_b


@kernel
def find_greatest_F(hulls: BasisHulls, j: int, mu: Number, F_next: Number) -> tuple[Number, int, int]:
    """Return the greatest F(j) that the rows of j with a > 0 allow, and the a and b of the row that binds.

    This is one step of the recurrence: the least [mu W(j) - W(l) + b F(j+1)] / a.
    """
    W = hulls.W
    n = len(W) - 1
    right_side = mu * W[j]

    # The disjoint rows.
    a = j
    b = find_maximiser(hulls.prefixes, n - j, F_next)
    F_j = (right_side - W[b] + b * F_next) / a

    # The full rows. Among the mirrored points, a is the distance from -1.
    full_right_side = right_side + (n - j) * F_next
    full_a = 1 + find_tangent_point(hulls.suffixes, j - 1, -1, full_right_side)
    full_limit = (full_right_side - W[n - full_a]) / full_a
    if full_limit < F_j:
        F_j = full_limit
        a = full_a
        b = n - j

    # The subset rows, which are tighter than those only where F rises.
    if F_j < F_next:
        l = find_tangent_point(hulls.prefixes, j - 1, j, right_side)
        subset_limit = (right_side - W[l]) / (j - l)
        if subset_limit <= F_j:
            F_j = subset_limit
            a = j - l
            b = 0
    return F_j, a, b
