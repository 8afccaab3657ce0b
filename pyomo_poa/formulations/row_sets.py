"""The rows that a lazy instance starts with, and the search for those that it lacks. Imports no Pyomo."""

from collections.abc import Callable, Iterator
from typing import Any, Protocol

import numpy as np

from pyomo_poa.formulations.origin import LinearOrigin
from pyomo_poa.games.builders.worst_case import one_round_game, tight_game
from pyomo_poa.games.game import Game
from pyomo_poa.native.evaluation import envelopes_of
from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.numbers import Array, as_floats
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import triple

Search = Callable[[Array, float], Iterator[Any]]  # from `utilities` and mu, to the indices of broken rows

VIOLATION = 1e-9  # relative to mu


class RowSet(Protocol):
    def first(self, origin: LinearOrigin) -> Iterator[Any]: ...

    def binding(self, origin: LinearOrigin, solved: Solution) -> Iterator[Any]: ...

    def search(self, origin: LinearOrigin) -> Search: ...

    def worst_game(self, problem: Problem, certificate: Certificate) -> Game: ...


class Triples:
    """One row for each basis and each triple of I_R."""

    def key(self, origin: LinearOrigin, k: int, a: int, x: int, b: int) -> Any:
        return origin.key(k, a, x, b)

    def first(self, origin: LinearOrigin) -> Iterator[Any]:
        """Enough to bound each f(j) on both sides."""
        n = origin.normal.n
        for k, envelope in enumerate(envelopes_of(origin.normal), 1):
            yield self.key(origin, k, 0, 0, envelope.steepest())
            for j in range(1, n + 1):
                yield self.key(origin, k, j, 0, 0)
                yield self.key(origin, k, 0, j, min(1, n - j))

    def binding(self, origin: LinearOrigin, solved: Solution) -> Iterator[Any]:
        """Those of the proof, and those that set a designed f."""
        yield from (self.key(origin, *row) for row in solved.certificate.theta)
        for k, (a, b) in enumerate(solved.caps, 1):
            for j in range(1, origin.normal.n + 1):
                yield self.key(origin, k, int(a[j]), j - int(a[j]), int(b[j]))

    def search(self, origin: LinearOrigin) -> Search:
        """It finds the most violated row of each basis and load."""
        envelopes = envelopes_of(origin.normal)

        def broken(utilities: Array, mu: float) -> Iterator[Any]:
            for k, (envelope, f) in enumerate(zip(envelopes, as_floats(utilities), strict=True), 1):
                if envelope.shortfall(f) > VIOLATION:
                    yield self.key(origin, k, 0, 0, envelope.steepest())
                required_mu, a, b = envelope.tightest(f)
                for at in np.flatnonzero(required_mu > envelope.sense * mu + VIOLATION * mu).tolist():
                    yield self.key(origin, k, int(a[at]), at + 1 - int(a[at]), int(b[at]))

        return broken

    def worst_game(self, problem: Problem, certificate: Certificate) -> Game:
        """Return the game that the certificate's weights on these rows describe."""
        return tight_game(problem, certificate.theta)


class ReducedTriples(Triples):
    """Those of Theorem 2, each of which stands for the rows that it implies."""

    def key(self, origin: LinearOrigin, k: int, a: int, x: int, b: int) -> Any:
        j = max(a + x, 1)
        return origin.key(k, *triple(origin.normal.n, j, min(max(b + x, 1), j)))


class Types:
    """One row for each type of a resource in one round."""

    def first(self, origin: LinearOrigin) -> Iterator[Any]:
        n = origin.normal.n
        return (one_round_rows.single(n, agent, letter) for agent in range(n) for letter in "OA")

    def binding(self, origin: LinearOrigin, solved: Solution) -> Iterator[Any]:
        return (kind for (kind,) in solved.certificate.theta)

    def search(self, origin: LinearOrigin) -> Search:
        w, f = origin.normal.welfare, origin.normal.mechanism
        return lambda lam, mu: iter(one_round_rows.Rows(w, f, lam).broken(w, mu, VIOLATION))

    def worst_game(self, problem: Problem, certificate: Certificate) -> Game:
        """Return the game that the certificate's weights on these rows describe."""
        if certificate.degenerate:  # its one row is a triple
            return tight_game(problem, certificate.theta)
        return one_round_game(problem, certificate.theta)
