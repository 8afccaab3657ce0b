"""The index set I_R and the one row that every program shares.

A triple (a, x, b) is a resource with `a` agents at the equilibrium only, `b` at the optimum only,
and `x` at both. With j = a + x and l = b + x, its row is

    sense * (w(l) - mu w(j) + lambda [a f(j) - b f(j+1)]) <= 0.

Welfare has sense +1 and minimises mu. Cost has sense -1 and maximises it. The PoA is 1 / mu.
For epsilon-equilibria, a is tilted to a + tilt * j.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

Triple = tuple[int, int, int]
Row = tuple[int, int, int, int]  # the basis k, counted from 1, then a, x, b


class Terms(NamedTuple):
    optimum: Any  # w(l)
    equilibrium: Any  # w(j)
    deviation: Any  # a f(j) - b f(j+1)


def terms(w: Any, f: Any, a: int, x: int, b: int, tilt: Any = 0) -> Terms:
    """The three terms of a row. `w` and `f` map a load in 1..n to a number."""
    j, l = a + x, b + x
    deviation = ((a + tilt * j) * f(j) if j else 0) - (b * f(j + 1) if b else 0)
    return Terms(w(l) if l else 0, w(j) if j else 0, deviation)


def triple(n: int, j: int, l: int) -> Triple:
    """The triple with loads j and l and the least overlap."""
    x = max(0, j + l - n)
    return j - x, x, l - x


def index_set(n: int) -> Iterator[Triple]:
    """The 2 n^2 + 1 triples of I_R: for each pair of loads, the least and the greatest overlap."""
    for j in range(n + 1):
        for l in range(0 if j else 1, n + 1):
            least, x = triple(n, j, l), min(j, l)
            yield least
            if x != least[1]:
                yield j - x, x, l - x


def reduced_set(n: int) -> Iterator[Triple]:
    """The n (n + 1) / 2 triples that suffice under the conditions of Theorem 2."""
    return (triple(n, j, l) for j in range(1, n + 1) for l in range(1, j + 1))
