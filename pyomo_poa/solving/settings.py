"""What a user asks of a solver, and what a solver answers. Imports no Pyomo."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.support import display
from pyomo_poa.support.frozen import Frozen
from pyomo_poa.support.messages import located
from pyomo_poa.theory.numbers import Array, as_number

SolverOptions = Mapping[str, str | float | bool] | None


class Status(str, Enum):
    """How a solver ended. Each member equals its text, as in `status == "optimal"`."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"  # stopped with a solution, short of a proof
    TIME_LIMIT = "time_limit"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"
    FAILED = "failed"

    @property
    def stopped(self) -> bool:
        """Whether a limit ended the run."""
        return self in (Status.FEASIBLE, Status.TIME_LIMIT)

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class SolverSettings:
    solver: str = "auto"
    options: SolverOptions = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.solver, str) or not self.solver:
            raise InputError(f"`solver` must be a name, not {self.solver!r}")
        if self.time_limit is not None:
            with located("`time_limit`"):
                if as_number(self.time_limit) <= 0:
                    raise InputError(f"it must be a positive number of seconds, not {self.time_limit}")
        if self.native and self.options:
            raise InputError("the native solver takes no `solver_options`")

    @property
    def auto(self) -> bool:
        return self.solver.lower() == "auto"

    @property
    def native(self) -> bool:
        return self.solver.lower() in ("native", "poa_native")


@dataclass(frozen=True, eq=False, repr=False)
class SolverRun(Frozen, display.Displayable):
    """What a solver said, before any check."""

    solver: str
    status: Status
    raw_status: str
    objective: float | None  # for a linear program, mu = 1 / PoA; None if no solution came back
    bound: float | None = None  # the dual bound of a MIP
    rows: int = 0
    rounds: int = 1  # of row generation
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    mechanism: Array | None = None  # the solver's own vector, in units of w(1)
    notes: tuple[str, ...] = ()

    def _brief(self) -> dict[str, Any]:
        return {"objective": self.objective, "status": self.status.value, "solver": repr(self.solver)}

    def _page(self) -> display.Page:
        head = {
            "objective": self.objective and f"{self.objective:.12g}",
            "bound": self.bound and f"{self.bound:.12g}",
            "status": self.status,
            "solver": self.solver,
        }
        return display.page(display.facts(head), notes=self.notes)
