"""The index set I_R and the one row that every program shares.

A triple (a, x, b) is a resource with `a` agents at the equilibrium only, `b` at the optimum only,
and `x` at both. With j = a + x and l = b + x, its row is

    sense * (w(l) - mu w(j) + lambda [a f(j) - b f(j+1)]) <= 0.

Welfare has sense +1 and minimises mu. Cost has sense -1 and maximises it. The PoA is 1 / mu.
For epsilon-equilibria, the factor of f(j) is a + tilt * j, where `Behaviour.tilt` gives the tilt.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyomo_poa.theory.number_types import Number

Triple = tuple[int, int, int]
Row = tuple[int, int, int, int]  # the basis k, counted from 1, then a, x, b


class Terms(NamedTuple):
    optimum: Number  # w(l)
    equilibrium: Number  # w(j)
    deviation: Number  # a f(j) - b f(j+1)


def terms(
    w: Callable[[int], Number], f: Callable[[int], Number], a: int, x: int, b: int, tilt: Number = 0
) -> Terms:
    """Return the three terms of a row. `w` and `f` are asked only for loads in 1..n."""
    j = a + x
    l = b + x
    optimum = equilibrium = deviation = 0
    if l > 0:
        optimum = w(l)
    if j > 0:
        equilibrium = w(j)
        deviation = (a + tilt * j) * f(j)
    if b > 0:
        deviation = deviation - b * f(j + 1)
    return Terms(optimum, equilibrium, deviation)


def triple(n: int, j: int, l: int) -> Triple:
    """Return the triple with the loads j and l and the least overlap."""
    x = max(0, j + l - n)
    return j - x, x, l - x


def index_set(n: int) -> Iterator[Triple]:
    """Yield the 2 n^2 + 1 triples of I_R: for each pair of loads, the least and the greatest overlap."""
    for j in range(n + 1):
        for l in range(n + 1):
            if j == 0 and l == 0:
                continue
            least_x = max(0, j + l - n)
            yield j - least_x, least_x, l - least_x
            greatest_x = min(j, l)
            if greatest_x != least_x:
                yield j - greatest_x, greatest_x, l - greatest_x


def reduced_set(n: int) -> Iterator[Triple]:
    """Yield the n (n + 1) / 2 triples that suffice under the conditions of Theorem 2."""
    for j in range(1, n + 1):
        for l in range(1, j + 1):
            yield triple(n, j, l)
