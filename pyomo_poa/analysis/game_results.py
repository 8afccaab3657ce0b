"""The results for concrete games."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from pyomo_poa.analysis import display
from pyomo_poa.files import FORMAT_VERSION
from pyomo_poa.frozen import Frozen, thawed
from pyomo_poa.games.game import Allocation
from pyomo_poa.solving.settings import Status

if TYPE_CHECKING:
    import pandas as pd

_NAMES_SHOWN = 8


@dataclass(frozen=True)
class _GameResult(Frozen):
    def to_dict(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        plain = {
            k: v.value if isinstance(v, Status) else list(v) if isinstance(v, tuple) else thawed(v)
            for k, v in values.items()
        }
        return {"format_version": FORMAT_VERSION, **plain}


def _pairs(allocation: Allocation) -> list[tuple[str, str | None]]:
    return [(agent, resource) for agent, held in allocation.items() for resource in held or [None]]  # type: ignore[list-item]


def _frame(allocation: Allocation) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(_pairs(allocation), columns=["agent", "resource"])


def _allocations(columns: dict[str, Allocation]) -> str:
    def names(held: list[str]) -> str:
        more = f", ... ({len(held)} in all)" if len(held) > _NAMES_SHOWN else ""
        return ", ".join(held[:_NAMES_SHOWN]) + more or "(none)"

    agents = list(next(iter(columns.values())))
    rows = (
        None if i is None else [agents[i], *(names(column[agents[i]]) for column in columns.values())]
        for i in display.shown(len(agents))
    )
    return display.table(["agent", *columns], rows)


def _long(value: float | None) -> str | None:
    return None if value is None else f"{value:.10g}"


@dataclass(frozen=True)
class Optimum(_GameResult):
    """The best allocation found. No allocation has more welfare than `bound`."""

    welfare: float
    allocation: Allocation
    bound: float
    status: Status
    solver: str

    def to_frame(self) -> "pd.DataFrame":
        """One row for each agent and resource that it uses."""
        return _frame(self.allocation)

    def __str__(self) -> str:
        head = {
            "welfare": _long(self.welfare),
            "bound": _long(self.bound),
            "status": self.status,
            "solver": self.solver,
        }
        return display.paragraphs(display.facts(head), _allocations({"resources": self.allocation}))


@dataclass(frozen=True)
class Equilibrium(_GameResult):
    """Where best response ended. `rounds` includes the last one, in which nobody moves."""

    welfare: float
    allocation: Allocation
    rounds: int
    guarantee: float  # the PoA: the welfare is at least this share of the optimum
    history: tuple[float, ...]  # the welfare after each round
    round_bound: int | None  # of Proposition 1, where it applies

    def to_frame(self) -> "pd.DataFrame":
        """One row for each agent and resource that it uses."""
        return _frame(self.allocation)

    def __str__(self) -> str:
        history = ("..." if i is None else f"{self.history[i]:.6g}" for i in display.shown(self.rounds))
        bound = f" (Proposition 1: at most {self.round_bound})" if self.round_bound else ""
        head = {
            "welfare": _long(self.welfare),
            "guarantee": f"at least {self.guarantee:.6g} of the optimum",
            "rounds": f"{self.rounds}{bound}",
            "by round": ", ".join(history),
        }
        return display.paragraphs(display.facts(head), _allocations({"resources": self.allocation}))


@dataclass(frozen=True)
class Check(_GameResult):
    """The worst equilibrium against the optimum. `ratio` is None if the optimum is 0."""

    optimum: float
    worst_equilibrium: float
    ratio: float | None
    guarantee: float
    method: str  # "enumeration" or "mip"
    status: Status  # unless optimal, both welfares are only the best found, and the true ratio may be lower
    equilibria: int | None  # how many there are, if they were enumerated
    optimum_allocation: Allocation
    equilibrium_allocation: Allocation
    notes: tuple[str, ...] = ()

    def to_frame(self) -> "pd.DataFrame":
        """One row of the figures."""
        import pandas as pd

        return pd.DataFrame(
            [{k: v for k, v in self.to_dict().items() if not isinstance(v, dict | list)}]
        ).iloc[:, 1:]

    def __str__(self) -> str:
        at_least, at_most = ("", "") if self.status is Status.OPTIMAL else ("at least ", "at most ")
        head = {
            "optimum": f"{at_least}{_long(self.optimum)}",
            "worst equilibrium": f"{at_most}{_long(self.worst_equilibrium)}",
            "ratio": "none" if self.ratio is None else f"{at_most}{_long(self.ratio)}",
            "guarantee": _long(self.guarantee),
            "method": f"{self.method}, {self.status}",
            "equilibria": self.equilibria,
        }
        both = {"optimum": self.optimum_allocation, "worst equilibrium": self.equilibrium_allocation}
        return display.paragraphs(display.facts(head), _allocations(both), notes=self.notes)
