"""Which mechanism for this game? Each one's guarantee, beside where its dynamics end."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa.allocations.bounding import Clock, best_allocation, bound_text
from pyomo_poa.allocations.dynamics import play
from pyomo_poa.allocations.result_fields import guarantee_with_notes, to_user_sign
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.mechanism_labels import Mechanisms, label_mechanisms
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.support import display, limits
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.frozen import Frozen
from pyomo_poa.support.report import Rows, json_rows, rows_table
from pyomo_poa.theory.concepts import ONE_ROUND
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.mechanisms import OPTIMAL, STANDARD, TOLLS
from pyomo_poa.theory.numbers import as_whole_number

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class GameComparison(Frozen, display.Displayable):
    """For each mechanism, its `guarantee`, and the `worst`, `mean` and `best` end as shares of `bound`."""

    summary: Rows
    bound: float
    starts: int
    seed: int
    dynamics: str
    sense: str  # "welfare" or "cost"
    agents: int
    basis: str  # in a few words
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        listed = {"summary": json_rows(self.summary), "notes": list(self.notes)}
        return {"format_version": FORMAT_VERSION, **vars(self), **listed}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(list(map(dict, self.summary)))

    def _brief(self) -> dict[str, Any]:
        bound = bound_text(self.bound, Sense[self.sense.upper()], digits=12)
        return {"mechanisms": len(self.summary), "starts": self.starts, "bound": bound}

    def _page(self) -> display.Page:
        bound = bound_text(self.bound, Sense[self.sense.upper()], digits=10)
        head = f"{self.starts} starts of {self.dynamics}: the {self.sense} over the bound {bound}"
        rows = [dict(row) for row in self.summary]
        for row in rows:
            for key in ("mean", "worst", "best"):  # each is also a proved share of the optimum
                if row[key] is not None:
                    row[key] = display.rounded_guarantee(row[key])
        return display.page(head, rows_table(rows), notes=self.notes)


@documented
def compare_game(
    game: Game,
    *,
    starts: int = 20,
    mechanisms: Mechanisms | None = None,
    welfare: Values | None = None,
    dynamics: str = "best-response",
    seed: int = 0,
    time_limit: float | None = None,
) -> GameComparison:
    """Which mechanism for this game? Each one's guarantee, beside where its dynamics end.

    The ends are shares of a bound on the optimum. For a congestion game, the mechanisms are tolls.

    Parameters
    ----------
    starts
        The number of random starts, which all mechanisms share.
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    dynamics
        "best-response", "log-linear", or "one-round" in random orders.
    time_limit
        In seconds, for the bound.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> [round(row["worst"], 3) for row in poa.compare_game(game).summary]
    [0.714, 1.0, 0.714]
    """
    starts, seed = as_whole_number(starts, "`starts`"), as_whole_number(seed, "`seed`", least=0)
    limits.require(starts, limits.INSTANCES, "`starts`")
    plain, settings = (
        CompiledGame.of(game, welfare, strategic=False),
        SolverSettings("native", None, time_limit),
    )
    if mechanisms is None:
        standard = TOLLS if game.congested else STANDARD
        mechanisms = [name for name in standard if name != OPTIMAL or plain.problem.w.all()]
    order = "random" if dynamics == ONE_ROUND.name else "round-robin"  # which has one start, and many orders
    ends, promises, notes = {}, {}, dict[str, None]()
    for label, given in label_mechanisms(mechanisms).items():
        compiled_game = CompiledGame.of(game, welfare, *((None, given) if game.congested else (given, None)))
        played = (
            play(compiled_game, None, dynamics, order, np.random.default_rng(seed + i)) for i in range(starts)
        )
        ends[label] = [to_user_sign(compiled_game, history[-1]) for _, history in played]
        promises[label], why = guarantee_with_notes(compiled_game, dynamics)
        notes |= dict.fromkeys(why)
    optimum = best_allocation(plain, settings, Clock(time_limit), seed)
    summary = [
        _row(label, promises[label], np.array(ends[label]), optimum.bound, plain.sense) for label in ends
    ]
    if optimum.status != "optimal":
        notes["the optimum may fall short of the bound, so each end is at least as near to it as shown."] = (
            None
        )
    sense = plain.problem.sense.name.lower()
    return GameComparison(
        summary,
        optimum.bound,
        starts,
        seed,
        dynamics,
        sense,
        len(game.agents),
        plain.problem.label,
        (*notes, *optimum.notes),
    )


def _row(label: str, promised: float | None, ends: Any, bound: float, sense: int) -> dict[str, Any]:
    worst, best = (ends.min(), ends.max())[::sense]
    shares = {"mean": ends.mean(), "worst": worst, "best": best}
    return {"mechanism": label, "guarantee": promised} | {
        k: float(v / bound) if bound else None for k, v in shares.items()
    }
