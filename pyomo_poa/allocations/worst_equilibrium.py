"""Finding the worst equilibrium of a game by a MIP. Under a time limit, a search and the relaxation help."""

import numpy as np

from pyomo_poa.allocations.mip_bounds import trivial_bound
from pyomo_poa.allocations.result_text import NEAR_TIES_ADVICE
from pyomo_poa.allocations.timed_mips import MipAnswer, require_mip_solver, solve_mip, solve_mip_in_time
from pyomo_poa.allocations.timed_search import SEARCH_SHARE
from pyomo_poa.errors import PoaError
from pyomo_poa.formulations.program_table import WORST_EQUILIBRIUM
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.anytime import bad_equilibria
from pyomo_poa.games.search.best_response import steps_per_round
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.precision import exceeds, first_best
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.solving.status import Status
from pyomo_poa.support.clock import Deadline

_STEPS_BEFORE_MIP = 20  # at most; each finds one equilibrium


class _BadEquilibriumSearch:
    """Finds one equilibrium a step, and keeps the worst as its `incumbent`."""

    def __init__(self, compiled_game: CompiledGame, deadline: Deadline) -> None:
        self._compiled_game = compiled_game
        self._equilibria = bad_equilibria(compiled_game, seed=0, should_stop=deadline.has_passed)
        self.incumbent = next(self._equilibria)

    def step(self) -> bool:
        """Find one more equilibrium. Return False if there is none, because the deadline has passed."""
        equilibrium = next(self._equilibria, None)
        if equilibrium is None:
            return False
        self.incumbent = first_best(self._compiled_game, [self.incumbent, equilibrium], direction=-1)
        return True


def find_worst_equilibrium(
    compiled_game: CompiledGame, settings: SolverSettings, deadline: Deadline
) -> MipAnswer:
    """Find the worst equilibrium by the deadline, and a bound below the welfare of every other."""
    if not deadline.is_limited:
        return solve_mip(WORST_EQUILIBRIUM, compiled_game, settings)
    require_mip_solver(settings)  # so that a bad solver or option is refused before any work

    search = _BadEquilibriumSearch(compiled_game, deadline)
    mip_start = deadline.after_share(SEARCH_SHARE)
    for _ in range(_STEPS_BEFORE_MIP):
        if not search.step() or mip_start.has_passed():
            break

    mip_answer = _solve_mip_beside(search, compiled_game, settings, deadline)
    if mip_answer is None:
        mip_answer = _answer_of_search(search, compiled_game)
    elif exceeds(compiled_game, mip_answer.bound, total_welfare(compiled_game, search.incumbent)):
        # An equilibrium below the solver's bound shows that bound to be wrong.
        mip_answer = _answer_of_search(search, compiled_game)._replace(proved_bound=mip_answer.proved_bound)

    worst = first_best(compiled_game, [mip_answer.choice, search.incumbent], direction=-1)
    return _with_tightest_bound(compiled_game, mip_answer._replace(choice=worst))


def _answer_of_search(search: _BadEquilibriumSearch, compiled_game: CompiledGame) -> MipAnswer:
    """Search until the deadline, and return the worst equilibrium with the bound that needs no solver."""
    while search.step():
        pass
    bound = trivial_bound(WORST_EQUILIBRIUM, compiled_game)
    return MipAnswer(choice=search.incumbent, bound=bound, status=Status.TIME_LIMIT, solver="native")


def _with_tightest_bound(compiled_game: CompiledGame, mip_answer: MipAnswer) -> MipAnswer:
    """Return the answer with the relaxation's bound if that is tighter, and as optimal if no gap is left."""
    if mip_answer.status is Status.OPTIMAL:
        return mip_answer
    welfare = total_welfare(compiled_game, mip_answer.choice)
    bound = mip_answer.bound
    if mip_answer.proved_bound is not None:
        bound = max(bound, mip_answer.proved_bound)
    if exceeds(compiled_game, bound, welfare):
        raise PoaError(f"an equilibrium is worse than the LP relaxation's bound allows. {NEAR_TIES_ADVICE}")
    if exceeds(compiled_game, welfare, bound):
        return mip_answer._replace(bound=bound)
    return mip_answer._replace(bound=welfare, status=Status.OPTIMAL, notes=())


def _solve_mip_beside(
    search: _BadEquilibriumSearch, compiled_game: CompiledGame, settings: SolverSettings, deadline: Deadline
) -> MipAnswer | None:
    """Return the MIP's answer, or None if the MIP is too large or has no time."""
    if not WORST_EQUILIBRIUM.fits(compiled_game):
        return None
    return solve_mip_in_time(
        WORST_EQUILIBRIUM,
        compiled_game,
        settings,
        deadline,
        incumbent=search.incumbent,
        entries=steps_per_round(compiled_game.arrays) + int(np.sum(compiled_game.max_loads**2)),
        search_step=search.step,
    )
