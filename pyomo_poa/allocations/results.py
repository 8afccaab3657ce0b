"""The results for concrete games. In a congestion game, `cost` takes the place of `welfare`."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from pyomo_poa.allocations.check_text import check_agent_table, check_facts
from pyomo_poa.allocations.interval_text import interval_sentences
from pyomo_poa.allocations.optimum_text import gap_sentences, has_upper_bound, optimum_facts
from pyomo_poa.allocations.result_text import (
    REPR_DIGITS,
    Actions,
    allocation_frame,
    allocation_table,
    bound_text,
    brief_share,
    figure_text,
    proved_share_facts,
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

    _internal_names = ("__init__", "__post_init__", "__delattr__", "__setattr__")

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
    """The best allocation found. No allocation has more welfare, or less cost, than `bound`.

    `allocation` maps each agent to its resources, and `actions` to the name of its action. `status` is
    "optimal" if `bound` equals the `welfare`, or the `cost` in a congestion game.

    `bound` is the tightest bound known, and may be one that `solver` only reported. `price_bound` may be
    weaker, but the `prices` on the resources prove it, and `verify` rechecks that proof.
    """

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
        return {
            "welfare": self.welfare,
            "cost": self.cost,
            "bound": bound_text(self.bound, is_upper=has_upper_bound(self), digits=REPR_DIGITS),
            "status": self.status.value,
        }

    def _page(self) -> display.Page:
        facts = display.facts(optimum_facts(self))
        agents = allocation_table(self.allocation, self.actions)
        return display.page(facts, gap_sentences(self), agents, notes=self.notes)


@dataclass(frozen=True, repr=False)
class Equilibrium(GameResult):
    """The allocation in which the agents' dynamics ended, with its `welfare`, or its `cost`.

    `allocation` maps each agent to its resources, and `actions` to the name of its action. `history` has
    the welfare or cost after each of the `rounds`. In the last round of best response, no agent moves.

    `guarantee` is the PoA: the worst ratio to the optimum in any game with these bases, mechanisms and
    number of agents. With `bound=True`, the `prices` prove a `bound` on this game's optimum, and `share` is
    the welfare or cost divided by that bound.
    """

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
            "share": brief_share(self.share, is_cost=is_cost),
        }

    def _page(self) -> display.Page:
        facts = {
            "welfare": figure_text(self.welfare),
            "cost": figure_text(self.cost),
            "guarantee": self._guarantee_text(),
            **proved_share_facts(self),
            "rounds": self._rounds_text(),
            "after each round": self._history_text(),
        }
        agents = allocation_table(self.allocation, self.actions)
        return display.page(display.facts(facts), agents, notes=self.notes)

    def _guarantee_text(self) -> str:
        if self.guarantee is None:
            return "none"
        return f"{share_text(self.guarantee, is_cost=self.cost is not None)} (the worst case over all games)"

    def _rounds_text(self) -> str:
        if self.dynamics != "best-response":
            return str(self.rounds)
        return f"{self.rounds} (no agent moves in the last)"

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
    """A game's `worst_equilibrium` and its `optimum`, both as a welfare or a cost, and their `ratio`.

    `ratio` is None if the optimum is 0. `guarantee` is the PoA: the worst ratio in any game with these
    bases, mechanisms and number of agents.

    Unless `status` is "optimal", both figures are only the most extreme ones found. The true ratio then lies
    between `ratio_lower` and `ratio_upper`. Each field that ends in `_source` says where a bound comes from.
    No allocation is better than `optimum_bound`, and no equilibrium is worse than `worst_equilibrium_bound`.
    If the source is "mip", then `mip_solver` reported that bound, and it was not checked independently.

    `optimum_allocation` and `equilibrium_allocation` map each agent to its resources. `optimum_actions` and
    `equilibrium_actions` map it to the name of its action. `sense` is "welfare" or "cost".

    `method` is "enumeration", "mip" or "lp". Enumeration also counts the `equilibria`, and finds the
    `best_equilibrium`. `concept` and `epsilon` say which kind of equilibrium is meant. For a coarse
    correlated one, `distribution` lists each allocation with its probability.
    """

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
        facts = {"concept": None, **check_facts(self, is_cost=self._is_cost)}
        if not self._behaviour.ordinary:
            facts["concept"] = str(self._behaviour)
        explanation = interval_sentences(self, is_cost=self._is_cost)
        return display.page(display.facts(facts), explanation, check_agent_table(self), notes=self.notes)
