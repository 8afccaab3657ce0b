"""The printed rows of a Check, and its table of agents."""

from typing import TYPE_CHECKING

from pyomo_poa.allocations import sources
from pyomo_poa.allocations.interval_text import source_phrase
from pyomo_poa.allocations.result_text import action_column, agent_table, bound_text, figure_text
from pyomo_poa.solving.status import Status
from pyomo_poa.support import display
from pyomo_poa.support.solver_names import proper_name

if TYPE_CHECKING:
    from pyomo_poa.allocations.results import Check


def check_facts(check: "Check", *, is_cost: bool) -> dict[str, str | int | None]:
    """Return the rows above the agents, by label."""
    return {
        f"optimal {check.sense}": _figure_or_bound_text(
            check, check.optimum, check.optimum_bound, check.optimum_bound_source, may_be_higher=not is_cost
        ),
        "best equilibrium": figure_text(check.best_equilibrium),
        "worst equilibrium": _figure_or_bound_text(
            check,
            check.worst_equilibrium,
            check.worst_equilibrium_bound,
            check.worst_equilibrium_bound_source,
            may_be_higher=is_cost,
        ),
        "ratio": _ratio_text(check),
        "guarantee": _guarantee_text(check, is_cost=is_cost),
        "method": _method_text(check),
        "status": str(check.status),
        "equilibria": check.equilibria,
    }


def check_agent_table(check: "Check") -> display.TextTable:
    """Return each agent's action in the optimum, beside that in the worst equilibrium."""
    optimum_heading = "optimum"
    worst_heading = "worst equilibrium"
    if check.distribution:
        worst_heading = "likeliest in the worst equilibrium"
    elif check.status is not Status.OPTIMAL:
        if check.optimum != check.optimum_bound:
            optimum_heading = "best found"
        if check.worst_equilibrium != check.worst_equilibrium_bound:
            worst_heading = "worst equilibrium found"
    columns = {
        optimum_heading: action_column(check.optimum_allocation, check.optimum_actions),
        worst_heading: action_column(check.equilibrium_allocation, check.equilibrium_actions),
    }
    return agent_table(columns)


def _figure_or_bound_text(
    check: "Check", value: float, bound: float | None, source: str | None, *, may_be_higher: bool
) -> str | None:
    """Write a figure. If a solver stopped short of its `bound`, it is only a bound on the true one."""
    if check.status is Status.OPTIMAL:  # then the row on the method names the source
        return figure_text(value)
    if value == bound and source == sources.MIP:
        return f"{figure_text(value)} ({source_phrase(check, source)})"
    if value == bound:
        return figure_text(value)
    if may_be_higher:
        return f"at least {bound_text(value, is_upper=False)}"
    return f"at most {bound_text(value, is_upper=True)}"


def _ratio_text(check: "Check") -> str:
    """Write the ratio or, if a solver stopped early, the interval that holds it."""
    if check.ratio is None:
        return "none"
    lower = bound_text(check.ratio_lower, is_upper=False)
    if check.status is Status.OPTIMAL:
        ratio = figure_text(check.ratio)
    elif check.ratio_upper is None:
        ratio = f"at least {lower}"
    else:
        ratio = f"between {lower} and {bound_text(check.ratio_upper, is_upper=True)}"
    return f"{ratio} (worst equilibrium / optimum)"


def _guarantee_text(check: "Check", *, is_cost: bool) -> str:
    if check.guarantee is None:
        return "none"
    return f"{bound_text(check.guarantee, is_upper=is_cost)} (the PoA: the worst ratio over all games)"


def _method_text(check: "Check") -> str:
    if check.method == "enumeration":
        return "enumeration"
    if check.method == "lp":
        return "a linear program, and enumeration for the optimum"
    if check.mip_solver is None:
        return "search, since no MIP gave an answer"
    bound_sources = (check.optimum_bound_source, check.worst_equilibrium_bound_source)
    if check.status is Status.OPTIMAL and sources.MIP in bound_sources:
        return f"MIP ({proper_name(check.mip_solver)} reported optimality, not checked independently)"
    return f"MIP ({proper_name(check.mip_solver)})"
