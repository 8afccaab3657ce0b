"""The rows of the guarantee after one round of best responses (after Konda, Chandan, Grimsman and Marden).

A resource's *type* has a letter for each agent in turn: A if the agent takes it in the round, O if it holds
it at the optimum, B for both, and N for neither. So it has |A| *takers* and |O| *holders*. With s(i) the
takers before agent i, its row is

    w(|O|) - mu w(|A|) + the sum over i of lambda_i ([i takes it] - [i holds it]) f(s(i) + 1) <= 0.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from pyomo_poa.theory.number_types import Array

# A letter's position is twice whether the agent takes the resource, plus whether it holds it.
LETTERS = "NOAB"
_NEITHER, _HOLDS, _TAKES, _BOTH = range(len(LETTERS))


def all_types(n: int) -> Iterator[str]:
    """Yield the 4^n - 1 types of a resource that some agent uses."""
    for letters in product(LETTERS, repeat=n):
        if set(letters) != {"N"}:
            yield "".join(letters)


def single_agent_type(n: int, agent: int, letter: str) -> str:
    """Return the type of a resource that only this agent uses, in the way that the letter says."""
    return "N" * agent + letter + "N" * (n - 1 - agent)


def starting_types(n: int) -> list[str]:
    """Return the types from which row generation starts. They bound each lambda on both sides."""
    return [single_agent_type(n, agent, letter) for agent in range(n) for letter in "OA"]


def loads(resource_type: str) -> tuple[int, int]:
    """Return the numbers of takers and of holders, |A| and |O|."""
    both = resource_type.count("B")
    return resource_type.count("A") + both, resource_type.count("O") + both


def gains(resource_type: str, f: Array) -> Array:
    """Return, for each agent, what the resource adds to its utility as it plays, less that at the optimum."""
    positions = np.array([LETTERS.index(letter) for letter in resource_type])
    takes, holds = divmod(positions, 2)
    takers_before = np.cumsum(takes) - takes
    return (takes - holds) * f[takers_before]


class TightestTypes:
    """The tightest row for each |A| and |O| under one lambda, by a dynamic program in O(n^3).

    `left_sides[takers, holders]` is that row's left side, without its term in mu.
    """

    def __init__(self, w: Array, f: Array, lam: Array) -> None:
        # The greatest sum over the agents so far, for each number of takers and of holders among them.
        best_sums = np.zeros((1, 1), w.dtype)
        # For each agent, the position of its letter on the best way to each of those states.
        self._best_letters = []
        for agent in range(len(w)):
            gain = lam[agent] * f[: agent + 1, np.newaxis]  # by the number of takers before it
            sums_by_letter = np.full((len(LETTERS), agent + 2, agent + 2), -np.inf, w.dtype)
            sums_by_letter[_NEITHER, :-1, :-1] = best_sums
            sums_by_letter[_HOLDS, :-1, 1:] = best_sums - gain
            sums_by_letter[_TAKES, 1:, :-1] = best_sums + gain
            sums_by_letter[_BOTH, 1:, 1:] = best_sums
            best_sums = sums_by_letter.max(axis=0)
            self._best_letters.append(sums_by_letter.argmax(axis=0).astype(np.int8))

        zero = 0 * w[0]  # a fraction, if w holds fractions
        self.left_sides = best_sums + np.r_[zero, w]

    def type_at(self, takers: int, holders: int) -> str:
        """Return the type of the tightest row with these loads, by tracing back from the last agent."""
        letters = []
        for best_letters in reversed(self._best_letters):
            position = int(best_letters[takers, holders])
            letters.append(LETTERS[position])
            takes, holds = divmod(position, 2)
            takers -= takes
            holders -= holds
        return "".join(reversed(letters))

    def violated_types(self, w: Array, mu: float, tolerance: float) -> list[str]:
        """Return the most violated type of each |A|, and of each |O|, if it exceeds the tolerance.

        A violation is relative to mu w(|A|), or where there is no taker, to the least w.
        """
        welfare_by_takers = np.r_[0, w][:, np.newaxis]
        right_sides = mu * welfare_by_takers
        scales = np.where(welfare_by_takers > 0, right_sides, w.min())
        violations = (self.left_sides - right_sides) / scales

        worst_loads = set()
        for takers, holders in enumerate(violations.argmax(axis=1).tolist()):
            worst_loads.add((takers, holders))
        for holders, takers in enumerate(violations.argmax(axis=0).tolist()):
            worst_loads.add((takers, holders))
        return [
            self.type_at(takers, holders)
            for takers, holders in sorted(worst_loads)
            if violations[takers, holders] > tolerance
        ]
