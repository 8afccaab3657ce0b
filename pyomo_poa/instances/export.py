"""Exporting a model, and saying what its objective means."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.model_files import fill_model_file
from pyomo_poa.formulations.origin import Model, origin_of
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.game import Game
from pyomo_poa.games.normal_form import nfg_lines, normal_form
from pyomo_poa.instances.objectives import Meaning, meaning_of_instance, meaning_of_program
from pyomo_poa.problems.input_types import Values
from pyomo_poa.solving.coefficients import small_coefficient_note
from pyomo_poa.solving.file_writing import require_exportable, write_model
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.supported_components import first_nonlinear_component
from pyomo_poa.support import display
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import FORMAT_VERSION, PathLike, output_format, replacing
from pyomo_poa.support.messages import located


@dataclass(frozen=True, repr=False)
class Export(display.Displayable):
    """A written model. Its optimal objective, times `factor`, is `meaning`."""

    path: str
    rows: int
    columns: int
    factor: float
    meaning: str
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **vars(self), "notes": list(self.notes)}

    def _brief(self) -> dict[str, Any]:
        return {"path": repr(self.path), "rows": self.rows, "columns": self.columns}

    def _page(self) -> display.Page:
        objective = self.meaning
        notes = list(self.notes)
        if abs(self.factor) != 1:
            objective = f"{objective} divided by {abs(self.factor)!r}"
        if self.factor < 0:
            objective = f"minus {objective}"
            notes.insert(0, "the sign is flipped: .mps has no portable way to maximise.")
        head = {
            "wrote": self.path,
            "size": f"{self.rows} rows, {self.columns} columns",
            "objective": objective,
        }
        return display.page(display.facts(head), notes=notes)


@dataclass(frozen=True, repr=False)
class GameExport(display.Displayable):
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
        return _export_game(CompiledGame.of(instance, None, mechanism, toll), path)
    if mechanism is not None or toll is not None:
        raise InputError("`mechanism` and `toll` are for a Game; an instance has its own")
    require_exportable(instance, path)
    return _export_instance(instance, path, meaning_of_instance(instance))


def export_program(instance: Model, path: PathLike) -> Export:
    """Write an instance straight from `build_model`. This spares the search for a user's changes."""
    origin = origin_of(instance)
    assert origin is not None
    return _export_instance(instance, path, meaning_of_program(origin))


def export_model_file(
    model_path: PathLike, data_path: PathLike | None, path: PathLike, encoding: str | None = None
) -> Export:
    """Write the model in a user's own file, filled from a .dat file."""
    with quiet():
        instance, rescaled_last = fill_model_file(model_path, data_path, encoding)
    with located(model_path):
        require_exportable(instance, path)
        meaning = meaning_of_instance(instance, rescaled_last=rescaled_last)
        return _export_instance(instance, path, meaning)


def _export_instance(instance: Model, path: PathLike, meaning: Meaning) -> Export:
    factor = meaning.unit
    negated = write_model(instance, path)
    if negated:
        factor = -factor
    notes = list(meaning.notes)
    if not meaning.is_our_program:
        notes += _notes_on_misreading(instance, check_our_components=meaning.has_edits)
    return Export(
        path=str(path),
        rows=_count(instance, pyo.Constraint),
        columns=_count(instance, pyo.Var),
        factor=factor,
        meaning=meaning.text,
        notes=tuple(notes),
    )


def _notes_on_misreading(instance: Model, *, check_our_components: bool) -> list[str]:
    """Return a note on each part of a user's model that some solver cannot read, or reads wrongly."""
    notes = []
    if _count(instance, pyo.SOSConstraint) > 0:
        notes.append("the file holds SOS constraints, which HiGHS and GLPK cannot read.")
    quadratic = first_nonlinear_component(instance)  # a higher degree cannot be written
    if quadratic is not None:
        notes.append(
            f"{quadratic.name} is quadratic: use SCIP or Gurobi. "
            "CBC may leave such terms out, and report a wrong optimum."
        )
    coefficient_note = small_coefficient_note(instance, check_our_components=check_our_components)
    if coefficient_note is not None:
        notes.append(f"check any answer from this file: {coefficient_note}")
    return notes


def _count(instance: Model, kind: Any) -> int:
    return sum(1 for _ in instance.component_data_objects(kind, active=True))


def _export_game(compiled_game: CompiledGame, path: PathLike) -> GameExport:
    output_format(path, ("nfg",))
    form = normal_form(compiled_game)
    with replacing(path) as scratch, scratch.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in nfg_lines(compiled_game, form))
    return GameExport(str(path), len(form.actions), form.welfare.size)
