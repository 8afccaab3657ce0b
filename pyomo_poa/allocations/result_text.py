"""Writing the figures and allocations of a game's results. A missing figure stays None, and is not shown."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pyomo_poa.games.definition import Name
from pyomo_poa.games.game import Allocation
from pyomo_poa.support import display
from pyomo_poa.support.safe_rounding import rounded_down, rounded_up

if TYPE_CHECKING:
    import pandas as pd

    from pyomo_poa.allocations.results import Equilibrium
    from pyomo_poa.allocations.score_result import Score

Actions = dict[Name, Name | None]  # the name of each agent's action, if it has one

# Significant digits.
NOTE_DIGITS = 9
PAGE_DIGITS = 10
REPR_DIGITS = 12

BY_PRICES = "proved Lagrangian bound"
BY_PRICES_UP_TO_ROUNDING = f"{BY_PRICES}, up to rounding"
NEAR_TIES_ADVICE = (
    "Some utilities in this game are too close to compare reliably: round the values to fewer digits"
)

_RESOURCES_SHOWN = 8  # for one agent
_ROUNDING = 1e-9  # relative: the most room for rounding with which prices still close a gap
_GAP_DIGITS = 3


def figure_text(value: float | None) -> str | None:
    """Write a figure for a page, rounded to the nearest."""
    if value is None:
        return None
    return f"{value:.{PAGE_DIGITS}g}"


def bound_text(bound: float | None, *, is_upper: bool, digits: int = PAGE_DIGITS) -> str | None:
    """Write a bound so that it stays one: an upper bound is rounded up, and a lower bound down."""
    if bound is None:
        return None
    if is_upper:
        return rounded_up(bound, digits)
    return rounded_down(bound, digits)


def share_text(share: float | None, *, is_cost: bool) -> str | None:
    """Write a guaranteed ratio to the optimum as a phrase."""
    if share is None:
        return None
    if is_cost:
        return f"at most {rounded_up(share)} times the optimum"
    return f"at least {rounded_down(share)} of the optimum"


def bound_label(*, is_upper: bool) -> str:
    """Return the label of a bound's row."""
    if is_upper:
        return "upper bound"
    return "lower bound"


def agree_up_to_rounding(figure: float, bound: float) -> bool:
    """Return whether two figures differ by no more than rounding, of which whole numbers have none."""
    if figure % 1 == 0 and bound % 1 == 0:
        return figure == bound
    return math.isclose(figure, bound, rel_tol=_ROUNDING)


def gap_percentage(figure: float, bound: float) -> str:
    """Write the distance to a bound as a percentage of a figure that is not 0, as MIP solvers do."""
    return f"{rounded_up(100 * abs(bound - figure) / figure, _GAP_DIGITS)}%"


def proved_share_facts(result: "Equilibrium | Score") -> dict[str, str | None]:
    """Return the rows on a bound that prices prove, and on how near to the optimum it puts an allocation."""
    if result.bound is None:
        return {}
    is_cost = result.cost is not None
    figure = result.welfare
    if is_cost:
        figure = result.cost
    assert figure is not None

    shown_bound = result.bound
    source = BY_PRICES
    nearness = None
    if figure == result.bound:
        nearness = "optimal (by that bound)"
    elif agree_up_to_rounding(figure, result.bound):
        shown_bound = figure
        source = BY_PRICES_UP_TO_ROUNDING
        nearness = f"optimal, up to rounding (the relative gap is at most {_ROUNDING:g})"
    elif result.share is not None:
        nearness = f"{share_text(result.share, is_cost=is_cost)} (by that bound)"

    is_upper = not is_cost
    bound_row = f"{bound_text(shown_bound, is_upper=is_upper)} on the optimum ({source})"
    facts: dict[str, str | None] = {bound_label(is_upper=is_upper): bound_row}
    if nearness is not None:
        facts["this allocation"] = nearness
    return facts


def brief_share(share: float | None, *, is_cost: bool) -> str | None:
    """Write a proved ratio to the optimum for a `repr`."""
    return bound_text(share, is_upper=is_cost, digits=REPR_DIGITS)


def allocation_table(allocation: Allocation, actions: Actions) -> display.TextTable:
    """Return a line for each agent, with its resources and the name of its action."""
    if _any_has_name(actions):
        return agent_table({"action": actions, "resources": allocation})
    return agent_table({"resources": allocation})


def action_column(allocation: Allocation, actions: Actions) -> dict[Name, Name | list[Name]]:
    """Return each agent's action: by its name if it has one, and otherwise as its resources."""
    column: dict[Name, Name | list[Name]] = {}
    for agent, resources in allocation.items():
        action = actions.get(agent)
        if action is None:
            column[agent] = resources
        else:
            column[agent] = action
    return column


def agent_table(columns: Mapping[str, Mapping[Name, Any]]) -> display.TextTable:
    """Return a line for each agent, from columns that map every agent to a name or a list of resources."""
    agents = list(next(iter(columns.values())))
    lists: dict[str, list[Any]] = {"agent": agents}
    for heading, column in columns.items():
        lists[heading] = [column[agent] for agent in agents]
    return shortened_table(lists)


def shortened_table(columns: Mapping[str, Sequence[Any]]) -> display.TextTable:
    """Return a table of these columns. A long one has only its first and last rows."""
    first_column = next(iter(columns.values()))
    rows: list[list[Any] | None] = []
    for position in display.positions_to_show(len(first_column)):
        if position is None:
            rows.append(None)
        else:
            rows.append([_cell(column[position]) for column in columns.values()])
    return display.table(list(columns), rows)


def _cell(entry: Name | float | list[Name] | None) -> Name | None:
    """Return a name as it is, and a figure or a list of resources as a text of limited length."""
    if isinstance(entry, float):
        return figure_text(entry)
    if not isinstance(entry, list):
        return entry
    text = ", ".join(str(resource) for resource in entry[:_RESOURCES_SHOWN])
    if len(entry) > _RESOURCES_SHOWN:
        return f"{text}, ... ({len(entry)} in all)"
    if text == "":
        return "(none)"
    return text


def allocation_frame(allocation: Allocation, actions: Actions) -> "pd.DataFrame":
    """Return one row for each agent and resource that it uses. An idle agent has a row with no resource."""
    import pandas as pd

    rows: list[tuple[Name, Name | None, Name | None]] = []
    for agent, resources in allocation.items():
        action = actions.get(agent)
        if not resources:
            rows.append((agent, None, action))
        for resource in resources:
            rows.append((agent, resource, action))
    frame = pd.DataFrame(rows, columns=["agent", "resource", "action"], dtype=object).infer_objects()

    # pandas makes floats of a column that has whole numbers and an empty cell.
    for column in frame.columns[frame.dtypes == "float"]:
        frame[column] = frame[column].astype("Int64")
    if not _any_has_name(actions):
        return frame.drop(columns="action")
    return frame


def _any_has_name(actions: Actions) -> bool:
    return any(action is not None for action in actions.values())
