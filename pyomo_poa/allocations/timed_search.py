"""The search for the optimum under a deadline, with a line of progress on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyomo_poa.allocations.result_fields import to_user_sign
from pyomo_poa.allocations.result_text import NOTE_DIGITS, bound_text
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.anytime import AnytimeSearch
from pyomo_poa.games.search.local_search import never
from pyomo_poa.support import status_line
from pyomo_poa.support.clock import Deadline
from pyomo_poa.theory.game_classes import Sense

SEARCH_SHARE = 0.3  # of a time limit, after which a search makes way for the MIP


class TimedSearch(AnytimeSearch):
    """An anytime search that keeps to a deadline, and can show how far it has come."""

    def __init__(self, compiled_game: CompiledGame, deadline: Deadline, seed: int) -> None:
        super().__init__(compiled_game, seed, should_stop=deadline.has_passed)
        self.deadline = deadline
        self._activity: status_line.Activity | None = None

    def run(self, until: Callable[[], bool] = never) -> None:
        """Take steps until the deadline passes, the condition holds, or the gap is closed."""
        while not self.deadline.has_passed() and not until():
            if not self.step():
                return

    def step(self) -> bool:
        has_worked = super().step()
        if has_worked and self._activity is not None and status_line.is_on():
            self._activity.text = self._describe_progress()
        return has_worked

    @contextmanager
    def showing_progress(self, enabled: bool) -> Iterator[None]:
        """Put the incumbent and the bound on the status line after each step. `enabled` turns it on."""
        with status_line.shown(enabled), status_line.doing("finding the optimum") as activity:
            self._activity = activity
            yield

    def _describe_progress(self) -> str:
        best = to_user_sign(self.compiled_game, self.welfare)
        bound = bound_text(
            to_user_sign(self.compiled_game, self.lagrangian.bound),
            is_upper=self.compiled_game.sense is Sense.WELFARE,
            digits=NOTE_DIGITS,
        )
        return f"best {best:.{NOTE_DIGITS}g}, bound {bound}"
