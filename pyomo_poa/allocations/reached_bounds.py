"""The best bounds that a game's MIP and its relaxation have reached so far.

A solver's last reply may hold a weaker bound than it once had: after a cut it starts again, and a child
process that is killed gives no reply at all.
"""

from collections.abc import Callable

from pyomo_poa.allocations.mip_bounds import from_model_units, rounded_to_step, widened_bound
from pyomo_poa.formulations.origin import GameOrigin
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.theory.number_types import Array


class ReachedBounds:
    """Keeps the bound that duals prove apart from the one that a solver reports, which may be wrong.

    As in mip_bounds.py, a dual bound is a welfare times the program's direction, so lower is tighter.
    """

    def __init__(
        self,
        program: AllocationProgram,
        compiled_game: CompiledGame,
        on_change: Callable[["ReachedBounds"], None] | None = None,
    ) -> None:
        self._program = program
        self._compiled_game = compiled_game
        self._on_change = on_change
        self._proved_dual_bound: float | None = None
        self._reported_dual_bound: float | None = None

    @property
    def proved(self) -> float | None:
        """The tightest bound on the welfare that duals have proved."""
        if self._proved_dual_bound is None:
            return None
        return self._as_welfare(self._proved_dual_bound)

    def tightest_reported(self, bound: float, choice: Array) -> float:
        """Return this bound on the welfare, or a tighter reported one that the choice does not refute."""
        direction = self._program.direction
        if self._reported_dual_bound is None:
            return bound
        primal_bound = direction * total_welfare(self._compiled_game, choice)
        if not primal_bound <= self._reported_dual_bound < direction * bound:
            return bound
        return self._as_welfare(self._reported_dual_bound)

    def keep_proved(self, origin: GameOrigin, objective_bound: float) -> None:
        """Keep a bound on a model's objective that duals prove."""
        dual_bound = from_model_units(self._program, origin, objective_bound)
        dual_bound += TIE * abs(dual_bound)  # for the rounding of the model's coefficients, and of a welfare
        if _is_tighter(origin, dual_bound, than=self._proved_dual_bound):
            self._proved_dual_bound = dual_bound
            self._tell_of_change()

    def keep_reported(self, origin: GameOrigin, objective_bound: float) -> None:
        """Keep a solver's bound on a model's objective, widened by its tolerance."""
        dual_bound = widened_bound(self._program, origin, objective_bound)
        if _is_tighter(origin, dual_bound, than=self._reported_dual_bound):
            self._reported_dual_bound = dual_bound
            self._tell_of_change()

    def _as_welfare(self, dual_bound: float) -> float:
        return self._program.direction * rounded_to_step(self._compiled_game, dual_bound)

    def _tell_of_change(self) -> None:
        if self._on_change is not None:
            self._on_change(self)


def _is_tighter(origin: GameOrigin, dual_bound: float, *, than: float | None) -> bool:
    """Return whether a model's bound holds for the game, and beats another.

    The model caps each resource's term. Only a bound below the cap shows that no term was cut short.
    """
    if abs(dual_bound) >= origin.cap:
        return False
    return than is None or dual_bound < than
