"""The rows of the guarantee after one round of best responses (after Konda, Chandan, Grimsman and Marden).

A resource's *type* has a letter for each agent in turn: A if the agent takes it in the round, O if it has
it at the optimum, B for both, and N for neither. With s(i) the takers before agent i, its row is

    w(|O|) - mu w(|A|) + the sum over i of lambda_i ([i takes it] - [i has it]) f(s(i) + 1) <= 0.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from pyomo_poa.theory.numbers import Array

LETTERS = "NOAB"  # by position: twice whether the agent takes it, plus whether it has it at the optimum


def all_types(n: int) -> Iterator[str]:
    return ("".join(letters) for letters in product(LETTERS, repeat=n) if set(letters) != {"N"})


def loads(kind: str) -> tuple[int, int]:
    """|A| and |O|."""
    return kind.count("A") + kind.count("B"), kind.count("O") + kind.count("B")


def gains(kind: str, f: Array) -> Array:
    """For each agent, what the resource adds to its utility as it plays, less that at its optimal action."""
    takes, has = divmod(np.array([LETTERS.index(letter) for letter in kind]), 2)
    return (takes - has) * f[np.cumsum(takes) - takes]


def single(n: int, agent: int, letter: str) -> str:
    return "N" * agent + letter + "N" * (n - 1 - agent)


class Rows:
    """The greatest left side, less its term in mu, for each |A| and |O|: a dynamic program in O(n^3)."""

    def __init__(self, w: Array, f: Array, lam: Array) -> None:
        n = len(w)
        best, self._letters = np.zeros((1, 1), w.dtype), []
        for i in range(n):
            gain, options = lam[i] * f[: i + 1, None], np.full((4, i + 2, i + 2), -np.inf, w.dtype)
            options[0, :-1, :-1], options[1, :-1, 1:] = best, best - gain
            options[2, 1:, :-1], options[3, 1:, 1:] = best + gain, best
            best = options.max(0)
            self._letters.append(options.argmax(0).astype(np.int8))
        self.values = best + np.r_[0 * w[0], w]

    def type_at(self, takers: int, holders: int) -> str:
        kind = []
        for letters in reversed(self._letters):
            letter = int(letters[takers, holders])
            takers, holders = takers - letter // 2, holders - letter % 2
            kind.append(LETTERS[letter])
        return "".join(reversed(kind))

    def broken(self, w: Array, mu: float, tolerance: float) -> list[str]:
        """The most violated type of each |A|, and of each |O|, relative to mu w(|A|)."""
        heights = np.r_[0, w][:, None]
        excess = (self.values - mu * heights) / np.where(heights > 0, mu * heights, w.min())
        pairs = {
            *enumerate(excess.argmax(1).tolist()),
            *((s, l) for l, s in enumerate(excess.argmax(0).tolist())),
        }
        return [self.type_at(*pair) for pair in sorted(pairs) if excess[pair] > tolerance]
