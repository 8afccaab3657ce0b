"""Writing an instance as .lp or .mps, in a dialect that HiGHS, GLPK and CBC all read."""

import shutil
from pathlib import Path

import pyomo.environ as pyo
from pyomo.common.errors import PyomoException
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ComponentData
from pyomo.core.base.label import LPFileLabeler

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model, lazy_blocks
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.supported_components import require_supported
from pyomo_poa.support.files import MODEL_FORMATS, PathLike, output_format, replacing

# A reader takes these for keywords, in any case, even where a name should stand.
_KEYWORDS = {
    *("min", "minimize", "minimise", "minimum", "max", "maximize", "maximise", "maximum"),
    *("st", "subject", "such", "bound", "bounds", "free", "end"),
    *("gen", "general", "generals", "int", "integer", "integers", "bin", "binary", "binaries"),
    *("semi", "semis", "sos", "name", "objsense", "rows", "columns", "rhs", "ranges", "endata"),
}
_STARTS_OF_NUMBERS = ("inf", "nan")  # HiGHS reads the name `inflow` as infinity times `low`
_pyomo_label = LPFileLabeler()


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
    file_format = output_format(path, MODEL_FORMATS)
    negated = file_format == "mps" and not objective_of(instance).is_minimizing()
    with replacing(path) as scratch, quiet():
        try:
            if file_format == "lp":
                instance.write(str(scratch), format="lp", io_options={"labeler": _safe_label})
            else:
                _write_mps(instance, scratch, negated=negated)
        except (ValueError, RuntimeError, PyomoException) as error:  # such as a term that is not linear
            cause = " ".join(str(error).split())
            raise InputError(f"cannot write this model as .{file_format}: {cause}") from error
    return negated


def _safe_label(component: ComponentData) -> str:
    """Return the component's name in a file, with `x_` before it if a reader would misread it."""
    label = _pyomo_label(component)
    is_misread = label.lower() in _KEYWORDS or label.lower().startswith(_STARTS_OF_NUMBERS)
    if is_misread and component.ctype is not pyo.Constraint:  # Pyomo gives a constraint a prefix itself
        return f"x_{label}"
    return label


def _write_mps(instance: Model, path: Path, *, negated: bool) -> None:
    """Write a minimum, with no OBJSENSE section, which GLPK rejects and CBC ignores."""
    objective = objective_of(instance)
    stated_expression = objective.expr
    options = {"labeler": _safe_label, "skip_objective_sense": True}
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
                target.write(_name_line(line))
                break
            target.write(line)
        shutil.copyfileobj(source, target)


def _name_line(pyomo_line: str) -> str:
    """Return the NAME line with the model's name as one word, and FREE after it."""
    words_of_name = pyomo_line.split()[1:]
    if not words_of_name:
        return "NAME model FREE\n"
    return f"NAME {'_'.join(words_of_name)} FREE\n"
