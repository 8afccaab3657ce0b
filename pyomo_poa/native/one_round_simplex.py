"""The program for one round in fractions: a revised simplex method that generates its columns.

It solves the dual of the program in the rows, which is the search for the worst game:

    maximise the sum of theta w(|O|) over the types,
    where the sum of theta w(|A|) is 1, and no agent regrets its choice.

The prices of these n + 1 constraints are mu and the agents' lambdas. So a type is worth adding exactly if
they violate its row.
"""

from fractions import Fraction

import numpy as np

from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.certificate import Certificate
from pyomo_poa.theory.number_types import Array, as_fractions

_SLACK = ""  # stands for a slack among the types; like the type of no agent, it has no welfare


def solve_by_simplex(w: Array, f: Array) -> Certificate:
    """Return the exact guarantee after one round, with its proof."""
    welfare_by_load = np.r_[Fraction(0), w]
    tableau = _Tableau(welfare_by_load)
    while True:
        mu, *lam = tableau.prices()
        if min(lam) < 0:
            agent = lam.index(min(lam))
            tableau.pivot(_SLACK, column=tableau.inverse[:, 1 + agent])
            continue

        rows = one_round_rows.TightestTypes(w, f, np.array(lam))
        violations = rows.left_sides - mu * welfare_by_load[:, np.newaxis]
        if violations.max() <= 0:
            return Certificate(claim="mechanism", lam=tuple(lam), mu=mu, theta=tableau.theta(), attained=mu)

        takers, holders = np.unravel_index(violations.argmax(), violations.shape)
        entering_type = rows.type_at(int(takers), int(holders))
        coefficients = np.r_[welfare_by_load[takers], -one_round_rows.gains(entering_type, f)]
        tableau.pivot(entering_type, column=tableau.inverse @ coefficients)


class _Tableau:
    """The basic variables. Each has a line, which holds its value and then its row of the inverse."""

    def __init__(self, welfare_by_load: Array) -> None:
        """Start from the game of one resource, which the first agent takes and also has at the optimum."""
        n = len(welfare_by_load) - 1
        self._welfare_by_load = welfare_by_load
        self._basic_types = [one_round_rows.single_agent_type(n, 0, "B")] + [_SLACK] * n
        self._lines = as_fractions(np.eye(n + 1, n + 2, k=1))
        self._lines[0, :2] = 1 / welfare_by_load[1]

    @property
    def inverse(self) -> Array:
        """The inverse of the matrix of the basic columns."""
        return self._lines[:, 1:]

    def prices(self) -> Array:
        """Return mu, followed by the lambda of each agent."""
        objective = []
        for resource_type in self._basic_types:
            _, holders = one_round_rows.loads(resource_type)
            objective.append(self._welfare_by_load[holders])
        return np.array(objective) @ self.inverse

    def theta(self) -> dict[tuple[str], Fraction]:
        """Return the weights that are not 0, with the keys of a certificate."""
        theta = {}
        for resource_type, value in zip(self._basic_types, self._lines[:, 0], strict=True):
            if resource_type != _SLACK and value != 0:
                theta[(resource_type,)] = value
        return theta

    def pivot(self, entering_type: str, column: Array) -> None:
        """Make a variable basic. `column` is its column, times the inverse."""
        # The ratio test compares whole lines, which is the lexicographic rule. So the method cannot cycle.
        candidates = np.flatnonzero(column > 0)
        leaving = min(candidates, key=lambda line: list(self._lines[line] / column[line]))
        pivot_line = self._lines[leaving] / column[leaving]
        self._lines = self._lines - np.outer(column, pivot_line)
        self._lines[leaving] = pivot_line
        self._basic_types[leaving] = entering_type
