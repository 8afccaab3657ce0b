"""The printed rows of an Optimum: which bound was proved, which was only reported, and what gap is left."""

from typing import TYPE_CHECKING

from pyomo_poa.allocations.result_text import (
    BY_PRICES,
    BY_PRICES_UP_TO_ROUNDING,
    agree_up_to_rounding,
    bound_label,
    bound_text,
    figure_text,
    gap_percentage,
)
from pyomo_poa.solving.status import Status
from pyomo_poa.support.solver_names import proper_name

if TYPE_CHECKING:
    from pyomo_poa.allocations.results import Optimum


def optimum_facts(optimum: "Optimum") -> dict[str, str | None]:
    """Return the rows above the allocation, by label."""
    is_upper = has_upper_bound(optimum)
    label = bound_label(is_upper=is_upper)
    if optimum.price_bound is None and optimum.bound == _figure(optimum):
        label = "bound"  # the MIP may be that for the worst equilibrium, whose bound lies on the other side
    has_two_bounds = optimum.price_bound is not None and not _prices_prove_bound(optimum)
    if has_two_bounds:
        label = "solver's bound"

    facts = {
        "welfare": figure_text(optimum.welfare),
        "cost": figure_text(optimum.cost),
        "status": str(optimum.status),
        label: f"{bound_text(optimum.bound, is_upper=is_upper)} ({bound_source_text(optimum)})",
    }
    if has_two_bounds:
        price_bound = bound_text(optimum.price_bound, is_upper=is_upper)
        facts["proved bound"] = f"{price_bound} (a Lagrangian bound, which needs no solver)"
    if optimum.status is not Status.OPTIMAL:
        facts["gap"] = _gap_text(optimum)
    return facts


def has_upper_bound(optimum: "Optimum") -> bool:
    """Return whether `bound` is an upper bound. The MIP for the worst equilibrium has it reversed."""
    if optimum.bound == _figure(optimum):
        return optimum.cost is None
    return optimum.bound > _figure(optimum)


def gap_sentences(optimum: "Optimum") -> str:
    """Return what an open gap means, and how to narrow it. An optimal result needs neither."""
    if optimum.status is Status.OPTIMAL:
        return ""
    if optimum.status is Status.TIME_LIMIT:
        advice = "The time limit ran out. A longer one may narrow the gap."
    elif optimum.solver == "native":
        advice = "To narrow the gap, name a MIP solver such as HiGHS, or give the search a long time limit."
    else:
        advice = "To narrow the gap, remove any gap or limit from the solver options, or try another solver."
    return f"The optimum lies between this allocation's {_objective(optimum)} and the bound.\n{advice}"


def _objective(optimum: "Optimum") -> str:
    if optimum.cost is None:
        return "welfare"
    return "cost"


def _figure(optimum: "Optimum") -> float:
    return getattr(optimum, _objective(optimum))


def bound_source_text(optimum: "Optimum") -> str:
    """Return what `bound` rests on."""
    if optimum.price_bound == optimum.bound:
        return BY_PRICES
    if _prices_prove_bound(optimum):
        return BY_PRICES_UP_TO_ROUNDING
    if optimum.solver == "native":
        return "found by enumeration"
    return f"reported by {proper_name(optimum.solver)}, not checked independently"


def _prices_prove_bound(optimum: "Optimum") -> bool:
    return optimum.price_bound is not None and agree_up_to_rounding(optimum.bound, optimum.price_bound)


def _gap_text(optimum: "Optimum") -> str | None:
    figure = _figure(optimum)
    if figure == 0:
        return None
    return f"{gap_percentage(figure, optimum.bound)} of the {_objective(optimum)}"
