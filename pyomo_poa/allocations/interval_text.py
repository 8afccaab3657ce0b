"""The interval of an unfinished check in sentences. Each figure is rounded so that its sentence holds."""

from typing import TYPE_CHECKING

from pyomo_poa.allocations import sources
from pyomo_poa.allocations.result_text import NOTE_DIGITS, bound_text
from pyomo_poa.solving.status import Status
from pyomo_poa.support.safe_rounding import rounded_down, rounded_up

if TYPE_CHECKING:
    from pyomo_poa.allocations.results import Check

_PERCENT_DIGITS = 3
_SOURCE_PHRASES = {
    sources.ENUMERATION: "by enumeration",
    sources.LINEAR_PROGRAM: "from a linear program",
    sources.PRICES: "proved by prices on the resources",
    sources.RELAXATION: "from the LP relaxation",
    sources.TRIVIAL: "from the resources' values alone",
    sources.GUARANTEE: "from the PoA",
}


def interval_sentences(check: "Check", *, is_cost: bool) -> str:
    """Return a line for each thing that a check with a gap has shown. A finished check needs none."""
    if check.status is Status.OPTIMAL:
        return ""
    noun = "equilibrium"
    if check.epsilon > 0:
        noun = "epsilon-equilibrium"

    if is_cost:
        lines = _cost_ratio_lines(check, noun)
    else:
        lines = _welfare_ratio_lines(check, noun)
    return "\n".join([*lines, *_bound_lines(check, noun, is_cost=is_cost)])


def _welfare_ratio_lines(check: "Check", noun: str) -> list[str]:
    if check.ratio_lower is None or check.ratio_upper is None:
        return []
    least = rounded_down(100 * check.ratio_lower, _PERCENT_DIGITS)
    source = _source_phrase(check, check.ratio_lower_source)
    lines = [f"Every {noun} of this game reaches at least {least}% of the optimum ({source})."]
    if check.guarantee is not None and check.ratio_lower_source != sources.GUARANTEE:
        lines.append(f"The PoA alone promises {rounded_down(100 * check.guarantee, _PERCENT_DIGITS)}%.")
    most = rounded_up(100 * check.ratio_upper, _PERCENT_DIGITS)
    lines.append(f"One {noun} that was found reaches at most {most}% of the optimum.")
    return lines


def _cost_ratio_lines(check: "Check", noun: str) -> list[str]:
    if check.ratio_lower is None:
        return []
    if check.ratio_upper is None:
        lines = ["The ratio has no upper end, since there is no PoA and the optimum may cost nothing."]
    else:
        most = rounded_up(check.ratio_upper)
        source = _source_phrase(check, check.ratio_upper_source)
        lines = [f"Every {noun} of this game costs at most {most} times the optimum ({source})."]
    if check.guarantee is not None and check.ratio_upper_source != sources.GUARANTEE:
        lines.append(f"The PoA alone promises at most {rounded_up(check.guarantee)} times.")
    least = rounded_down(check.ratio_lower)
    lines.append(f"One {noun} that was found costs at least {least} times the optimum.")
    return lines


def _bound_lines(check: "Check", noun: str, *, is_cost: bool) -> list[str]:
    """Return the lines on the two bounds whose quotient bounds the ratio."""
    worst = bound_text(check.worst_equilibrium_bound, is_upper=is_cost, digits=NOTE_DIGITS)
    worst_source = _source_phrase(check, check.worst_equilibrium_bound_source)
    if check.worst_equilibrium_bound_source == sources.RELAXATION:
        worst_source = "proved by the duals that highs found for the LP relaxation"
    optimum = bound_text(check.optimum_bound, is_upper=not is_cost, digits=NOTE_DIGITS)
    optimum_source = _source_phrase(check, check.optimum_bound_source)

    if is_cost:
        worst_claim = f"costs more than {worst}"
        optimum_claim = f"costs less than {optimum}"
    else:
        worst_claim = f"has a welfare below {worst}"
        optimum_claim = f"has a welfare above {optimum}"
    return [
        f"No {noun} {worst_claim} ({worst_source}).",
        f"No allocation {optimum_claim} ({optimum_source}).",
    ]


def _source_phrase(check: "Check", source: str | None) -> str:
    if source in _SOURCE_PHRASES:
        return _SOURCE_PHRASES[source]
    return f"from the MIP's bound that {check.mip_solver} reported"
