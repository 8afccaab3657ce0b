"""What a study found."""

from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import beats
from pyomo_poa.studies.plan import EXHAUSTIVE
from pyomo_poa.studies.sources import Source
from pyomo_poa.support import display
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.frozen import Frozen, thawed
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.support.report import Rows, json_rows, rows_table
from pyomo_poa.support.safe_rounding import rounded_guarantee
from pyomo_poa.theory.mechanisms import mechanism_name
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.user_numbers import as_whole_number

if TYPE_CHECKING:
    import pandas as pd

_GUARANTEE_TOLERANCE = 1e-9  # relative; a game that attains the guarantee may miss it by rounding
_HEADING_WITH_DENOMINATOR = {
    "mean": "mean/total",
    "worst": "worst/total",
    "guarantee": "PoA (of optimum)",
    "mean_of_optimum": "mean/optimum",
    "worst_of_optimum": "worst/optimum",
}


class Measure(IntEnum):
    """What a study records for each game and mechanism, in the order of the last axis of its measures."""

    WELFARE = 0  # of the worst equilibrium, or of that which best response reached
    REFERENCE = 1  # what that is divided by: the optimum, or the total value of the resources
    ROUNDS = 2  # of best response
    GUARANTEE = 3  # the PoA of the mechanism on the game's bases


@dataclass(frozen=True, eq=False)
class Variant(Frozen):
    """The games of one source, such as one alpha. Below, m is the position of a mechanism."""

    labels: dict[str, Any]
    source: Source
    measures: Array  # by game, mechanism and Measure
    optima: Array  # of the first games, if a sample was asked for

    def measured(self, m: int, measure: Measure) -> Array:
        """Return one figure of every game."""
        return self.measures[:, m, measure]

    def ratios(self, m: int) -> Array:
        """Return each game's welfare over its reference, or NaN for a game with nothing to gain."""
        with np.errstate(invalid="ignore"):
            return self.measured(m, Measure.WELFARE) / self.measured(m, Measure.REFERENCE)

    def ratios_to_optimum(self, m: int) -> Array:
        """Return the welfare over the optimum, for the games whose optimum was found."""
        welfares = self.measured(m, Measure.WELFARE)[: len(self.optima)]
        with np.errstate(invalid="ignore"):
            return welfares / self.optima


