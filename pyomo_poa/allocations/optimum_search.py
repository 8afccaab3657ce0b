"""Finding the optimum of a game: a search from both sides, and then a MIP for the gap that is left."""

from dataclasses import replace

from pyomo_poa.allocations.result_fields import optimum_result, price_fields
from pyomo_poa.allocations.results import Optimum
from pyomo_poa.allocations.timed_mips import MipAnswer, require_mip_solver, solve_mip_in_time
from pyomo_poa.allocations.timed_search import SEARCH_SHARE, TimedSearch
from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.program_table import OPTIMUM
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.payoffs import MIN_STEPS_TO_COMPILE
from pyomo_poa.games.search.anytime import PRICE_STEPS
from pyomo_poa.games.search.best_response import steps_to_converge
from pyomo_poa.games.search.core import safe_core, whole_game_as_core
from pyomo_poa.games.search.distinct_agents import distinct_agents
from pyomo_poa.games.search.enumeration import MAX_ENUMERATION_WORK, enumerate_game, enumeration_work
from pyomo_poa.games.search.local_search import total_welfare
from pyomo_poa.games.search.precision import exceeds
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.solving.status import Status
from pyomo_poa.support.clock import Deadline

_ENTRIES_PER_RESOURCE = 3  # what a resource's row weighs in the size of the MIP, beside its levels
_ENTRIES_PER_SECOND = 100_000  # no solver gets anywhere with a MIP that is larger for the time that is left
_SLOW_MIP_ENTRIES = 100_000  # a larger MIP is so slow that the whole search comes first
_EPOCHS_BEFORE_MIP = 4  # of the search, for any other

# A MIP with more levels than both of these is built only for a solver that the user asks for.
_MANY_LEVELS = 200_000
_MANY_LEVELS_PER_RESOURCE = 50
_TOO_MANY_LOADS_NOTE = (
    "no MIP was solved, since it would be very large: it needs a variable for each load of each resource. "
    "To solve it all the same, name a solver."
)

