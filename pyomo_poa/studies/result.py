"""What a study found."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyomo_poa.allocations.result_fields import VEHICLE_TARGET
from pyomo_poa.errors import InputError
from pyomo_poa.games.game import Game
from pyomo_poa.games.payoffs import beats
from pyomo_poa.studies.sources import Source
from pyomo_poa.support import display
from pyomo_poa.support.files import FORMAT_VERSION
from pyomo_poa.support.frozen import Frozen, thawed
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.support.report import Rows, json_rows, rows_table
from pyomo_poa.theory.mechanisms import mechanism_name
from pyomo_poa.theory.numbers import Array, as_whole_number

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Variant(Frozen):
    """The games of one source, such as one alpha."""

    labels: dict[str, Any]
    source: Source
    measures: Array  # by game and mechanism: the welfare, what it is divided by, the rounds, the guarantee
    optima: Array  # of the first games, if a sample was asked for

    def ratios(self, m: int) -> Array:
        """NaN for a game with nothing to gain, which has no ratio."""
        with np.errstate(invalid="ignore"):
            return self.measures[:, m, 0] / self.measures[:, m, 1]

    def ratios_to_optimum(self, m: int) -> Array:
        with np.errstate(invalid="ignore"):
            return self.measures[: len(self.optima), m, 0] / self.optima


def _spread(ratios: Array) -> tuple[Any, Any, Any]:
    """The mean, the least, and where that is."""
    if np.isnan(ratios).all():
        return None, None, None
    return float(np.nanmean(ratios)), float(np.nanmin(ratios)), _first_least(ratios)


def _first_least(ratios: Array) -> int:
    """Return the position of the first ratio that ties with the least. NaN stands for no ratio."""
    has_ratio = ~np.isnan(ratios)
    if not has_ratio.any():
        return 0
    ties_with_least = has_ratio & ~beats(ratios, ratios[has_ratio].min())
    return int(np.argmax(ties_with_least))


@dataclass(frozen=True, eq=False, repr=False)
class Study(Frozen, display.Displayable):
    """A ratio for each game and mechanism. Games are numbered from 0."""

    parameters: dict[str, Any]
    mechanisms: dict[str, Any]
    variants: tuple[Variant, ...]

    @property
    def exhaustive(self) -> bool:
        return bool(self.parameters["method"] == "exhaustive")

    @property
    def summary(self) -> Rows:
        """One row for each mechanism, and each alpha."""
        return [
            self._row(variant, m, name) for variant in self.variants for m, name in enumerate(self.mechanisms)
        ]

    def _row(self, variant: Variant, m: int, name: str) -> dict[str, Any]:
        ratios, (_, _, rounds, guarantees) = variant.ratios(m), variant.measures[:, m].T
        row = {**variant.labels, "mechanism": name}
        row |= zip(("mean", "worst", "worst_instance"), _spread(ratios), strict=True)
        row["guarantee"] = float(guarantees.min())
        if self.exhaustive:
            return row | {"below_guarantee": int(np.sum(ratios < guarantees * (1 - 1e-9)))}
        row |= {"mean_rounds": float(rounds.mean()), "most_rounds": int(rounds.max())}
        if len(variant.optima):
            row |= zip(
                ("mean_of_optimum", "worst_of_optimum"), _spread(variant.ratios_to_optimum(m)), strict=False
            )
        return row

    def game(self, instance: int | str = "worst", mechanism: str | None = None, **labels: Any) -> Game:
        """A game by its number, or the worst. `mechanism` and labels such as `alpha` narrow the choice."""
        name = mechanism if mechanism in self.mechanisms else mechanism_name(mechanism)
        if mechanism is not None and name not in self.mechanisms:
            raise unknown_name_error("mechanism", mechanism, self.mechanisms)
        variants = [variant for variant in self.variants if labels.items() <= variant.labels.items()]
        if not variants:
            raise InputError(f"the study has no games with {labels}")
        if instance == "worst":
            rows = [
                (self._row(variant, m, label), variant)
                for variant in variants
                for m, label in enumerate(self.mechanisms)
                if name in (None, label)
            ]
            worst_ratios = np.array([row["worst"] for row, _ in rows], float)
            row, variant = rows[_first_least(worst_ratios)]
            index, name = row["worst_instance"] or 0, row["mechanism"]
        else:
            variant, index = variants[0], instance_number(instance, self.parameters["instances"])
        game = variant.source.game(self.parameters["seed"], index)
        if name is not None:
            _remove_mechanisms_of_resources(game)
        game.mechanism = None if name is None else self.mechanisms[name]
        return game

    def to_dict(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            **thawed(self.parameters),
            "summary": json_rows(self.summary),
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row for each game and mechanism."""
        import pandas as pd

        frames = []
        for variant in self.variants:
            for m, name in enumerate(self.mechanisms):
                welfare, reference, rounds, _ = variant.measures[:, m].T
                columns = {**variant.labels, "instance": np.arange(len(welfare)), "mechanism": name}
                columns |= {"ratio": variant.ratios(m), "welfare": welfare}
                columns |= (
                    {"optimum": reference}
                    if self.exhaustive
                    else {"total": reference, "rounds": rounds.astype(int)}
                )
                if len(variant.optima):
                    columns["optimum"] = np.pad(
                        variant.optima, (0, len(welfare) - len(variant.optima)), constant_values=np.nan
                    )
                frames.append(pd.DataFrame(columns))
        return pd.concat(frames, ignore_index=True)

    def __repr__(self) -> str:
        return f"<Study: {self.parameters['study']}, {self.parameters['instances']} instances>"

    def _page(self) -> display.Page:
        what = (
            "the worst equilibrium over the optimum" if self.exhaustive else "W / W_tot after best response"
        )
        head = f"{self.parameters['instances']:,} instances, seed {self.parameters['seed']}: {what}"
        notes = [] if self.exhaustive else ["the guarantee is a share of the optimum, not of W_tot."]
        basis = f"{self.parameters['study']} {self.parameters.get('welfare')}"
        notes += [f"{VEHICLE_TARGET} No ratio depends on that."] * ("vehicle-target" in basis)
        return display.page(head, rows_table(self.summary), notes=notes)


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


def instance_number(given: Any, instances: int) -> int:
    index = as_whole_number(given, "`instance` (a number, or 'worst')", least=0)
    if index >= instances:
        raise InputError(f"the instances are numbered 0..{instances - 1}, and there is no {index}")
    return index
