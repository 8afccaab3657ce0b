"""Exporting a model, and saying what its objective means."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData

from pyomo_poa import display
from pyomo_poa.documentation import documented
from pyomo_poa.errors import InputError
from pyomo_poa.files import FORMAT_VERSION, PathLike, output_format, replacing
from pyomo_poa.formulations.origin import GameOrigin, Model, origin_of
from pyomo_poa.formulations.variables import objective_unit
from pyomo_poa.games.game import Game
from pyomo_poa.games.normal_form import nfg_lines, normal_form
from pyomo_poa.games.rules import Rules
from pyomo_poa.inputs.forms import Values
from pyomo_poa.solving.export import write_model
from pyomo_poa.solving.matrix import objective_of


@dataclass(frozen=True, repr=False)
class Export(display.Shown):
    """A written model. Its optimal objective, times `factor`, is `meaning`."""

    path: str
    rows: int
    columns: int
    factor: float
    meaning: str

    def to_dict(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **vars(self)}

    def _brief(self) -> dict[str, Any]:
        return {"path": repr(self.path), "rows": self.rows, "columns": self.columns}

    def _page(self) -> display.Page:
        times = "" if abs(self.factor) == 1 else f" divided by {abs(self.factor)!r}"
        notes = ["the sign is flipped: .mps has no portable way to maximise."] * (self.factor < 0)
        head = {
            "wrote": self.path,
            "size": f"{self.rows} rows, {self.columns} columns",
            "objective": f"{'minus ' * (self.factor < 0)}{self.meaning}{times}",
        }
        return display.page(display.facts(head), notes=notes)


@dataclass(frozen=True, repr=False)
class GameExport(display.Shown):
    """A game, written as a table of payoffs."""

    path: str
    players: int
    profiles: int

    def to_dict(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **vars(self)}

    def _brief(self) -> dict[str, Any]:
        return {"path": repr(self.path), "players": self.players, "profiles": self.profiles}

    def _page(self) -> display.Page:
        size = f"{self.players} players, {self.profiles} profiles"
        return display.page(display.facts({"wrote": self.path, "size": size}))


@documented
def export(
    instance: BlockData | Game, path: PathLike, *, mechanism: Values | None = None, toll: Values | None = None
) -> Export | GameExport:
    """Write an instance as .lp or .mps, or a small Game as .nfg for Gambit. The result says what it means.

    Parameters
    ----------
    instance
        A Pyomo instance, or a Game.
    path
        Its extension gives the format.
    mechanism
        For a Game, in place of its own.
    toll
        For a congestion game, in place of its own.

    Examples
    --------
    >>> poa.export(poa.build_model("design", [1, 2, 2]), "design.lp").meaning
    'mu = 1 / PoA'
    """
    if isinstance(instance, Game):
        return _export_game(Rules.of(instance, None, mechanism, toll), path)
    if mechanism is not None or toll is not None:
        raise InputError("`mechanism` and `toll` are for a Game; an instance has its own")
    sign = -1 if write_model(instance, path) else 1
    rows, columns = (
        sum(1 for _ in instance.component_data_objects(kind, active=True))
        for kind in (pyo.Constraint, pyo.Var)
    )
    unit, meaning = _objective(instance)
    return Export(str(path), rows, columns, sign * unit, meaning)


def _export_game(rules: Rules, path: PathLike) -> GameExport:
    output_format(path, ("nfg",))
    form = normal_form(rules)
    with replacing(path) as scratch, scratch.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in nfg_lines(rules, form))
    return GameExport(str(path), len(form.actions), form.welfare.size)


def _objective(instance: Model) -> tuple[float, str]:
    """The unit of the objective, and what it stands for."""
    objective = objective_of(instance)
    origin = origin_of(objective.parent_block())
    transformed = hasattr(instance, "component_scaling_factor_map")
    if origin is None or objective.local_name != "objective" or transformed:
        return 1.0, "your objective"
    if isinstance(origin, GameOrigin):
        return origin.unit, "the welfare" if origin.rules.sense > 0 else "the cost"
    behaviour = origin.problem.behaviour
    return objective_unit(origin), "mu = 1 / PoA" + f", for {behaviour}" * (not behaviour.ordinary)
