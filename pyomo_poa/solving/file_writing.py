"""Writing an instance as .lp or .mps, in a dialect that HiGHS, GLPK and CBC all read."""

import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import pyomo.environ as pyo
from pyomo.common.errors import PyomoException
from pyomo.core.base.component import ComponentData
from pyomo.core.base.label import LPFileLabeler

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.objective import objective_of, replaced_objective
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.support.files import MODEL_FORMATS, PathLike, output_format, replacing

# A reader of .lp or .mps files takes these for keywords, in any case, even where a name should stand.
_KEYWORD = re.compile(
    r"(min|max)(imize|imise|imum)?|st|subject|such|bounds?|free|end"
    r"|gen|generals?|int|integers?|bin|binary|binaries|semis?|sos"
    r"|name|objsense|rows|columns|rhs|ranges|endata",
    flags=re.IGNORECASE,
)
_STARTS_OF_NUMBERS = ("inf", "nan")  # HiGHS reads the name `inflow` as infinity times `low`
_pyomo_label = LPFileLabeler()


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
    is_misread = _KEYWORD.fullmatch(label) is not None or label.lower().startswith(_STARTS_OF_NUMBERS)
    if is_misread and component.ctype is not pyo.Constraint:  # Pyomo gives a constraint a prefix itself
        return f"x_{label}"
    return label


def _write_mps(instance: Model, path: Path, *, negated: bool) -> None:
    """Write a minimum, with no OBJSENSE section, which GLPK rejects and CBC ignores."""
    options = {"labeler": _safe_label, "skip_objective_sense": True}
    with ExitStack() as stack:
        if negated:
            stack.enter_context(replaced_objective(instance, -objective_of(instance).expr, minimise=True))
        instance.write(str(path), format="mps", io_options=options)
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
