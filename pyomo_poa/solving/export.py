"""Writing an instance as .lp or .mps, in a dialect that HiGHS, GLPK and CBC all read."""

import shutil
from pathlib import Path

import pyomo.environ as pyo
from pyomo.common.errors import PyomoException
from pyomo.core.base.block import BlockData

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model, lazy_blocks
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.supported_components import require_supported
from pyomo_poa.support.files import MODEL_FORMATS, PathLike, output_format, replacing


def require_exportable(instance: Model, path: PathLike) -> None:
    """Refuse a bad path, and an instance of which a file would leave something out or relax it."""
    output_format(path, MODEL_FORMATS)
    if not isinstance(instance, BlockData) or not instance.parent_component().is_constructed():
        raise InputError("expected a Game, or a Pyomo instance as from build_model or create_instance")
    require_supported(instance)
    objective_of(instance)
    if lazy_blocks(instance):
        raise InputError("a lazy instance lacks most of its rows; build it whole to export it")


def write_model(instance: Model, path: PathLike) -> bool:
    """Write an exportable instance. Return whether the objective was negated, as a maximum is in .mps."""
    kind = output_format(path, MODEL_FORMATS)
    negated = kind == "mps" and not objective_of(instance).is_minimizing()
    with replacing(path) as scratch, quiet():
        try:
            if kind == "lp":
                instance.write(str(scratch), format="lp", io_options={"symbolic_solver_labels": True})
            else:
                _write_mps(instance, scratch, negated=negated)
        except (ValueError, RuntimeError, PyomoException) as error:  # such as a term that is not linear
            raise InputError(f"cannot write this model as .{kind}: {' '.join(str(error).split())}") from error
    return negated


def _write_mps(instance: Model, path: Path, *, negated: bool) -> None:
    objective = objective_of(instance)
    stated_expression = objective.expr
    options = {"symbolic_solver_labels": True, "skip_objective_sense": True}
    try:
        if negated:
            objective.expr = -stated_expression
            objective.sense = pyo.minimize
        instance.write(str(path), format="mps", io_options=options)
    finally:
        if negated:
            objective.expr = stated_expression
            objective.sense = pyo.maximize
    _declare_free_format(path)


def _declare_free_format(path: Path) -> None:
    """Put FREE after the model's name. Without it, CBC reads the columns at fixed positions."""
    with (
        replacing(path) as scratch,  # first in and last out: Windows cannot replace a file that is open
        path.open(encoding="utf-8") as source,
        scratch.open("w", encoding="utf-8") as target,
    ):
        for line in source:
            if line.startswith("NAME"):
                target.write(f"NAME {'_'.join(line.split()[1:]) or 'model'} FREE\n")
                break
            target.write(line)
        shutil.copyfileobj(source, target)
