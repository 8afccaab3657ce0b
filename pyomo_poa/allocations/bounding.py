"""The optimum and the worst equilibrium of a game within a time limit: a search, and a MIP beside it."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pyomo_poa.allocations.result_fields import basis_notes, optimum_result, price_fields, to_user_sign
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.programs import OPTIMUM, WORST_EQUILIBRIUM, AllocationProgram, find_program
from pyomo_poa.games.arrays import count_profiles
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import MIN_STEPS_TO_COMPILE
from pyomo_poa.games.search.anytime import PRICE_STEPS, AnytimeSearch, bad_equilibria
from pyomo_poa.games.search.best_response import steps_per_round
from pyomo_poa.games.search.enumeration import enumerate_game
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.precision import exceeds, first_best
from pyomo_poa.solving.child_process import CannotStart, can_start_python, child_process
from pyomo_poa.solving.settings import SolverSettings, Status
from pyomo_poa.support.display import rounded_down, rounded_up
from pyomo_poa.theory.numbers import Array

_SEARCH_SHARE = 0.3  # of a time limit, before the MIP starts
_IN_PROCESS_UP_TO = 10_000  # entries of a MIP; a larger one can overrun its limit by far
_CHILD_NEEDS = 1.5  # seconds, to start and to report
_SEARCH_LONG_FROM = 100_000  # entries, where the MIP is so slow that the whole search comes first
_SMALL_STEPS, _SMALL_WORK = 20, 15_000  # of pricing in plain Python
_ENUMERATION_WORK = 100_000_000


class MipAnswer(NamedTuple):
    choice: Array
    bound: float  # as a welfare of the loops
    status: Status
    solver: str
    notes: tuple[str, ...] = ()  # on how the MIP ended

    @classmethod
    def of(cls, compiled_game: CompiledGame, result: Optimum) -> "MipAnswer":
        return cls(
            choice=compiled_game.game.choice(result.allocation),
            bound=compiled_game.sense * result.bound,
            status=result.status,
            solver=result.solver,
            notes=tuple(note for note in result.notes if note not in basis_notes(compiled_game)),
        )


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the best result so far."""

    def __init__(self, result: Optimum) -> None:
        self.result = result


class Clock:
    def __init__(self, limit: float | None) -> None:
        self.limit, self._start = math.inf if limit is None else float(limit), time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def past(self, share: float = 1) -> bool:
        return self.seconds >= share * self.limit


def best_allocation(
    compiled_game: CompiledGame, settings: SolverSettings, clock: Clock, seed: int = 0, progress: bool = False
) -> Optimum:
    """Dynamics and prices first. Unless they meet, a MIP starts from there, for the time that is left."""
    if not settings.native and not (settings.auto and not settings.options):
        _session(settings)  # a bad solver or option is refused before any work
    search, notes = AnytimeSearch(compiled_game, seed, clock.past), list[str]()
    with ExitStack() as stack:
        steps = search.advance()
        if progress and sys.stderr is not None and sys.stderr.isatty():
            steps = _shown(steps, search, clock, stack)
        try:
            found = _settle(search, steps, settings, clock, notes)
        except KeyboardInterrupt:
            raise Interrupted(_result(search, None, Status.FEASIBLE, ["stopped by Ctrl-C."])) from None
    return _result(search, found, Status.TIME_LIMIT if clock.past() else Status.FEASIBLE, notes)


