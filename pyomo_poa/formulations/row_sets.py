"""The rows that a lazy instance starts with, and the search for those that it lacks. Imports no Pyomo."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from pyomo_poa.formulations.origin import ComponentIndex, LinearOrigin
from pyomo_poa.games.builders.worst_case import one_round_game, tight_game
from pyomo_poa.games.game import Game
from pyomo_poa.native.envelope import envelopes_of
from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.certificate import Certificate, Solution
from pyomo_poa.theory.number_types import Array, as_floats
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.rows import triple

RowIndices = Iterator[ComponentIndex]
ViolatedRowSearch = Callable[[Array, float], RowIndices]  # takes a solver's `Variables.utilities` and mu

_VIOLATION_TOLERANCE = 1e-9  # relative to mu


class RowSet(Protocol):
    """The rows of a program that can be generated, each known by its index in the Constraint `row`."""

    def initial(self, origin: LinearOrigin) -> RowIndices:
        """Yield enough rows to keep the program bounded."""

    def binding(self, origin: LinearOrigin, solution: Solution) -> RowIndices:
        """Yield the rows that bind in the native solution."""

    def violated_row_search(self, origin: LinearOrigin) -> ViolatedRowSearch:
        """Return a function that finds rows that a solver's values violate, if there are any."""

    def worst_game(self, problem: Problem, certificate: Certificate) -> Game:
        """Return the game that the certificate's weights on these rows describe."""


class Triples(RowSet):
    """One row for each basis and each triple of I_R."""

    def initial(self, origin: LinearOrigin) -> RowIndices:
        """Yield enough rows to bound each f(j) on both sides."""
        n = origin.normalised.n
        for k, envelope in enumerate(envelopes_of(origin.normalised), start=1):
            yield self._row_index(origin, k, a=0, x=0, b=envelope.steepest_load())
            for j in range(1, n + 1):
                yield self._row_index(origin, k, a=j, x=0, b=0)
                yield self._row_index(origin, k, a=0, x=j, b=min(1, n - j))

    def binding(self, origin: LinearOrigin, solution: Solution) -> RowIndices:
        """Yield the rows of the certificate, and those that set a designed f."""
        for k, a, x, b in solution.certificate.theta:
            yield self._row_index(origin, k, a, x, b)
        for k, (a_by_load, b_by_load) in enumerate(solution.binding_rows, start=1):
            for j in range(1, origin.normalised.n + 1):
                a = int(a_by_load[j])
                yield self._row_index(origin, k, a=a, x=j - a, b=int(b_by_load[j]))

    def violated_row_search(self, origin: LinearOrigin) -> ViolatedRowSearch:
        """Return a function that finds the most violated row of each basis and load."""
        envelopes = envelopes_of(origin.normalised)

        def violated_rows(utilities: Array, mu: float) -> RowIndices:
            for k, (envelope, f) in enumerate(zip(envelopes, as_floats(utilities), strict=True), start=1):
                if envelope.shortfall(f) > _VIOLATION_TOLERANCE:
                    yield self._row_index(origin, k, a=0, x=0, b=envelope.steepest_load())

                tightest = envelope.tightest_rows(f)
                is_violated = tightest.required_mu > envelope.sense * mu + _VIOLATION_TOLERANCE * mu
                for position in np.flatnonzero(is_violated).tolist():
                    j = position + 1
                    a = int(tightest.a[position])
                    yield self._row_index(origin, k, a=a, x=j - a, b=int(tightest.b[position]))

        return violated_rows

    def worst_game(self, problem: Problem, certificate: Certificate) -> Game:
        return tight_game(problem, certificate.theta)

    def _row_index(self, origin: LinearOrigin, k: int, a: int, x: int, b: int) -> ComponentIndex:
        return origin.index_for(k, a, x, b)


class ReducedTriples(Triples):
    """The rows of Theorem 2, each of which stands for the rows that it implies."""

    def _row_index(self, origin: LinearOrigin, k: int, a: int, x: int, b: int) -> ComponentIndex:
        """Return the index of the row that implies this one: the nearest with 1 <= l <= j."""
        j = max(a + x, 1)
        l = min(max(b + x, 1), j)
        return origin.index_for(k, *triple(origin.normalised.n, j, l))


class ResourceTypes(RowSet):
    """One row for each type of a resource in one round."""

    def initial(self, origin: LinearOrigin) -> RowIndices:
        yield from one_round_rows.starting_types(origin.normalised.n)

    def binding(self, origin: LinearOrigin, solution: Solution) -> RowIndices:
        for (resource_type,) in solution.certificate.theta:
            yield resource_type

    def violated_row_search(self, origin: LinearOrigin) -> ViolatedRowSearch:
        w = origin.normalised.welfare
        f = origin.normalised.mechanism

        def violated_rows(lam: Array, mu: float) -> RowIndices:
            rows = one_round_rows.TightestTypes(w, f, lam)
            return iter(rows.violated_types(w, mu, _VIOLATION_TOLERANCE))

        return violated_rows

    def worst_game(self, problem: Problem, certificate: Certificate) -> Game:
        if certificate.degenerate:  # its one row is a triple
            return tight_game(problem, certificate.theta)
        return one_round_game(problem, certificate.theta)
