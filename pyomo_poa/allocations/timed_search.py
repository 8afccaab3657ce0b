"""The search for the optimum under a deadline, with a line of progress on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pyomo_poa.allocations.result_fields import to_user_sign
from pyomo_poa.allocations.result_text import NOTE_DIGITS, bound_text
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.anytime import AnytimeSearch
from pyomo_poa.games.search.local_search import never
from pyomo_poa.support.clock import Deadline
from pyomo_poa.theory.game_classes import Sense

if TYPE_CHECKING:
    from tqdm import tqdm

SEARCH_SHARE = 0.3  # of a time limit, after which a search makes way for the MIP


class TimedSearch(AnytimeSearch):
    """An anytime search that keeps to a deadline, and can show how far it has come."""

    def __init__(self, compiled_game: CompiledGame, deadline: Deadline, seed: int) -> None:
        super().__init__(compiled_game, seed, should_stop=deadline.has_passed)
        self.deadline = deadline
        self._progress_line: tqdm | None = None

    def run(self, until: Callable[[], bool] = never) -> None:
        """Take steps until the deadline passes, the condition holds, or the gap is closed."""
        while not self.deadline.has_passed() and not until():
            if not self.step():
                return

    def step(self) -> bool:
        has_worked = super().step()
        if has_worked and self._progress_line is not None:
            self._progress_line.set_description_str(self._describe_progress(), refresh=False)
            self._progress_line.update()
        return has_worked

    @contextmanager
    def showing_progress(self, enabled: bool) -> Iterator[None]:
        """Show the incumbent and the bound after each step, if standard error is a terminal."""
        if not enabled or sys.stderr is None or not sys.stderr.isatty():
            yield
            return

        from tqdm import tqdm

        with tqdm(bar_format="{desc}", leave=False, miniters=1) as progress_line:
            self._progress_line = progress_line
            yield
        self._progress_line = None

    def _describe_progress(self) -> str:
        best = to_user_sign(self.compiled_game, self.welfare)
        bound = bound_text(
            to_user_sign(self.compiled_game, self.lagrangian.bound),
            is_upper=self.compiled_game.sense is Sense.WELFARE,
            digits=NOTE_DIGITS,
        )
        return f"{self.deadline.seconds_used:.1f} s: best {best:.{NOTE_DIGITS}g}, bound {bound}"
