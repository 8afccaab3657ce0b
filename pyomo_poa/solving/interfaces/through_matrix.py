"""What our own interfaces to HiGHS, SCIP and Gurobi share.

Pyomo's interfaces to these three redirect the output of the whole process, hang in two threads, and absorb
Ctrl-C. So a linear model goes to them as a Matrix.
"""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Interface, Reply, Request
from pyomo_poa.solving.matrix import Matrix
from pyomo_poa.solving.suffixes import imported_suffixes
from pyomo_poa.support.threads import interruptibly


class MatrixInterface(Interface):
    """A solver that runs in this process, in a thread that Ctrl-C can stop."""

    def __init__(self, instance: Model) -> None:
        self.instance = instance
        self.matrix = Matrix(instance)
        self._is_first_solve = True

    @staticmethod
    def check_options(options: Mapping[str, Any]) -> None:
        """Raise an InputError for an option that the solver would ignore. Most refuse one themselves."""

    def solve(self, request: Request) -> Reply:
        if not self._is_first_solve:
            self.matrix.update()
        self._is_first_solve = False
        self.prepare(request)
        try:
            interruptibly(self.run, self.stop)
        except KeyboardInterrupt:
            with suppress(Exception):
                self.reply()  # loads the best solution so far
            raise
        return self.reply()

    @abstractmethod
    def prepare(self, request: Request) -> None:
        """Hand the matrix, the options, the time limit and any warm start to the solver."""

    @abstractmethod
    def run(self) -> None:
        """Run the solver. This is called in a thread of its own."""

    @abstractmethod
    def stop(self) -> None:
        """Ask a run in another thread to end."""

    @abstractmethod
    def reply(self) -> Reply:
        """Load any solution with its duals, and return how the run ended."""

    def load(self, values: Sequence[float]) -> None:
        """Give each variable the value of its column."""
        for variable, value in zip(self.matrix.variables, values, strict=True):
            variable.set_value(value, skip_validation=True)

    def load_duals(
        self, *, get_duals: Callable[[], Sequence[float]], get_reduced_costs: Callable[[], Sequence[float]]
    ) -> None:
        """Fill the suffixes `dual` and `rc`. Their values are fetched only if the instance has them."""
        for suffix in imported_suffixes(self.instance):
            if suffix.local_name == "dual":
                suffix.update(zip(self.matrix.constraints, get_duals(), strict=True))
            elif suffix.local_name == "rc":
                suffix.update(zip(self.matrix.variables, get_reduced_costs(), strict=True))
