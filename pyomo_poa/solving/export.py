"""Writing an instance as .lp or .mps, in a dialect that HiGHS, GLPK and CBC all read."""

import shutil
from pathlib import Path

import pyomo.environ as pyo

from pyomo_poa.errors import InputError
from pyomo_poa.files import MODEL_FORMATS, PathLike, output_format, replacing
from pyomo_poa.formulations.origin import Model, lazy_blocks
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.quiet import quiet


def write_model(instance: Model, path: PathLike) -> bool:
    """Write the file. Returns whether the objective was negated: .mps has no portable way to maximise."""
    kind, objective = output_format(path, MODEL_FORMATS), objective_of(instance)
    if lazy_blocks(instance):
        raise InputError("a lazy instance lacks most of its rows; build it whole to export it")
    options, stated = {"symbolic_solver_labels": True}, objective.expr
    negated = kind == "mps" and not objective.is_minimizing()
    with replacing(path) as scratch, quiet():
        if kind == "lp":
            instance.write(str(scratch), format=kind, io_options=options)
            return False
        try:
            if negated:
                objective.expr, objective.sense = -stated, pyo.minimize
            instance.write(str(scratch), format=kind, io_options=options | {"skip_objective_sense": True})
        finally:
            if negated:
                objective.expr, objective.sense = stated, pyo.maximize
        _declare_free_format(scratch)
    return negated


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
