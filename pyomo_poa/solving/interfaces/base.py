"""What all interfaces share.

Pyomo's own interfaces to HiGHS, SCIP and Gurobi redirect the output of the whole process, hang in two
threads, and absorb Ctrl-C. So a linear model goes to these three as a Matrix.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pyomo.environ as pyo

from pyomo_poa.errors import SolverError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.matrix import Matrix
from pyomo_poa.solving.settings import Status
from pyomo_poa.support.threads import interruptibly


class SolverRefusal(SolverError):
    """The solver does not take this model at all, so there is no point in trying again."""


class Request(NamedTuple):
    options: Mapping[str, Any]
    seconds: float | None  # that are left
    start: bool = False  # whether the loaded values are a solution for a MIP to start from


class Reply(NamedTuple):
    status: Status
    raw_status: str
    loaded: bool = False  # whether a solution came back
    bound: float | None = None  # of a MIP


class Interface(ABC):
    """One solver on one instance. Between solves, the instance may gain constraints or another objective."""

    @abstractmethod
    def solve(self, request: Request) -> Reply:
        """Solve, load any solution, and fill the suffixes that the solver has values for."""


class MatrixInterface(Interface):
    def __init__(self, instance: Model) -> None:
        self.instance, self.matrix, self._current = instance, Matrix(instance), True

    def solve(self, request: Request) -> Reply:
        if not self._current:
            self.matrix.update()
        self._current = False
        self.prepare(request)
        try:
            interruptibly(self.run, self.stop)
        except KeyboardInterrupt:
            with suppress(Exception):
                self.reply()  # loads the best solution so far
            raise
        return self.reply()

    @abstractmethod
    def prepare(self, request: Request) -> None: ...

    @abstractmethod
    def run(self) -> None:
        """Called in a thread of its own."""

    @abstractmethod
    def stop(self) -> None:
        """Ask a run in another thread to end."""

    @abstractmethod
    def reply(self) -> Reply: ...

    def load(self, values: Sequence[float]) -> None:
        for variable, value in zip(self.matrix.variables, values, strict=True):
            variable.set_value(value, skip_validation=True)

    def load_duals(self, duals: Callable[[], Any], reduced_costs: Callable[[], Any]) -> None:
        for suffix in imported_suffixes(self.instance):
            if suffix.local_name == "dual":
                suffix.update(zip(self.matrix.constraints, duals(), strict=True))
            elif suffix.local_name == "rc":
                suffix.update(zip(self.matrix.variables, reduced_costs(), strict=True))


def imported_suffixes(instance: Model) -> list[Any]:
    """Return the active suffixes, in any block, that a solver is asked to fill."""
    suffixes = instance.component_objects(pyo.Suffix, active=True)
    return [suffix for suffix in suffixes if suffix.import_enabled()]