@dataclass(frozen=True, eq=False, repr=False)
class Study(Frozen, display.Displayable):
    """The result of a study: a ratio for each random game and mechanism.

    `summary` has the statistics of each mechanism, `to_frame` has every game's figures, and `game` rebuilds
    one game. A game is also called an instance, and the games are numbered from 0. If several games tie for
    the worst ratio, `worst_instance` is the first of them.
    """

    parameters: dict[str, Any]
    mechanisms: dict[str, Any]
    variants: tuple[Variant, ...]

    @property
    def exhaustive(self) -> bool:
        """Whether each game's worst equilibrium was found by enumeration, and not one by best response."""
        return bool(self.parameters["method"] == EXHAUSTIVE)

    @property
    def summary(self) -> Rows:
        """The statistics of the ratios, in one row for each mechanism and, for caching, each alpha."""
        rows = []
        for variant in self.variants:
            for m, label in enumerate(self.mechanisms):
                rows.append(self._summary_row(variant, m, label))
        return rows

    def _summary_row(self, variant: Variant, m: int, label: str) -> dict[str, Any]:
        ratios = variant.ratios(m)
        statistics = _statistics_of(ratios)
        guarantees = variant.measured(m, Measure.GUARANTEE)
        row = {
            **variant.labels,
            "mechanism": label,
            "mean": statistics.mean,
            "worst": statistics.worst,
            "worst_instance": statistics.worst_instance,
            "guarantee": float(guarantees.min()),
        }
        if self.exhaustive:
            is_below_guarantee = ratios < guarantees * (1 - _GUARANTEE_TOLERANCE)
            row["below_guarantee"] = int(is_below_guarantee.sum())
            return row

        rounds = variant.measured(m, Measure.ROUNDS)
        row["mean_rounds"] = float(rounds.mean())
        row["most_rounds"] = int(rounds.max())
        if len(variant.optima) > 0:
            sample_statistics = _statistics_of(variant.ratios_to_optimum(m))
            row["mean_of_optimum"] = sample_statistics.mean
            row["worst_of_optimum"] = sample_statistics.worst
        return row

    def game(self, instance: int | str = "worst", mechanism: str | None = None, **labels: Any) -> Game:
        """Return the game with this number, or the one with the least ratio.

        `mechanism` and labels such as `alpha=0.7` restrict the search. All resources of the game get the
        mechanism that was named, or else that under which the game is the worst.
        """
        mechanism_label = self._find_label(mechanism)
        variants = [variant for variant in self.variants if labels.items() <= variant.labels.items()]
        if not variants:
            choices = ", ".join(str(variant.labels) for variant in self.variants)
            raise InputError(f"the study has no games with {labels}; its games have the labels {choices}")

        if instance == "worst":
            variant, index, mechanism_label = self._find_worst_game(variants, mechanism_label)
        else:
            variant = variants[0]
            index = instance_number(instance, self.parameters["instances"])

        game = variant.source.game(self.parameters["seed"], index)
        if mechanism_label is None:
            game.mechanism = None
        else:
            _remove_mechanisms_of_resources(game)
            game.mechanism = self.mechanisms[mechanism_label]
        return game

    def _find_label(self, mechanism: str | None) -> str | None:
        """Return the label of a mechanism of the study. A short name, such as "es", will do."""
        if mechanism is None or mechanism in self.mechanisms:
            return mechanism
        full_name = mechanism_name(mechanism)
        if full_name not in self.mechanisms:
            raise unknown_name_error("mechanism", mechanism, self.mechanisms)
        return full_name

    def _find_worst_game(self, variants: list[Variant], mechanism_label: str | None) -> "_PlayedGame":
        """Return the first game with the least ratio, under this mechanism or else under any."""
        candidates = []
        worst_ratios = []
        for variant in variants:
            for m, label in enumerate(self.mechanisms):
                if mechanism_label is None or label == mechanism_label:
                    ratios = variant.ratios(m)
                    index = _first_least(ratios)
                    candidates.append(_PlayedGame(variant, index, label))
                    worst_ratios.append(_statistics_of(ratios).worst)
        return candidates[_first_least(np.array(worst_ratios, float))]  # None becomes NaN

    def to_dict(self) -> dict[str, Any]:
        """Return the parameters and the summary, as JSON types."""
        return {
            "format_version": FORMAT_VERSION,
            **thawed(self.parameters),
            "summary": json_rows(self.summary),
        }

    def to_frame(self) -> "pd.DataFrame":
        """Return one row for each game and mechanism."""
        import pandas as pd

        frames = []
        for variant in self.variants:
            for m, label in enumerate(self.mechanisms):
                frames.append(pd.DataFrame(self._columns_by_game(variant, m, label)))
        return pd.concat(frames, ignore_index=True)

    def _columns_by_game(self, variant: Variant, m: int, label: str) -> dict[str, Any]:
        game_count = len(variant.measures)
        columns = {
            **variant.labels,
            "instance": np.arange(game_count),
            "mechanism": label,
            "ratio": variant.ratios(m),
            "welfare": variant.measured(m, Measure.WELFARE),
        }
        if self.exhaustive:
            columns["optimum"] = variant.measured(m, Measure.REFERENCE)
            return columns

        columns["total"] = variant.measured(m, Measure.REFERENCE)
        columns["rounds"] = variant.measured(m, Measure.ROUNDS).astype(int)
        if len(variant.optima) > 0:
            optima = np.full(game_count, np.nan)
            optima[: len(variant.optima)] = variant.optima
            columns["optimum"] = optima
        return columns

    def __repr__(self) -> str:
        return f"<Study: {self.parameters['study']}, {self.parameters['instances']} instances>"

    def _page(self) -> display.Page:
        if self.exhaustive:
            ratio = "the welfare of its worst equilibrium over its optimum"
            notes = [
                "guarantee is the price of anarchy, and below_guarantee counts the games that fall below it."
            ]
        else:
            ratio = "the welfare after best response over the total value of its resources"
            notes = [
                "the PoA is a share of the optimum, not of the total value, so a ratio may lie below it."
            ]
        if len(self.variants[0].optima) > 0:
            sample = games_text(len(self.variants[0].optima))
            notes.append(f"mean/optimum and worst/optimum divide by the optimum instead, for {sample}.")
        if "vehicle-target" in f"{self.parameters['study']} {self.parameters.get('welfare')}":
            notes.append(
                "the welfare in a saved table is the expected value divided by P. No ratio depends on that."
            )

        games = games_text(self.parameters["instances"])
        heading = f"{games}, seed {self.parameters['seed']}. A game's ratio is {ratio}."
        return display.page(heading, rows_table(self._printed_rows()), notes=notes)

    def _printed_rows(self) -> Rows:
        """Return the summary. Where its ratios have different denominators, the headings name them."""
        if self.exhaustive:
            return self.summary
        rows = []
        for row in self.summary:
            row["guarantee"] = rounded_guarantee(row["guarantee"])
            rows.append({_HEADING_WITH_DENOMINATOR.get(key, key): cell for key, cell in row.items()})
        return rows


def games_text(count: int) -> str:
    """Return a number of games in words."""
    if count == 1:
        return "1 game"
    return f"{count:,} games"


def instance_number(instance: object, instances: int) -> int:
    """Return the number of the game that a user asked for, or raise if the study has no such game."""
    index = as_whole_number(instance, "`instance` (a number, or 'worst')", least=0)
    if index >= instances:
        raise InputError(f"the instances are numbered 0..{instances - 1}, so there is no instance {index}")
    return index


class _PlayedGame(NamedTuple):
    """One game of a study, under one of its mechanisms."""

    variant: Variant
    instance: int
    mechanism_label: str


class _Statistics(NamedTuple):
    """Of the games that have a ratio. If there are none, all is None."""

    mean: float | None = None
    worst: float | None = None
    worst_instance: int | None = None


def _statistics_of(ratios: Array) -> _Statistics:
    if np.isnan(ratios).all():
        return _Statistics()
    return _Statistics(
        mean=float(np.nanmean(ratios)), worst=float(np.nanmin(ratios)), worst_instance=_first_least(ratios)
    )


def _first_least(ratios: Array) -> int:
    """Return the position of the first ratio that ties with the least. NaN stands for no ratio."""
    has_ratio = ~np.isnan(ratios)
    if not has_ratio.any():
        return 0
    ties_with_least = has_ratio & ~beats(ratios, ratios[has_ratio].min())
    return int(np.argmax(ties_with_least))


def _remove_mechanisms_of_resources(game: Game) -> None:
    """Let the game's mechanism serve every resource, as it does in a study. A resource's own would win."""
    kinds = [kind._replace(mechanism=None) for kind in game.kinds]
    distinct_kinds = tuple(dict.fromkeys(kinds))
    position_of = {kind: position for position, kind in enumerate(distinct_kinds)}
    new_positions = np.array([position_of[kind] for kind in kinds], np.int32)
    kind_of_resource = new_positions[game.kind_of_each_resource()]

    game.kinds = distinct_kinds
    game.kind_of = None
    if len(distinct_kinds) > 1:
        game.kind_of = kind_of_resource
