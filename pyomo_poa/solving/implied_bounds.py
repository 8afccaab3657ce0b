"""The bounds that a model's linear rows imply for its variables, found by bound tightening."""

import math
from dataclasses import dataclass

from pyomo.core.base.component import ComponentData
from pyomo.core.base.var import VarData

from pyomo_poa.solving.matrix import bound_or

_PASSES = 10  # over all rows; each carries a bound at least one row further
_ROUNDING = 1e-15  # relative, of a sum of terms


@dataclass(frozen=True)
class Term:
    coefficient: float
    variable: VarData


@dataclass(frozen=True, eq=False)
class LinearRow:
    """The linear terms of a constraint or an objective, whose sum lies between `lower` and `upper`."""

    component: ComponentData
    terms: list[Term]
    lower: float
    upper: float


class ImpliedBounds:
    """Bounds that hold at every point that meets the rows. They need not be the tightest."""

    def __init__(self, rows: list[LinearRow]) -> None:
        self._lower: dict[int, float] = {}  # by the id of a variable, which has no hash
        self._upper: dict[int, float] = {}
        for row in rows:
            for term in row.terms:
                lower, upper = term.variable.bounds
                self._lower[id(term.variable)] = bound_or(lower, default=-math.inf)
                self._upper[id(term.variable)] = bound_or(upper, default=math.inf)

        for _ in range(_PASSES):
            before = (dict(self._lower), dict(self._upper))
            for row in rows:
                self._tighten(row.terms, sign=1, limit=row.upper)
                self._tighten(row.terms, sign=-1, limit=-row.lower)
            if before == (self._lower, self._upper):
                break

    def largest_size(self, variable: VarData) -> float:
        """Return the largest absolute value that the variable can take."""
        return max(abs(self._lower[id(variable)]), abs(self._upper[id(variable)]))

    def least_value(self, term: Term, sign: int) -> float:
        """Return the least value that the term, times the sign, can take."""
        coefficient = sign * term.coefficient
        if coefficient > 0:
            return coefficient * self._lower[id(term.variable)]
        return coefficient * self._upper[id(term.variable)]

    def _tighten(self, terms: list[Term], *, sign: int, limit: float) -> None:
        """Bound each variable by what `sign * sum(terms) <= limit` leaves, with the others at their least."""
        if limit == math.inf:
            return
        least_values = [self.least_value(term, sign) for term in terms]
        finite_values = [value for value in least_values if math.isfinite(value)]
        unbounded_terms = len(terms) - len(finite_values)
        slack = limit - sum(finite_values) + _ROUNDING * sum(map(abs, finite_values))

        for term, least_value in zip(terms, least_values, strict=True):
            if unbounded_terms == 0:
                self._limit(term, sign=sign, limit=slack + least_value)
            elif unbounded_terms == 1 and not math.isfinite(least_value):
                self._limit(term, sign=sign, limit=slack)

    def _limit(self, term: Term, *, sign: int, limit: float) -> None:
        """Record that `sign * term <= limit`."""
        key = id(term.variable)
        coefficient = sign * term.coefficient
        if coefficient > 0:
            self._upper[key] = min(self._upper[key], limit / coefficient)
        else:
            self._lower[key] = max(self._lower[key], limit / coefficient)
