"""The interval that holds a game's true ratio, and where each of its ends comes from."""

import math
from typing import NamedTuple

from pyomo_poa.allocations import sources
from pyomo_poa.allocations.mip_bounds import trivial_bound
from pyomo_poa.allocations.timed_mips import MipAnswer
from pyomo_poa.formulations.program_table import OPTIMUM
from pyomo_poa.formulations.program_types import AllocationProgram
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search.precision import exceeds
from pyomo_poa.theory.game_classes import Sense


class RatioInterval(NamedTuple):
    """An end that nothing bounds is None, and so is its source."""

    lower: float | None = None
    upper: float | None = None
    lower_source: str | None = None
    upper_source: str | None = None


def exact_interval(ratio: float) -> RatioInterval:
    """Return the interval of a check that finished."""
    return RatioInterval(lower=ratio, upper=ratio, lower_source=sources.EXACT, upper_source=sources.EXACT)


def open_interval(
    sense: Sense,
    *,
    found_ratio: float,
    guarantee: float | None,
    optimum_bound: float,
    worst_bound: float,
    worst_bound_source: str,
) -> RatioInterval:
    """Return the interval of a check that left a gap. The bounds are welfares or costs.

    The ratio that was found is an end even if the optimum is unproved: a worse equilibrium and a better
    allocation both make the ratio worse. The far end is the better of the guarantee and the bounds' ratio.
    """
    far_end = _ratio_of_bounds(sense, optimum_bound, worst_bound)
    far_source = worst_bound_source
    if guarantee is not None and sense * guarantee >= sense * far_end:
        far_end = guarantee
        far_source = sources.GUARANTEE
    far_end = sense.worst([found_ratio, far_end])  # rounding can put a bound just past the ratio

    if sense is Sense.WELFARE:
        return RatioInterval(far_end, found_ratio, lower_source=far_source, upper_source=sources.FOUND)
    if far_end == math.inf:
        return RatioInterval(lower=found_ratio, lower_source=sources.FOUND)
    return RatioInterval(found_ratio, far_end, lower_source=sources.FOUND, upper_source=far_source)


def _ratio_of_bounds(sense: Sense, optimum_bound: float, worst_bound: float) -> float:
    """Return the worst ratio that the bounds on the optimum and on the worst equilibrium allow."""
    if optimum_bound > 0:
        return worst_bound / optimum_bound
    if sense is Sense.WELFARE:
        return 0.0
    return math.inf


def bound_source(program: AllocationProgram, compiled_game: CompiledGame, answer: MipAnswer) -> str:
    """Return what an answer's bound rests on. The MIP is named only if no proved bound is as tight."""

    def is_as_tight(bound: float | None) -> bool:
        if bound is None:
            return False
        return not exceeds(compiled_game, program.direction * bound, program.direction * answer.bound)

    if is_as_tight(trivial_bound(program, compiled_game)):
        return sources.TRIVIAL
    if answer.solver != "native" and not is_as_tight(answer.proved_bound):
        return sources.MIP
    if program is OPTIMUM:
        return sources.PRICES
    return sources.RELAXATION
