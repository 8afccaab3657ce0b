"""What a solver answered. Imports no Pyomo."""

from dataclasses import dataclass
from typing import Any

from pyomo_poa.solving.status import Status
from pyomo_poa.support import display
from pyomo_poa.support.frozen import Frozen
from pyomo_poa.theory.number_types import Array


@dataclass(frozen=True, eq=False, repr=False)
class SolverRun(Frozen, display.Displayable):
    """What a solver reported: its status, objective and bound. Its optimality is not checked here."""

    solver: str
    status: Status
    raw_status: str  # in the solver's own words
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
        facts = {
            "objective": _to_twelve_digits(self.objective),
            "bound": _to_twelve_digits(self.bound),
            "status": self.status,
            "solver": self.solver,
        }
        return display.page(display.facts(facts), notes=self.notes)


def _to_twelve_digits(number: float | None) -> str | float | None:
    """Return a number as text. Zero and None stay as they are."""
    if not number:
        return number
    return f"{number:.12g}"
