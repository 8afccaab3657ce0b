"""The results for concrete games. In a congestion game, `cost` takes the place of `welfare`."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from pyomo_poa.allocations.interval_text import interval_sentences
from pyomo_poa.allocations.result_text import (
    REPR_DIGITS,
    Actions,
    action_column,
    agent_table,
    allocation_frame,
    allocation_table,
    bound_text,
    figure_text,
    share_text,
)
from pyomo_poa.checkers.digests import optimum_digest
from pyomo_poa.games.definition import Name
from pyomo_poa.games.game import Allocation
from pyomo_poa.solving.status import Status
from pyomo_poa.support import display
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.frozen import Frozen, thawed
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM, find_concept
from pyomo_poa.theory.game_classes import Sense

if TYPE_CHECKING:
    import pandas as pd

_SAVED_ONLY_IF_SET = (
    "welfare",
    "cost",
    "revenue",
    "basis",
    "bound",
    "share",
    "prices",
    "price_bound",
    "distribution",
    "game_fingerprint",
)


@dataclass(frozen=True, repr=False)
class GameResult(Frozen, display.Displayable):
    """A base for the results of one game, which are read-only, and can be printed and saved."""

    def to_dict(self) -> dict[str, Any]:
        """Return the result in plain types, as its JSON file holds it."""
        saved: dict[str, Any] = {"format_version": FORMAT_VERSION}
        for result_field in fields(self):
            value = getattr(self, result_field.name)
            if value is None and result_field.name in _SAVED_ONLY_IF_SET:
                continue
            saved[result_field.name] = _in_plain_types(value)
        return saved


def _in_plain_types(value: Any) -> Any:
    if isinstance(value, Status):
        return value.value
    if isinstance(value, tuple):
        return list(value)
    return thawed(value)


@dataclass(frozen=True, repr=False)
class Optimum(GameResult):
    """The best allocation found. None has more welfare, or less cost, than `bound`."""

    welfare: float | None
    allocation: Allocation
    bound: float
    status: Status
    solver: str
    actions: Actions = field(default_factory=dict)
    cost: float | None = None
    notes: tuple[str, ...] = ()
    basis: str | tuple[float, ...] | None = None  # if it replaced the game's own
    price_bound: float | None = None  # what the prices prove
    prices: dict[Name, float] | None = None
    game_fingerprint: dict[str, Any] | None = field(default=None, compare=False)  # names the game

    def to_dict(self) -> dict[str, Any]:
        """Return the result in plain types, as its JSON file holds it."""
        saved = super().to_dict()
        return saved | {"digest": optimum_digest(saved)}

    def to_frame(self) -> "pd.DataFrame":
        """Return one row for each agent and resource that it uses."""
        return allocation_frame(self.allocation, self.actions)

    def _brief(self) -> dict[str, Any]:
        is_welfare = self.cost is None
        return {
            "welfare": self.welfare,
            "cost": self.cost,
            "bound": bound_text(self.bound, is_upper=is_welfare, digits=REPR_DIGITS),
            "status": self.status.value,
        }

    def _page(self) -> display.Page:
        is_welfare = self.cost is None
        facts = {
            "welfare": figure_text(self.welfare),
            "cost": figure_text(self.cost),
            "bound": bound_text(self.bound, is_upper=is_welfare),
            "proved": bound_text(self.price_bound, is_upper=is_welfare),
            "status": self.status,
            "solver": self.solver,
        }
        agents = allocation_table(self.allocation, self.actions)
        return display.page(display.facts(facts), agents, notes=self.notes)


@dataclass(frozen=True, repr=False)
class Equilibrium(GameResult):
    """Where best response ended. `rounds` includes the last one, in which nobody moves."""

    welfare: float | None
    allocation: Allocation
    rounds: int
    guarantee: float | None  # the PoA of the game's bases and mechanisms, for its number of agents
    history: tuple[float, ...]  # the welfare or cost after each round
    round_bound: int | None  # of Proposition 1, where it applies
    actions: Actions = field(default_factory=dict)
    cost: float | None = None
    notes: tuple[str, ...] = ()
    basis: str | tuple[float, ...] | None = None  # if it replaced the game's own
    price_bound: float | None = None  # what the prices prove
    prices: dict[Name, float] | None = None
    bound: float | None = None  # on the optimum
    share: float | None = None  # the welfare or cost over the bound
    dynamics: str = "best-response"
    concept: str = EQUILIBRIUM.name  # that of the guarantee
    game_fingerprint: dict[str, Any] | None = field(default=None, compare=False)  # names the game

    def to_frame(self) -> "pd.DataFrame":
        """Return one row for each agent and resource that it uses."""
        return allocation_frame(self.allocation, self.actions)

    def _brief(self) -> dict[str, Any]:
        is_cost = self.cost is not None
        return {
            "welfare": self.welfare,
            "cost": self.cost,
            "rounds": self.rounds,
            "share": bound_text(self.share, is_upper=is_cost, digits=REPR_DIGITS),
        }

    def _page(self) -> display.Page:
        is_cost = self.cost is not None
        facts = {
            "welfare": figure_text(self.welfare),
            "cost": figure_text(self.cost),
            "guarantee": share_text(self.guarantee, is_cost=is_cost),
            "bound": bound_text(self.bound, is_upper=not is_cost),
            "proved": share_text(self.share, is_cost=is_cost),
            "rounds": self._rounds_text(),
            "by round": self._history_text(),
        }
        if self.guarantee is None:
            facts["guarantee"] = "none"
        agents = allocation_table(self.allocation, self.actions)
        return display.page(display.facts(facts), agents, notes=self.notes)

    def _rounds_text(self) -> str:
        if not self.round_bound:
            return str(self.rounds)
        return f"{self.rounds} (Proposition 1: at most {self.round_bound})"

    def _history_text(self) -> str:
        entries = []
        for position in display.positions_to_show(self.rounds):
            if position is None:
                entries.append("...")
            else:
                entries.append(f"{self.history[position]:.6g}")
        return ", ".join(entries)


@dataclass(frozen=True, repr=False)
class Check(GameResult):
    """The worst equilibrium against the optimum. `ratio` is None if the optimum is 0."""

    optimum: float
    worst_equilibrium: float
    ratio: float | None
    guarantee: float | None
    method: str  # "enumeration", "mip" or "lp"
    status: Status  # unless optimal, both figures are only the best found, and the true ratio may be worse
    equilibria: int | None  # how many there are, if they were enumerated
    optimum_allocation: Allocation
    equilibrium_allocation: Allocation
    notes: tuple[str, ...] = ()
    best_equilibrium: float | None = None  # if they were enumerated
    optimum_actions: Actions = field(default_factory=dict)
    equilibrium_actions: Actions = field(default_factory=dict)
    sense: str = "welfare"  # or "cost"
    ratio_lower: float | None = None  # the true ratio lies between these; None if nothing bounds it
    ratio_upper: float | None = None
    concept: str = EQUILIBRIUM.name
    epsilon: float = 0.0
    distribution: list[dict[str, Any]] | None = None  # coarse correlated: each `probability` and `allocation`
    game_fingerprint: dict[str, Any] | None = field(default=None, compare=False)  # names the game
    ratio_lower_source: str | None = None  # where each end comes from, such as "relaxation" or "found"
    ratio_upper_source: str | None = None
    optimum_bound: float | None = None  # no allocation is better
    optimum_bound_source: str | None = None
    worst_equilibrium_bound: float | None = None  # no equilibrium is worse
    worst_equilibrium_bound_source: str | None = None
    mip_solver: str | None = None  # the one that a source "mip" means

    def to_frame(self) -> "pd.DataFrame":
        """Return the figures as one row."""
        import pandas as pd

        figures = {key: value for key, value in self.to_dict().items() if not isinstance(value, dict | list)}
        del figures["format_version"]
        return pd.DataFrame([figures])

    @property
    def _is_cost(self) -> bool:
        return self.sense == Sense.COST.objective

    @property
    def _behaviour(self) -> Behaviour:
        return Behaviour(find_concept(self.concept), self.epsilon)

    def _brief(self) -> dict[str, Any]:
        return {
            "ratio": self.ratio,
            "guarantee": bound_text(self.guarantee, is_upper=self._is_cost, digits=REPR_DIGITS),
            "status": self.status.value,
            **self._behaviour.columns,
        }

    def _page(self) -> display.Page:
        facts = {
            "concept": None,
            "optimum": self._figure_or_bound_text(
                self.optimum, self.optimum_bound, may_be_higher=not self._is_cost
            ),
            "best equilibrium": figure_text(self.best_equilibrium),
            "worst equilibrium": self._figure_or_bound_text(
                self.worst_equilibrium, self.worst_equilibrium_bound, may_be_higher=self._is_cost
            ),
            "ratio": self._figure_or_bound_text(self.ratio, bound=None, may_be_higher=self._is_cost),
            "interval": self._interval_text(),
            "guarantee": bound_text(self.guarantee, is_upper=self._is_cost),
            "method": f"{self.method}, {self.status}",
            "equilibria": self.equilibria,
        }
        if not self._behaviour.ordinary:
            facts["concept"] = str(self._behaviour)
        if self.guarantee is None:
            facts["guarantee"] = "none"
        explanation = interval_sentences(self, is_cost=self._is_cost)
        return display.page(display.facts(facts), explanation, self._agent_table(), notes=self.notes)

    def _figure_or_bound_text(
        self, value: float | None, bound: float | None, *, may_be_higher: bool
    ) -> str | None:
        """Write a figure. If a solver stopped short of its `bound`, it is only a bound on the true one."""
        if value is None:
            return "none"
        if self.status is Status.OPTIMAL or value == bound:
            return figure_text(value)
        if may_be_higher:
            return f"at least {bound_text(value, is_upper=False)}"
        return f"at most {bound_text(value, is_upper=True)}"

    def _interval_text(self) -> str | None:
        """Write the interval that holds the true ratio, if a solver stopped early."""
        if self.status is Status.OPTIMAL or self.ratio is None:
            return None
        lower = bound_text(self.ratio_lower, is_upper=False)
        if self.ratio_upper is None:
            return f"[{lower}, unbounded]"
        return f"[{lower}, {bound_text(self.ratio_upper, is_upper=True)}]"

    def _agent_table(self) -> display.TextTable:
        """Return each agent's action in the optimum, beside that in the worst equilibrium."""
        worst_heading = "worst equilibrium"
        if self.distribution:
            worst_heading = "its likeliest profile"
        columns = {
            "optimum": action_column(self.optimum_allocation, self.optimum_actions),
            worst_heading: action_column(self.equilibrium_allocation, self.equilibrium_actions),
        }
        return agent_table(columns)