# A small game is searched in plain Python, which affords only a few steps on the prices.
_LEAST_PRICE_STEPS = 3
_UNCOMPILED_PRICE_WORK = 15_000


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the best result so far."""

    def __init__(self, result: Optimum) -> None:
        self.result = result


def find_optimum(
    compiled_game: CompiledGame,
    settings: SolverSettings,
    deadline: Deadline,
    *,
    seed: int = 0,
    progress: bool = False,
) -> Optimum:
    """Find the best allocation by the deadline, and a bound on any other. On Ctrl-C, raise Interrupted."""
    if not settings.is_native and not _mip_is_optional(settings):
        require_mip_solver(settings)  # so that a bad solver or option is refused before any work

    search = TimedSearch(compiled_game, deadline, seed)
    with search.showing_progress(progress):
        try:
            if settings.is_native:
                return _find_without_mip(search)
            return _find_with_mip(search, settings)
        except KeyboardInterrupt:
            result = _result(
                search,
                notes=("the search was stopped by Ctrl-C, so this is the best allocation so far.",),
                is_interrupted=True,
            )
            raise Interrupted(result) from None


def _find_with_mip(search: TimedSearch, settings: SolverSettings) -> Optimum:
    """Search first, and then let a MIP close the gap that is left."""
    _find_warm_start(search)
    if search.gap_is_closed and settings.is_auto:
        return _result(search)
    if _mip_is_optional(settings) and _has_too_many_loads(search.merging.merged):
        _search_to_the_end(search)
        if search.gap_is_closed:
            return _result(search)
        return _result(search, notes=(_TOO_MANY_LOADS_NOTE,))

    try:
        mip_answer = _solve_mip(search, settings)
    except (InputError, SolverError) as error:
        if not _mip_is_optional(settings):
            raise
        _use_time_left(search)
        return _result(
            search, notes=(f"this result is from the search alone, since the MIP failed: {error}.",)
        )

    if mip_answer is None or mip_answer.status is Status.TIME_LIMIT:
        _use_time_left(search)
    return _result(search, mip_answer)


def _find_without_mip(search: TimedSearch) -> Optimum:
    """Enumerate a small game, and search a larger one."""
    compiled_game = search.merging.merged
    if enumeration_work(compiled_game.arrays) > MAX_ENUMERATION_WORK:
        _search_to_the_end(search)
        return _result(search)

    best_choice = enumerate_game(compiled_game).optimum
    search.update_incumbent(best_choice)
    # Enumeration leaves no certificate, so prices give `verify` a bound to recheck.
    search.improve_prices(max_steps=PRICE_STEPS, should_stop=search.deadline.has_passed)
    answer = MipAnswer(choice=best_choice, bound=search.welfare, status=Status.OPTIMAL, solver="native")
    return _result(search, answer)


def _search_to_the_end(search: TimedSearch) -> None:
    """Search until the deadline, or with none until the search stalls."""
    if search.deadline.is_limited:
        search.run()
    else:
        search.run(until=lambda: search.has_stalled)


def _has_too_many_loads(compiled_game: CompiledGame) -> bool:
    """Return whether the MIP, which has a variable for each load of each resource, would be hopeless.

    Where resources carry so many agents, the relaxation is nearly exact, and the prices reach it.
    """
    levels = OPTIMUM.size(compiled_game)
    return levels > max(_MANY_LEVELS, _MANY_LEVELS_PER_RESOURCE * len(compiled_game.arrays.values))


def _mip_is_optional(settings: SolverSettings) -> bool:
    """Return whether the user asked nothing of a solver, so that the search may stand in for a failed MIP."""
    return settings.is_auto and not settings.options


def _find_warm_start(search: TimedSearch) -> None:
    """Search for as long as it pays before the MIP starts."""
    work_per_step = search.lagrangian.work_per_step
    least_work = max(steps_to_converge(search.compiled_game.arrays), _LEAST_PRICE_STEPS * work_per_step)
    if least_work < MIN_STEPS_TO_COMPILE:
        search.improve_prices(max_steps=max(_LEAST_PRICE_STEPS, _UNCOMPILED_PRICE_WORK // work_per_step))
        return

    mip_start = search.deadline.after_share(SEARCH_SHARE)
    mip_is_slow = _mip_entries(search.merging.merged) > _SLOW_MIP_ENTRIES

    def is_time_for_mip() -> bool:
        if search.has_stalled or mip_start.has_passed():
            return True
        return not mip_is_slow and search.epochs >= _EPOCHS_BEFORE_MIP and not search.prices_can_improve

    search.run(until=is_time_for_mip)


def _solve_mip(search: TimedSearch, settings: SolverSettings) -> MipAnswer | None:
    """Return what the MIP finds in time. A solver that the user names gets every option, as a cross-check."""
    merged = search.merging.merged
    if settings.is_auto:
        gap = search.lagrangian.bound - search.welfare
        core = safe_core(merged, search.lagrangian.prices, search.incumbent, gap)
    else:
        core = whole_game_as_core(merged)

    entries = _mip_entries(core.compiled_game)
    if _mip_is_optional(settings) and entries > _ENTRIES_PER_SECOND * search.deadline.seconds_left:
        return None

    mip_answer = solve_mip_in_time(
        OPTIMUM,
        core.compiled_game,
        settings,
        search.deadline,
        incumbent=core.to_core(search.incumbent),
        entries=entries,
        search_step=search.step,
        on_interrupt=lambda choice: search.update_incumbent(core.to_whole(choice)),
    )
    if mip_answer is None:
        return None
    return mip_answer._replace(choice=core.to_whole(mip_answer.choice))


def _mip_entries(compiled_game: CompiledGame) -> int:
    """Return about the number of the MIP's nonzeros."""
    entries = distinct_agents(compiled_game).member_count + OPTIMUM.size(compiled_game)
    return entries + _ENTRIES_PER_RESOURCE * len(compiled_game.arrays.values)


def _use_time_left(search: TimedSearch) -> None:
    """Search on until the deadline, if there is one."""
    if search.deadline.is_limited:
        search.run()


def _result(
    search: TimedSearch,
    mip_answer: MipAnswer | None = None,
    *,
    notes: tuple[str, ...] = (),
    is_interrupted: bool = False,
) -> Optimum:
    """Return the better allocation and the tighter bound of the search and the MIP, with the prices."""
    compiled_game = search.compiled_game
    bound = search.lagrangian.bound
    solver = "native"
    status = Status.FEASIBLE
    if not is_interrupted and search.deadline.has_passed():
        status = Status.TIME_LIMIT

    if mip_answer is not None:
        search.update_incumbent(mip_answer.choice)
        is_refuted = exceeds(compiled_game, search.welfare, mip_answer.bound)
        if not is_refuted:
            bound = min(bound, mip_answer.bound)
            solver = mip_answer.solver
            status = mip_answer.status

    if status is Status.OPTIMAL or search.gap_is_closed or not exceeds(compiled_game, bound, search.welfare):
        bound = total_welfare(compiled_game, search.incumbent)
        status = Status.OPTIMAL
    elif mip_answer is not None:
        notes = (*notes, *mip_answer.notes)

    result = optimum_result(
        compiled_game, search.incumbent, bound=bound, status=status, solver=solver, notes=notes
    )
    return replace(result, **price_fields(search))
