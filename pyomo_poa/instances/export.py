"""Exporting a model, and saying what its objective means."""

from __future__ import annotations

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.bounds import without_design_bounds
from pyomo_poa.formulations.model_files import fill_model_file
from pyomo_poa.formulations.origin import Model, origin_of
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.gambit import nfg_lines
from pyomo_poa.games.game import Game
from pyomo_poa.games.normal_form import normal_form
from pyomo_poa.instances.export_results import Export, GameExport
from pyomo_poa.instances.objectives import Meaning, meaning_of_instance, meaning_of_program
from pyomo_poa.instances.validation import require_exportable
from pyomo_poa.problems.input_types import Values
from pyomo_poa.solving.coefficients import small_coefficient_note
from pyomo_poa.solving.file_writing import write_model
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.supported_components import first_nonlinear_component
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike, output_format, replacing
from pyomo_poa.support.messages import located


@documented
def export(
    instance: BlockData | Game, path: PathLike, *, mechanism: Values | None = None, toll: Values | None = None
) -> Export | GameExport:
    """Write an instance as .lp or .mps, or a small Game as .nfg for Gambit.

    For an instance, the result says what the objective in the file stands for, and how it is scaled.

    Parameters
    ----------
    instance
        The Pyomo instance or the Game to write.
    path
        The file to write. Its extension gives the format.
    mechanism
        The mechanism to use in a Game, in place of the game's own.
    toll
        The tolls to use in a congestion game, in place of the game's own.

    Examples
    --------
    >>> poa.export(poa.build_model("design", [1, 2, 2]), "design.lp").meaning
    'mu = 1 / PoA'
    """
    if isinstance(instance, Game):
        compiled_game = CompiledGame.of(instance, mechanism=mechanism, toll=toll)
        return _export_game(compiled_game, path)
    if mechanism is not None or toll is not None:
        raise InputError(
            "`mechanism` and `toll` apply only to a Game; for an instance, give them to `build_model`"
        )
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
    """Write an exportable instance, and return the account of the file."""
    notes = list(meaning.notes)
    if meaning.is_our_program:
        negated = write_model(instance, path)
    else:
        with without_design_bounds(instance):  # they could cut off the optimum of another program
            negated = write_model(instance, path)
            notes += _notes_on_misreading(instance, check_our_components=meaning.has_edits)

    factor = meaning.unit
    if negated:
        factor = -factor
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


def _count(instance: Model, kind: type) -> int:
    """Return the number of active entries of one kind, such as rows."""
    return sum(1 for _ in instance.component_data_objects(kind, active=True))


def _export_game(compiled_game: CompiledGame, path: PathLike) -> GameExport:
    """Write a game's table of payoffs in Gambit's format."""
    output_format(path, ("nfg",))
    form = normal_form(compiled_game)
    with replacing(path) as scratch, scratch.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in nfg_lines(compiled_game, form))
    return GameExport(path=str(path), players=len(form.actions), profiles=form.welfare.size)
