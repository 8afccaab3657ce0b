"""What a user asks of a solver. Imports no Pyomo."""

from collections.abc import Mapping
from dataclasses import dataclass

from pyomo_poa.errors import InputError
from pyomo_poa.support.messages import located
from pyomo_poa.theory.user_numbers import as_number

SolverOptions = Mapping[str, str | float | bool] | None


@dataclass(frozen=True)
class SolverSettings:
    """The arguments `solver`, `solver_options` and `time_limit` of a public function, validated."""

    solver: str = "auto"
    options: SolverOptions = None
    time_limit: float | None = None  # in seconds

    def __post_init__(self) -> None:
        if not isinstance(self.solver, str) or not self.solver:
            raise InputError(f"`solver` must be a name, not {self.solver!r}")
        if self.time_limit is not None:
            with located("`time_limit`"):
                if as_number(self.time_limit) <= 0:
                    raise InputError(f"it must be a positive number of seconds, not {self.time_limit}")
        if self.is_native and self.options:
            raise InputError("the native solver takes no `solver_options`")

    @property
    def is_auto(self) -> bool:
        """Whether the choice of the solver is left to us."""
        return self.solver.lower() == "auto"

    @property
    def is_native(self) -> bool:
        """Whether our own solver is asked for."""
        return self.solver.lower() in ("native", "poa_native")
