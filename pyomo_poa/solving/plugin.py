"""`SolverFactory("poa_native")`. Pyomo's start-up imports this, so the work is imported late."""

from typing import Any

from pyomo.opt import OptSolver, SolverFactory, SolverResults


@SolverFactory.register("poa_native", doc="The native solver of pyomo_poa, for its own unaltered models")
class NativeSolver(OptSolver):
    """Solves an instance of our linear programs by the recurrence, and loads its variables."""

    def __init__(self, **keywords: Any) -> None:
        keywords["type"] = "poa_native"
        super().__init__(**keywords)

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return (1,)

    def solve(self, instance: Any, **keywords: Any) -> SolverResults:
        """Solve the instance. Of Pyomo's usual keywords, only `load_solutions` has an effect."""
        from pyomo_poa.solving.native_solution import solve_natively

        return solve_natively(instance, load=keywords.get("load_solutions", True))
