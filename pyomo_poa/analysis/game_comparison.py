"""Which mechanism for this game? Each one's guarantee, beside where its dynamics end."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa import display, limits
from pyomo_poa.analysis.bounding import Clock, best_allocation
from pyomo_poa.analysis.dynamics import play
from pyomo_poa.analysis.game_reports import figure, guarantee
from pyomo_poa.analysis.report import Rows, json_rows, rows_text
from pyomo_poa.files import FORMAT_VERSION
from pyomo_poa.frozen import Frozen
from pyomo_poa.games.game import Game
from pyomo_poa.games.rules import Rules
from pyomo_poa.inputs.labels import Mechanisms, labelled
from pyomo_poa.solving.settings import Settings
from pyomo_poa.theory.behaviour import ONE_ROUND
from pyomo_poa.theory.mechanisms import OPTIMAL, STANDARD, TOLLS
from pyomo_poa.theory.numbers import whole

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class GameComparison(Frozen):
    """For each mechanism, its `guarantee`, and the `worst`, `mean` and `best` end as shares of `bound`."""

    summary: Rows
    bound: float
    starts: int
    seed: int
    dynamics: str
    sense: str  # "welfare" or "cost"
    agents: int
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        listed = {"summary": json_rows(self.summary), "notes": list(self.notes)}
        return {"format_version": FORMAT_VERSION, **vars(self), **listed}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(map(dict, self.summary)))

    def __str__(self) -> str:
        head = f"{self.starts} starts of {self.dynamics}: the {self.sense} over the bound {self.bound:.10g}"
        return display.paragraphs(head, rows_text(self.summary), notes=self.notes)


def compare_game(
    game: Game,
    *,
    starts: int = 20,
    mechanisms: Mechanisms | None = None,
    welfare: Any = None,
    dynamics: str = "best-response",
    seed: int = 0,
    time_limit: float | None = None,
) -> GameComparison:
    """Each mechanism's guarantee, beside the worst, mean and best end of its dynamics from seeded starts."""
    starts, seed = whole(starts, "`starts`"), whole(seed, "`seed`", least=0)
    limits.require(starts, limits.INSTANCES, "`starts`")
    plain, settings = Rules.of(game, welfare, strategic=False), Settings("native", None, time_limit)
    if mechanisms is None:
        standard = TOLLS if game.congested else STANDARD
        mechanisms = [name for name in standard if name != OPTIMAL or plain.problem.w.all()]
    order = "random" if dynamics == ONE_ROUND else "round-robin"  # which has one start, and many orders
    ends, promises, notes = {}, {}, dict[str, None]()
    for label, given in labelled(mechanisms).items():
        rules = Rules.of(game, welfare, *((None, given) if game.congested else (given, None)))
        played = (play(rules, None, dynamics, order, np.random.default_rng(seed + i)) for i in range(starts))
        ends[label] = [figure(rules, history[-1]) for _, history in played]
        promises[label], why = guarantee(rules, dynamics)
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
        summary, optimum.bound, starts, seed, dynamics, sense, len(game.agents), (*notes, *optimum.notes)
    )


def _row(label: str, promised: float | None, ends: Any, bound: float, sense: int) -> dict[str, Any]:
    worst, best = (ends.min(), ends.max())[::sense]
    shares = {"mean": ends.mean(), "worst": worst, "best": best}
    return {"mechanism": label, "guarantee": promised} | {
        k: float(v / bound) if bound else None for k, v in shares.items()
    }
