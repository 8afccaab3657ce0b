"""The interval of an unfinished check in sentences. Each figure is rounded so that its sentence holds."""

from typing import TYPE_CHECKING

from pyomo_poa.allocations import sources
from pyomo_poa.allocations.result_text import BY_PRICES, NOTE_DIGITS, bound_text
from pyomo_poa.solving.status import Status
from pyomo_poa.support.safe_rounding import rounded_down, rounded_up
from pyomo_poa.support.solver_names import proper_name

if TYPE_CHECKING:
    from pyomo_poa.allocations.results import Check

_PERCENT_DIGITS = 3
_SOURCE_PHRASES = {
    sources.ENUMERATION: "found by enumeration",
    sources.LINEAR_PROGRAM: "from a linear program",
    sources.PRICES: BY_PRICES,
    sources.RELAXATION: "proved by a dual solution of the LP relaxation",
    sources.TRIVIAL: "a trivial bound, which needs no solver",
}


def interval_sentences(check: "Check", *, is_cost: bool) -> str:
    """Return a line for each thing that a check with a gap has shown. A finished check needs none."""
    if check.status is Status.OPTIMAL:
        return ""
    noun = "equilibrium"
    if check.epsilon > 0:
        noun = "epsilon-equilibrium"

    if is_cost:
        ratio_lines = _cost_ratio_lines(check, noun)
    else:
        ratio_lines = _welfare_ratio_lines(check, noun)
    return "\n".join([*_bound_lines(check, noun, is_cost=is_cost), *ratio_lines, _advice(check.status)])


def _welfare_ratio_lines(check: "Check", noun: str) -> list[str]:
    if check.ratio_lower is None or check.ratio_upper is None:
        return []
    least = rounded_down(100 * check.ratio_lower, _PERCENT_DIGITS)
    most = rounded_up(100 * check.ratio_upper, _PERCENT_DIGITS)
    reason = _reason_for_ratio(check, check.ratio_lower_source)
    return [
        f"{reason}, every {noun} of this game reaches at least {least}% of the optimal welfare.",
        f"The worst {noun} found reaches at most {most}% of the optimal welfare.",
    ]


def _cost_ratio_lines(check: "Check", noun: str) -> list[str]:
    if check.ratio_lower is None:
        return []
    if check.ratio_upper is None:
        upper_line = "No upper bound on the ratio is known: there is no guarantee, and the optimum may be 0."
    else:
        most = rounded_up(check.ratio_upper)
        reason = _reason_for_ratio(check, check.ratio_upper_source)
        upper_line = f"{reason}, every {noun} of this game costs at most {most} times the optimum."
    least = rounded_down(check.ratio_lower)
    return [upper_line, f"The worst {noun} found costs at least {least} times the optimum."]


def _reason_for_ratio(check: "Check", source: str | None) -> str:
    """Return what the far end of the interval rests on. A bound that a solver reported is a condition."""
    if source == sources.GUARANTEE:
        return "By the PoA"
    reported_count = [check.optimum_bound_source, check.worst_equilibrium_bound_source].count(sources.MIP)
    if reported_count == 1:
        return f"If {proper_name(check.mip_solver)}'s bound is right"
    if reported_count == 2:
        return f"If {proper_name(check.mip_solver)}'s bounds are right"
    return "By these two bounds"


def _bound_lines(check: "Check", noun: str, *, is_cost: bool) -> list[str]:
    """Return the lines on the two bounds whose quotient bounds the ratio, less one that says nothing."""
    worst = bound_text(check.worst_equilibrium_bound, is_upper=is_cost, digits=NOTE_DIGITS)
    worst_source = source_phrase(check, check.worst_equilibrium_bound_source)
    optimum = bound_text(check.optimum_bound, is_upper=not is_cost, digits=NOTE_DIGITS)
    optimum_source = source_phrase(check, check.optimum_bound_source)

    if is_cost:
        worst_claim = f"costs more than {worst}"
        optimum_claim = f"costs less than {optimum}"
    else:
        worst_claim = f"has a welfare below {worst}"
        optimum_claim = f"has a welfare above {optimum}"
    optimum_line = f"No allocation {optimum_claim} ({optimum_source})."
    poa_is_better = sources.GUARANTEE in (check.ratio_lower_source, check.ratio_upper_source)
    if poa_is_better and check.worst_equilibrium_bound_source == sources.TRIVIAL:
        return [optimum_line]
    return [f"No {noun} {worst_claim} ({worst_source}).", optimum_line]


def source_phrase(check: "Check", source: str | None) -> str:
    """Return what one of a check's bounds rests on."""
    if source in _SOURCE_PHRASES:
        return _SOURCE_PHRASES[source]
    return f"reported by {proper_name(check.mip_solver)}, not checked independently"


def _advice(status: Status) -> str:
    if status is Status.TIME_LIMIT:
        return "The time limit ran out. A longer one may tighten these bounds."
    return "To tighten these bounds, remove any gap or limit from the solver options, or try another solver."
