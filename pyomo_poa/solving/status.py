"""How a solver ended. Imports no Pyomo."""

from enum import Enum


class Status(str, Enum):
    """How a solver ended. Each member equals its text, as in `status == "optimal"`.

    "feasible" means that it stopped with a solution, but did not show that solution to be optimal.
    """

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


def may_have_solution(status: Status) -> bool:
    """Return whether a run that ended like this can have left a solution."""
    return status is Status.OPTIMAL or status.stopped