def _settle(
    search: AnytimeSearch, steps: Iterator[None], settings: SolverSettings, clock: Clock, notes: list[str]
) -> MipAnswer | None:
    """Improve the search, and return what enumeration or the MIP adds to it."""
    compiled_game, size, timed = search.compiled_game, search.pricing.work, clock.limit < math.inf

    def run(until: Callable[[], bool]) -> None:
        while not clock.past() and not until() and next(steps, False) is None:
            pass

    if settings.native:
        if (
            count_profiles(compiled_game.arrays) * (steps_per_round(compiled_game.arrays) + size)
            > _ENUMERATION_WORK
        ):
            run(lambda: search.tired and not timed)
            return None
        best = enumerate_game(compiled_game).choice[0]
        search.offer(best)
        for _ in search.price(PRICE_STEPS):
            if clock.past():
                break
        return MipAnswer(best, search.welfare, Status.OPTIMAL, "native")
    if 20 * steps_per_round(compiled_game.arrays) < MIN_STEPS_TO_COMPILE:  # nothing is worth compiling
        for _ in search.price(min(_SMALL_STEPS, _SMALL_WORK // size)):
            pass
    else:
        enough = (lambda: search.tired) if size > _SEARCH_LONG_FROM else (lambda: search.epochs > 0)
        run(lambda: enough() or clock.past(_SEARCH_SHARE))
    if search.met and settings.auto:
        return None
    try:
        found = _mip(OPTIMUM, compiled_game, settings, clock, search.choice, size, steps, search.offer)
    except (InputError, SolverError) as error:
        if not settings.auto or settings.options:
            raise
        found = None
        notes.append(f"the MIP gave nothing: {error}.")
    run(lambda: not timed or (found is not None and found.status is not Status.TIME_LIMIT))
    return found


def _result(search: AnytimeSearch, found: MipAnswer | None, stopped: Status, notes: list[str]) -> Optimum:
    bound, status, solver = search.pricing.bound, stopped, "native"
    if found is not None:
        search.offer(found.choice)
        if not exceeds(search.compiled_game, search.welfare, found.bound):  # or the search has shown it wrong
            bound, status, solver = min(bound, found.bound), found.status, found.solver
    if search.met or status is Status.OPTIMAL or not exceeds(search.compiled_game, bound, search.welfare):
        bound, status = search.welfare, Status.OPTIMAL
    elif found is not None:
        notes = [*notes, *found.notes]
    result = optimum_result(search.compiled_game, search.choice, max(bound, search.welfare), status, solver)
    return replace(result, **price_fields(search), notes=(*notes, *result.notes))


def bound_text(bound: float, direction: int, digits: int = 9) -> str:
    """Write an upper bound, or a lower bound if `direction` is -1, rounded so that it stays one."""
    if direction > 0:
        return rounded_up(bound, digits)
    return rounded_down(bound, digits)


def _shown(steps: Iterator[None], search: AnytimeSearch, clock: Clock, stack: ExitStack) -> Iterator[None]:
    from tqdm import tqdm

    line = stack.enter_context(tqdm(bar_format="{desc}", leave=False, miniters=1))
    for _ in steps:
        best = to_user_sign(search.compiled_game, search.welfare)
        bound = bound_text(
            to_user_sign(search.compiled_game, search.pricing.bound), search.compiled_game.sense
        )
        line.set_description_str(f"{clock.seconds:.1f} s: best {best:.9g}, bound {bound}", refresh=False)
        line.update()
        yield


def worst_equilibrium(compiled_game: CompiledGame, settings: SolverSettings, clock: Clock) -> MipAnswer:
    """Under a time limit, a search for bad equilibria runs before the MIP, and beside it."""
    if clock.limit == math.inf:
        return solve_mip(WORST_EQUILIBRIUM.name, compiled_game, settings)
    _session(settings)
    ends = bad_equilibria(compiled_game, 0, clock.past)
    worst = next(ends)

    def searching() -> Iterator[None]:
        nonlocal worst
        for end in ends:
            worst = first_best(compiled_game, [worst, end], direction=-1)
            yield

    steps, size, found = (
        searching(),
        steps_per_round(compiled_game.arrays) + int(np.sum(compiled_game.max_loads**2)),
        None,
    )
    for _ in zip(range(20), steps, strict=False):
        if clock.past(_SEARCH_SHARE):
            break
    if WORST_EQUILIBRIUM.fits(compiled_game):
        found = _mip(WORST_EQUILIBRIUM, compiled_game, settings, clock, worst, size, steps, lambda _: None)
    # An equilibrium below the MIP's bound shows that bound to be wrong.
    if found is not None and not exceeds(compiled_game, found.bound, total_welfare(compiled_game, worst)):
        return found._replace(choice=first_best(compiled_game, [found.choice, worst], direction=-1))
    for _ in steps:
        pass
    return MipAnswer(
        worst,
        min(0.0, compiled_game.sense * math.fsum(compiled_game.peak_values)),
        Status.TIME_LIMIT,
        "native",
    )


def _mip(
    program: AllocationProgram, compiled_game: CompiledGame, settings: SolverSettings, clock: Clock, known: Array, size: int,
    meanwhile: Iterator[None], offer: Callable[[Array], object],
) -> MipAnswer | None:  # fmt: skip
    """What the MIP finds in the time that is left. Under a limit, a large one gets its own process."""
    left = clock.limit - clock.seconds
    if 0 < left < math.inf and size > _IN_PROCESS_UP_TO and _is_portable(settings):
        if left < _CHILD_NEEDS:
            return None
        end = time.time() + 0.9 * left - 0.3
        with suppress(CannotStart):  # then the MIP runs in this process
            work = partial(solve_mip, program.name, compiled_game.anonymous, settings, known, end)
            return _in_child(work, clock, meanwhile)
    if left <= 0:
        return None
    if left < math.inf:
        settings = replace(settings, time_limit=left)
    return solve_mip(program.name, compiled_game, settings, known, offer=offer)


def _in_child(work: Callable[[], MipAnswer], clock: Clock, meanwhile: Iterator[None]) -> MipAnswer | None:
    """Return what a child process finds, or None if time runs out. The search goes on meanwhile."""
    with child_process(work) as result:
        while (found := result()) is None and not clock.past():
            if next(meanwhile, False) is not None:
                time.sleep(0.01)
    return found


def _is_portable(settings: SolverSettings) -> bool:
    """Whether a new process can do the same. It would not know a solver that was registered in this one."""
    from pyomo_poa.solving.solver_table import SOLVERS, find_solver

    return can_start_python() and (settings.auto or find_solver(settings.solver).name in SOLVERS)


def _session(settings: SolverSettings) -> None:
    from pyomo_poa.solving.session import Session

    Session(settings)


def solve_mip(
    name: str, compiled_game: CompiledGame, settings: SolverSettings, known: Array | None = None, end: float | None = None,
    offer: Callable[[Array], object] | None = None,
) -> MipAnswer:  # fmt: skip
    """One of the two MIPs, in this process. `end` is a time of day at which to stop."""
    from pyomo_poa.allocations.mips import solve_game
    from pyomo_poa.solving.session import Session

    program = find_program(name)
    assert isinstance(program, AllocationProgram)
    settings = settings if end is None else replace(settings, time_limit=max(end - time.time(), 1e-3))
    return MipAnswer.of(compiled_game, solve_game(program, compiled_game, Session(settings), known, offer))
