"""The verb `compare_game`: each mechanism's guarantee, beside where its dynamics end in one game."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyomo_poa.allocations.dynamics import BEST_RESPONSE, Dynamics, PlayOptions, find_dynamics
from pyomo_poa.allocations.game_guarantee import Guarantee, guarantee_after
from pyomo_poa.allocations.optimum_search import find_optimum
from pyomo_poa.allocations.optimum_text import bound_source_text
from pyomo_poa.allocations.result_fields import optimal_payoff_notes, to_user_sign
from pyomo_poa.allocations.result_text import PAGE_DIGITS, REPR_DIGITS, bound_label, bound_text
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.games.merging import merge_resources
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.mechanism_labels import Mechanisms, label_mechanisms
from pyomo_poa.problems.mechanism_names import names_by_label
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.solving.status import Status
from pyomo_poa.support import display, limits, status_line
from pyomo_poa.support.clock import Deadline
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.frozen import Frozen
from pyomo_poa.support.report import Rows, json_rows, rows_table
from pyomo_poa.support.safe_rounding import rounded_guarantee
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.mechanisms import OPTIMAL, STANDARD, TOLLS
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import as_whole_number

if TYPE_CHECKING:
    import pandas as pd

_SHARE_COLUMNS = ("mean", "worst", "best")
_OPEN_GAP_NOTE = (
    "the bound may not be tight, so the true ratios to the optimum may be closer to 1 than those shown. "
    "A long time limit may tighten it."
)


@dataclass(frozen=True, eq=False, repr=False)
class GameComparison(Frozen, display.Displayable):
    """How each mechanism or toll does in one game. `summary` has a row for each.

    In a row, `guarantee` is the PoA. `mean`, `worst` and `best` are the final welfare or cost over the
    random starts, divided by `bound`, which is a bound on the game's optimum.
    """

    summary: Rows
    bound: float
    starts: int
    seed: int
    dynamics: str
    sense: str  # "welfare" or "cost"
    agents: int
    basis: str  # in a few words
    notes: tuple[str, ...] = ()
    _bound_source: str = "of unknown source"  # this and the next are for display, and are not saved
    _name_by_label: dict[str, str] = field(default_factory=dict)  # of those that were given by name

    def to_dict(self) -> dict[str, Any]:
        """Return the comparison in plain types, as its JSON file holds it."""
        public_fields = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        saved = {"format_version": FORMAT_VERSION, **public_fields}
        saved["summary"] = json_rows(self.summary)
        saved["notes"] = list(self.notes)
        return saved

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each mechanism."""
        import pandas as pd

        return pd.DataFrame([dict(row) for row in self.summary])

    def _bound_text(self, digits: int) -> str | None:
        return bound_text(self.bound, is_upper=self.sense == Sense.WELFARE.objective, digits=digits)

    def _brief(self) -> dict[str, Any]:
        return {
            "mechanisms": len(self.summary),
            "starts": self.starts,
            "bound": self._bound_text(REPR_DIGITS),
        }

    def _legend(self) -> display.TextTable:
        bound = bound_label(is_upper=self.sense == Sense.WELFARE.objective)
        facts = {
            "dynamics": self.dynamics,
            "random starts": self.starts,
            bound: f"{self._bound_text(PAGE_DIGITS)} on the optimum ({self._bound_source})",
            "mean, worst, best": f"the final {self.sense} divided by that bound",
            "guarantee": "the worst ratio to the optimum over all games",
        }
        return display.facts(facts)

    def _page(self) -> display.Page:
        rows = [dict(row) for row in self.summary]
        for row in rows:
            for column in _SHARE_COLUMNS:  # each is also a proved share of the optimum
                if row[column] is not None:
                    row[column] = rounded_guarantee(row[column])
        if self.sense == Sense.COST.objective:
            rows = [{"toll": row.pop("mechanism"), **row} for row in rows]
        return display.page(self._legend(), rows_table(rows), notes=self.notes)


class _Trial(NamedTuple):
    """How one mechanism did."""

    label: str
    ends: Array  # the final welfare or cost from each start
    guarantee: Guarantee
    notes: tuple[str, ...]


