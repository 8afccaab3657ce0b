"""Running one of a game's MIPs within a time limit: in this process, or in a child that can be killed.

Pyomo is slow to load, and many games are solved without it. So it is imported only where a MIP is run.
"""

import importlib
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pyomo_poa.allocations.mip_bounds import trivial_bound
from pyomo_poa.allocations.reached_bounds import ReachedBounds
from pyomo_poa.allocations.result_fields import basis_notes
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.formulations.program_lookup import find_program
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.solving.child_process import CannotStart, can_start_python, child_process
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.solving.status import Status
from pyomo_poa.support import clock
from pyomo_poa.support.clock import Deadline
from pyomo_poa.theory.number_types import Array

_IN_PROCESS_UP_TO = 10_000  # entries of a MIP; a larger one can overrun its limit by far

# A child is killed at the deadline, so its solver has to stop earlier.
_LEAST_SECONDS_FOR_CHILD = 1.5  # to start and to report
_CHILD_SHARE = 0.9  # of the time that is left
_SECONDS_TO_REPORT = 0.3
_LEAST_TIME_LIMIT = 1e-3  # for a child that starts late; a limit must be positive
_POLLING_SECONDS = 0.01


class MipAnswer(NamedTuple):
    """The solution of a MIP, in the terms of the compiled game."""

    choice: Array
    bound: float  # on the welfare
    status: Status
    solver: str
    notes: tuple[str, ...] = ()  # on how the MIP ended
    proved_bound: float | None = None  # one that prices or duals prove, with no trust in a solver

    @classmethod
    def of(cls, compiled_game: CompiledGame, result: Optimum) -> "MipAnswer":
        """Return what a user's result says, without the notes that every result of this game has."""
        proved_bound = None
        if result.price_bound is not None:
            proved_bound = compiled_game.sense * result.price_bound
        return cls(
            choice=compiled_game.game.choice(result.allocation),
            bound=compiled_game.sense * result.bound,
            status=result.status,
            solver=result.solver,
            notes=tuple(note for note in result.notes if note not in basis_notes(compiled_game)),
            proved_bound=proved_bound,
        )


def require_mip_solver(settings: SolverSettings) -> str:
    """Return the name of the settings' solver. Raise if it is missing, or refuses their options."""
    from pyomo_poa.solving.session import require_solver

    return require_solver(settings).name


def solve_mip(
    program: AllocationProgram,
    compiled_game: CompiledGame,
    settings: SolverSettings,
    *,
    incumbent: Array | None = None,
    on_interrupt: Callable[[Array], None] | None = None,
    bounds: ReachedBounds | None = None,
) -> MipAnswer:
    """Solve a MIP in this process. On Ctrl-C, the solver's choice so far goes to `on_interrupt`.

    Under a time limit, the answer has the best of the `bounds` that were reached on the way.
    """
    from pyomo_poa.allocations.mips import solve_game
    from pyomo_poa.solving.session import Session

    if bounds is None and settings.time_limit is not None:
        bounds = ReachedBounds(program, compiled_game)
    session = Session(settings)
    result = solve_game(
        program, compiled_game, session, incumbent=incumbent, on_interrupt=on_interrupt, bounds=bounds
    )
    mip_answer = MipAnswer.of(compiled_game, result)
    if bounds is None:
        return mip_answer
    return _with_reached_bounds(mip_answer, bounds)


def _with_reached_bounds(mip_answer: MipAnswer, bounds: ReachedBounds) -> MipAnswer:
    """Return the answer with the proved bound and, if time ran out, with the solver's best bound."""
    mip_answer = mip_answer._replace(proved_bound=bounds.proved)
    if mip_answer.status is not Status.TIME_LIMIT:
        return mip_answer
    return mip_answer._replace(bound=bounds.tightest_reported(mip_answer.bound, mip_answer.choice))


def solve_mip_in_time(
    program: AllocationProgram,
    compiled_game: CompiledGame,
    settings: SolverSettings,
    deadline: Deadline,
    *,
    incumbent: Array,
    entries: int,
    search_step: Callable[[], bool],
    on_interrupt: Callable[[Array], None] | None = None,
) -> MipAnswer | None:
    """Return what a MIP finds by the deadline, or None if there is too little time for any answer.

    `entries` is about the number of the MIP's nonzeros. Under a time limit, a large MIP gets a process of
    its own. This one then calls `search_step` while it waits. If the child has to be killed, the answer is
    the incumbent with the bounds that the child had reached.
    """
    seconds_left = deadline.seconds_left
    if seconds_left <= 0:
        return None

    if deadline.is_limited and entries > _IN_PROCESS_UP_TO and _child_can_solve(settings):
        if seconds_left < _LEAST_SECONDS_FOR_CHILD:
            return None
        work = partial(
            _solve_mip_as_child,
            program_name=program.name,
            compiled_game=compiled_game.for_another_process,
            settings=settings,
            incumbent=incumbent,
            stop_time=clock.time_of_day() + _CHILD_SHARE * seconds_left - _SECONDS_TO_REPORT,
        )
        with suppress(CannotStart):  # then the MIP runs in this process
            return _wait_for_child(work, deadline, search_step)

    if deadline.is_limited:
        settings = replace(settings, time_limit=seconds_left)
    return solve_mip(program, compiled_game, settings, incumbent=incumbent, on_interrupt=on_interrupt)


def _child_can_solve(settings: SolverSettings) -> bool:
    """Return whether a new process can start, and knows the solver. It lacks any that a user registered."""
    if not can_start_python():
        return False
    if settings.is_auto:
        return True

    from pyomo_poa.solving.solver_table import SOLVERS, find_solver

    return find_solver(settings.solver).name in SOLVERS


def _wait_for_child(
    work: Callable[..., MipAnswer], deadline: Deadline, search_step: Callable[[], bool]
) -> MipAnswer | None:
    """Return what a child process has found by the deadline, if anything. The search goes on meanwhile."""
    with child_process(work, tells_progress=True) as child:
        while True:
            mip_answer = child.answer()
            if mip_answer is not None:
                return mip_answer
            if deadline.has_passed():
                return child.interim_answer()
            if not search_step():
                time.sleep(_POLLING_SECONDS)


def _solve_mip_as_child(
    *,
    program_name: str,
    compiled_game: CompiledGame,
    settings: SolverSettings,
    incumbent: Array,
    stop_time: float,
    on_progress: Callable[[MipAnswer], None],
) -> MipAnswer:
    """Solve a MIP in the child process, and stop at this time of day. Each better bound is passed on."""
    # Loading Pyomo takes a while, so it comes before the time that is left is measured.
    importlib.import_module("pyomo_poa.allocations.mips")
    program = find_program(program_name)
    assert isinstance(program, AllocationProgram)

    unfinished = MipAnswer(
        choice=incumbent,
        bound=trivial_bound(program, compiled_game),
        status=Status.TIME_LIMIT,
        solver=require_mip_solver(settings),
    )
    bounds = ReachedBounds(
        program,
        compiled_game,
        on_change=lambda reached: on_progress(_with_reached_bounds(unfinished, reached)),
    )
    time_limit = max(stop_time - clock.time_of_day(), _LEAST_TIME_LIMIT)
    settings = replace(settings, time_limit=time_limit)
    return solve_mip(program, compiled_game, settings, incumbent=incumbent, bounds=bounds)
