"""The results for concrete games. In a congestion game, `cost` takes the place of `welfare`."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from pyomo_poa.checkers.digests import optimum_digest
from pyomo_poa.games.definition import Name
from pyomo_poa.games.game import Allocation
from pyomo_poa.solving.settings import Status
from pyomo_poa.support import display
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.frozen import Frozen, thawed
from pyomo_poa.theory.behaviour import Behaviour
from pyomo_poa.theory.concepts import EQUILIBRIUM, find_concept

if TYPE_CHECKING:
    import pandas as pd

Actions = dict[Name, Name | None]

_NAMES_SHOWN = 8
_PAGE_DIGITS = 10
_REPR_DIGITS = 12
_ONLY_IF_SET = (
    "welfare",
    "cost",
    "basis",
    "bound",
    "share",
    "prices",
    "price_bound",
    "distribution",
    "game_fingerprint",
)


@dataclass(frozen=True, repr=False)
class _GameResult(Frozen, display.Displayable):
    def to_dict(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        plain = {
            k: v.value if isinstance(v, Status) else list(v) if isinstance(v, tuple) else thawed(v)
            for k, v in values.items()
            if v is not None or k not in _ONLY_IF_SET
        }
        return {"format_version": FORMAT_VERSION, **plain}


def _frame(allocation: Allocation, actions: Actions) -> "pd.DataFrame":
    import pandas as pd

    rows = [(agent, r, actions.get(agent)) for agent, held in allocation.items() for r in held or [None]]  # type: ignore[list-item]
    frame = pd.DataFrame(rows, columns=["agent", "resource", "action"], dtype=object).infer_objects()
    for name in frame.columns[frame.dtypes == "float"]:  # whole numbers, and an empty cell
        frame[name] = frame[name].astype("Int64")
    return frame if _named(actions) else frame.drop(columns="action")


def _named(actions: Actions) -> bool:
    return any(action is not None for action in actions.values())


def _resources(held: list[Name]) -> str:
    more = f", ... ({len(held)} in all)" if len(held) > _NAMES_SHOWN else ""
    return ", ".join(map(str, held[:_NAMES_SHOWN])) + more or "(none)"


def _agents(columns: dict[str, dict[Name, Any]]) -> display.TextTable:
    """One line for each agent. A list is one of resources."""
    agents = list(next(iter(columns.values())))

    def cells(agent: Name) -> list[Any]:
        own = (column[agent] for column in columns.values())
        return [agent, *(_resources(cell) if isinstance(cell, list) else cell for cell in own)]

    return display.table(
        ["agent", *columns],
        (i if i is None else cells(agents[i]) for i in display.positions_to_show(len(agents))),
    )


def _allocation(allocation: Allocation, actions: Actions) -> display.TextTable:
    return _agents(
        {"action": actions, "resources": allocation} if _named(actions) else {"resources": allocation}
    )


def _bound(bound: float | None, is_upper: bool, digits: int) -> str | None:
    """Write a bound so that it stays one: an upper bound is rounded up, and a lower bound down."""
    if bound is None:
        return None
    if is_upper:
        return display.rounded_up(bound, digits)
    return display.rounded_down(bound, digits)


def _share(share: float | None, is_cost: bool) -> str | None:
    """Write a guaranteed ratio to the optimum as a phrase."""
    if share is None:
        return None
    if is_cost:
        return f"at most {display.rounded_up(share)} times the optimum"
    return f"at least {display.rounded_down(share)} of the optimum"


def _long(value: float | None) -> str | None:
    return None if value is None else f"{value:.{_PAGE_DIGITS}g}"


@dataclass(frozen=True, repr=False)
class Optimum(_GameResult):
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
        saved = super().to_dict()
        return saved | {"digest": optimum_digest(saved)}

    def to_frame(self) -> "pd.DataFrame":
        """One row for each agent and resource that it uses."""
        return _frame(self.allocation, self.actions)

    def _brief(self) -> dict[str, Any]:
        return {
            "welfare": self.welfare,
            "cost": self.cost,
            "bound": _bound(self.bound, is_upper=self.cost is None, digits=_REPR_DIGITS),
            "status": self.status.value,
        }

    def _page(self) -> display.Page:
        head = {
            "welfare": _long(self.welfare),
            "cost": _long(self.cost),
            "bound": _bound(self.bound, is_upper=self.cost is None, digits=_PAGE_DIGITS),
            "proved": _bound(self.price_bound, is_upper=self.cost is None, digits=_PAGE_DIGITS),
            "status": self.status,
            "solver": self.solver,
        }
        return display.page(display.facts(head), _allocation(self.allocation, self.actions), notes=self.notes)


@dataclass(frozen=True, repr=False)
class Equilibrium(_GameResult):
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
        """One row for each agent and resource that it uses."""
        return _frame(self.allocation, self.actions)

    def _brief(self) -> dict[str, Any]:
        return {
            "welfare": self.welfare,
            "cost": self.cost,
            "rounds": self.rounds,
            "share": _bound(self.share, is_upper=self.cost is not None, digits=_REPR_DIGITS),
        }

    def _page(self) -> display.Page:
        history = (
            "..." if i is None else f"{self.history[i]:.6g}" for i in display.positions_to_show(self.rounds)
        )
        bound = f" (Proposition 1: at most {self.round_bound})" if self.round_bound else ""
        is_cost = self.cost is not None
        head = {
            "welfare": _long(self.welfare),
            "cost": _long(self.cost),
            "guarantee": _share(self.guarantee, is_cost) or "none",
            "bound": _bound(self.bound, is_upper=self.cost is None, digits=_PAGE_DIGITS),
            "proved": _share(self.share, is_cost),
            "rounds": f"{self.rounds}{bound}",
            "by round": ", ".join(history),
        }
        return display.page(display.facts(head), _allocation(self.allocation, self.actions), notes=self.notes)


@dataclass(frozen=True, repr=False)
class Check(_GameResult):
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

    def to_frame(self) -> "pd.DataFrame":
        """One row of the figures."""
        import pandas as pd

        return pd.DataFrame(
            [{k: v for k, v in self.to_dict().items() if not isinstance(v, dict | list)}]
        ).iloc[:, 1:]

    def _brief(self) -> dict[str, Any]:
        return {
            "ratio": self.ratio,
            "guarantee": _bound(self.guarantee, is_upper=self.sense == "cost", digits=_REPR_DIGITS),
            "status": self.status.value,
            **Behaviour(find_concept(self.concept), self.epsilon).columns,
        }

    def _figure(self, value: float | None, may_be_higher: bool) -> str:
        """Write a figure. If a solver stopped early, it is only a bound on the true one."""
        if value is None:
            return "none"
        if self.status is Status.OPTIMAL:
            return f"{value:.{_PAGE_DIGITS}g}"
        if may_be_higher:
            return f"at least {display.rounded_down(value, _PAGE_DIGITS)}"
        return f"at most {display.rounded_up(value, _PAGE_DIGITS)}"

    def _interval(self) -> str | None:
        """Write the interval that holds the true ratio, if a solver stopped early."""
        if self.status is Status.OPTIMAL or self.ratio is None:
            return None
        lower = _bound(self.ratio_lower, is_upper=False, digits=_PAGE_DIGITS)
        upper = _bound(self.ratio_upper, is_upper=True, digits=_PAGE_DIGITS)
        return f"[{lower}, {upper or 'unbounded'}]"

    def _page(self) -> display.Page:
        is_cost = self.sense == "cost"
        behaviour = Behaviour(find_concept(self.concept), self.epsilon)
        head = {
            "concept": None if behaviour.ordinary else str(behaviour),
            "optimum": self._figure(self.optimum, may_be_higher=not is_cost),
            "best equilibrium": _long(self.best_equilibrium),
            "worst equilibrium": self._figure(self.worst_equilibrium, may_be_higher=is_cost),
            "ratio": self._figure(self.ratio, may_be_higher=is_cost),
            "interval": self._interval(),
            "guarantee": _bound(self.guarantee, is_upper=is_cost, digits=_PAGE_DIGITS) or "none",
            "method": f"{self.method}, {self.status}",
            "equilibria": self.equilibria,
        }
        columns = {
            title: {
                agent: held if actions.get(agent) is None else actions[agent]
                for agent, held in allocation.items()
            }
            for title, allocation, actions in (
                ("optimum", self.optimum_allocation, self.optimum_actions),
                (
                    "its likeliest profile" if self.distribution else "worst equilibrium",
                    self.equilibrium_allocation,
                    self.equilibrium_actions,
                ),
            )
        }
        return display.page(display.facts(head), _agents(columns), notes=self.notes)
