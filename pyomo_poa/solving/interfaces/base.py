"""What all interfaces share: a request goes in, and a reply comes back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pyomo_poa.errors import SolverError
from pyomo_poa.solving.status import Status

_SOLVERS_INFINITY = 1e20  # from here on, a number stands for infinity


class SolverRefusal(SolverError):
    """The solver does not take this model at all, so there is no point in trying again."""


class Request(NamedTuple):
    """What one call of a solver is asked to do."""

    options: Mapping[str, Any]
    time_limit: float | None  # the time limit
    warm_start: bool = False  # whether the loaded values are a warm start for a MIP
    on_bound: Callable[[float], None] | None = None  # gets a MIP's dual bound as it runs, if the solver tells


class Reply(NamedTuple):
    """How one call of a solver ended."""

    status: Status
    raw_status: str  # in the solver's own words
    loaded: bool = False  # whether a solution came back
    bound: float | None = None  # the dual bound of a MIP


class Interface(ABC):
    """One solver on one instance. Between solves, the instance may gain constraints or another objective."""

    @abstractmethod
    def solve(self, request: Request) -> Reply:
        """Solve, load any solution, and fill the suffixes that the solver has values for."""


def finite_bound(bound: object) -> float | None:
    """Return a solver's bound, or None if it is missing or the solver's stand-in for infinity."""
    if isinstance(bound, int | float) and abs(bound) < _SOLVERS_INFINITY:
        return float(bound)
    return None


def pass_on_bound(bound: object, on_bound: Callable[[float], None]) -> None:
    """Pass a running solver's dual bound on, unless it has none yet."""
    finite = finite_bound(bound)
    if finite is not None:
        on_bound(finite)