@documented
def compare_game(
    game: Game,
    *,
    starts: int = 20,
    mechanisms: Mechanisms | None = None,
    welfare: Values | None = None,
    dynamics: str = BEST_RESPONSE.name,
    seed: int = 0,
    time_limit: float | None = None,
    progress: bool = False,
) -> GameComparison:
    """Compare mechanisms in one game: each one's guarantee, beside the welfare that the agents reach.

    Each final welfare or cost is divided by a bound on the optimum. In a congestion game, give tolls as the
    mechanisms.

    Parameters
    ----------
    starts
        The number of random starts, which all mechanisms share.
    welfare
        Replaces the basis that the game's resources share. It may be longer than the number of agents.
    dynamics
        How the agents move: "best-response", "log-linear", or "one-round" in random orders.
    time_limit
        The time limit in seconds for finding the bound on the optimum.

    Examples
    --------
    >>> boats = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
    >>> game = poa.Game({"bay": 1.0, "reef": 0.4}, boats, welfare="coverage")
    >>> [round(row["worst"], 3) for row in poa.compare_game(game).summary]
    [0.714, 1.0, 0.714]
    """
    starts = as_whole_number(starts, "`starts`")
    seed = as_whole_number(seed, "`seed`", least=0)
    limits.require(starts, limits.INSTANCES, "`starts`", "use fewer")
    without_payoffs = CompiledGame.of(game, welfare=welfare, with_payoffs=False)
    settings = SolverSettings("native", time_limit=time_limit)
    chosen_dynamics = find_dynamics(dynamics)
    if mechanisms is None:
        mechanisms = _standard_payoffs(without_payoffs)
    payoff_by_label = label_mechanisms(mechanisms)

    seeds = range(seed, seed + starts)
    trials = []
    with status_line.shown(progress):
        for label, payoff in payoff_by_label.items():
            with status_line.doing(label):
                compiled_game = _under_payoff(game, welfare, payoff)
                ends = _play_from_each_start(compiled_game, chosen_dynamics, seeds)
                with status_line.doing("finding the guarantee"):
                    guarantee = guarantee_after(chosen_dynamics, compiled_game)
            trial_notes = (*guarantee.notes, *optimal_payoff_notes(compiled_game, label))
            trials.append(_Trial(label, ends, guarantee, trial_notes))
        with status_line.doing("bounding the optimum"):
            optimum = find_optimum(without_payoffs, settings, Deadline.after(time_limit), seed=seed)

    notes = _distinct_notes(trials)
    if optimum.status is not Status.OPTIMAL:
        notes.append(_OPEN_GAP_NOTE)
    return GameComparison(
        summary=[_summary_row(trial, optimum.bound, without_payoffs.sense) for trial in trials],
        bound=optimum.bound,
        starts=starts,
        seed=seed,
        dynamics=chosen_dynamics.name,
        sense=without_payoffs.sense.objective,
        agents=len(game.agents),
        basis=without_payoffs.problem.label,
        notes=(*notes, *optimum.notes),
        _bound_source=bound_source_text(optimum),
        _name_by_label=names_by_label(payoff_by_label),
    )


def _standard_payoffs(compiled_game: CompiledGame) -> list[str]:
    """Return the names of the mechanisms or tolls that are compared by default."""
    if compiled_game.game.game_class.has_latencies:
        names = list(TOLLS)
    else:
        names = list(STANDARD)
    if compiled_game.has_zero_in_basis:  # the theory has no design for a basis with a zero
        names.remove(OPTIMAL)
    return names


def _under_payoff(game: Game, welfare: Values | None, payoff: Values) -> CompiledGame:
    if game.game_class.has_latencies:
        return CompiledGame.of(game, welfare=welfare, toll=payoff)
    return CompiledGame.of(game, welfare=welfare, mechanism=payoff)


def _play_from_each_start(compiled_game: CompiledGame, dynamics: Dynamics, seeds: range) -> Array:
    """Return the welfare or cost at which the dynamics end, for each seed."""
    merging = merge_resources(compiled_game)
    ends = []
    for number, seed in enumerate(seeds, start=1):
        options = PlayOptions(rng=np.random.default_rng(seed), order=dynamics.comparison_order)
        with status_line.doing(f"start {number} of {len(seeds)}"):
            trajectory = dynamics.play(merging, options)
        ends.append(to_user_sign(compiled_game, trajectory.history[-1]))
    return np.array(ends)


def _distinct_notes(trials: list[_Trial]) -> list[str]:
    notes = []
    for trial in trials:
        for note in trial.notes:
            if note not in notes:
                notes.append(note)
    return notes


def _summary_row(trial: _Trial, bound: float, sense: Sense) -> dict[str, Any]:
    """Return a mechanism's guarantee, and its ends as shares of the bound. A bound of 0 has no shares."""
    row: dict[str, Any] = {"mechanism": trial.label, "guarantee": trial.guarantee.ratio}
    if bound == 0:
        return row | dict.fromkeys(_SHARE_COLUMNS)
    row["mean"] = float(trial.ends.mean() / bound)
    row["worst"] = float(sense.worst(trial.ends) / bound)
    row["best"] = float(sense.best(trial.ends) / bound)
    return row
