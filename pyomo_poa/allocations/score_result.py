"""The result of `score`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pyomo_poa.allocations.result_text import (
    Actions,
    brief_share,
    figure_text,
    proved_share_facts,
    shortened_table,
)
from pyomo_poa.allocations.results import GameResult
from pyomo_poa.games.definition import Name
from pyomo_poa.games.game import Allocation
from pyomo_poa.support import display
from pyomo_poa.support.frozen import thawed

if TYPE_CHECKING:
    import pandas as pd

ColumnsByName = dict[str, list[Any]]  # a table, by heading; a missing figure is None

_FIGURE_HEADINGS = ("value", "welfare", "latency", "toll", "cost", "utility", "gain")


@dataclass(frozen=True, repr=False, kw_only=True)
class Score(GameResult):
    """The welfare and the utilities of one allocation, in the game's own units, with the values included.

    In a congestion game, `cost` takes the place of `welfare`, and `revenue` is the sum of the tolls paid.
    `is_equilibrium` is None if there is no mechanism.
    With `bound=True`, the `prices` prove a `bound` on the optimum, and `share` is the welfare or cost
    divided by that bound.

    The DataFrame `resources` has the columns resource, value, load, and either welfare or latency, toll and
    cost. The DataFrame `agents` has agent, action, utility or cost, and gain. A missing number is NaN here,
    null in JSON and empty in CSV.
    """

    welfare: float | None
    cost: float | None
    revenue: float | None
    is_equilibrium: bool | None
    bound: float | None = None  # on the optimum
    share: float | None = None  # the welfare or cost over the bound
    notes: tuple[str, ...] = ()
    basis: str | tuple[float, ...] | None = None  # if it replaced the game's own
    allocation: Allocation
    actions: Actions
    price_bound: float | None = None  # what the prices prove
    prices: dict[Name, float] | None = None
    game_fingerprint: dict[str, Any] | None = field(default=None, compare=False)  # names the game
    _resource_columns: ColumnsByName
    _agent_columns: ColumnsByName

    @property
    def resources(self) -> "pd.DataFrame":
        """A new table with a row for each resource: `resource`, `value`, `load`, and `welfare`.

        A congestion game has `latency` and `toll`, for one agent, and `cost`, the load times the latency.
        At the load 0, the welfare or cost is 0, and the latency and toll are missing.
        """
        return _as_frame(self._resource_columns)

    @property
    def agents(self) -> "pd.DataFrame":
        """A new table with a row for each agent: `agent`, `action`, `utility` or `cost`, and `gain`.

        An action with no name is the list of its resources. An agent's cost includes its tolls.
        `gain` is the most that it could gain, or save, by moving alone.
        """
        return _as_frame(self._agent_columns)

    def to_frame(self) -> "pd.DataFrame":
        """Return the table of the resources."""
        return self.resources

    def to_dict(self) -> dict[str, Any]:
        """Return the result in plain types, as its JSON file holds it."""
        saved = super().to_dict()
        saved["resources"] = _as_rows(saved.pop("_resource_columns"))
        saved["agents"] = _as_rows(saved.pop("_agent_columns"))
        return saved

    def _brief(self) -> dict[str, Any]:
        is_cost = self.cost is not None
        return {
            "welfare": self.welfare,
            "cost": self.cost,
            "revenue": self.revenue,
            "is_equilibrium": self.is_equilibrium,
            "share": brief_share(self.share, is_cost=is_cost),
        }

    def _page(self) -> display.Page:
        facts = {
            "welfare": figure_text(self.welfare),
            "cost": figure_text(self.cost),
            "toll revenue": self._revenue_text(),
            "equilibrium": self._equilibrium_text(),
            **proved_share_facts(self),
        }
        return display.page(
            display.facts(facts),
            shortened_table(self._resource_columns),
            shortened_table(self._agent_columns),
            notes=self.notes,
        )

    def _revenue_text(self) -> str | None:
        if self.revenue is None:
            return None
        return f"{figure_text(self.revenue)} (paid by the agents, but not part of the cost above)"

    def _equilibrium_text(self) -> str:
        if self.is_equilibrium is None:
            return "unknown, as there is no mechanism"
        if self.is_equilibrium:
            return "yes"
        gains = self._agent_columns["gain"]
        movers = sum(gain > 0 for gain in gains)
        return f"no: {movers} of {len(gains)} agents would gain by moving alone"


def _as_frame(columns: ColumnsByName) -> "pd.DataFrame":
    """Return a copy of a table, in which a missing figure is NaN."""
    import pandas as pd

    float_columns = {heading: float for heading in columns if heading in _FIGURE_HEADINGS}
    return pd.DataFrame(thawed(columns)).astype(float_columns)


def _as_rows(columns: ColumnsByName) -> list[dict[str, Any]]:
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
