"""The suffixes in which a solver leaves duals and the like. None may keep an earlier solve's values."""

import warnings

import pyomo.environ as pyo

from pyomo_poa.errors import InputWarning
from pyomo_poa.formulations.origin import Model
from pyomo_poa.support.solver_names import proper_name

_SUFFIXES_OF_A_SOLUTION = ("dual", "rc", "slack")


def imported_suffixes(instance: Model) -> list[pyo.Suffix]:
    """Return the active suffixes, in any block, that a solver is asked to fill."""
    suffixes = instance.component_objects(pyo.Suffix, active=True)
    return [suffix for suffix in suffixes if suffix.import_enabled()]


def clear_old_results(suffixes: list[pyo.Suffix], *, keep_exported: bool = False) -> None:
    """Empty the suffixes that hold an earlier solve's results, which would pass for the next one's."""
    for suffix in suffixes:
        holds_results = suffix.local_name in _SUFFIXES_OF_A_SOLUTION and not keep_exported
        if holds_results or not suffix.export_enabled():
            suffix.clear()


def warn_of_unfilled(suffixes: list[pyo.Suffix], solver_name: str, *, is_mip: bool = False) -> None:
    """Warn of each suffix that the solver left empty."""
    source = proper_name(solver_name)
    if is_mip:
        source += " on a MIP"
    for suffix in suffixes:
        if len(suffix) == 0:
            message = f"{source} gives no values for the Suffix {suffix.local_name!r}, which stays empty"
            warnings.warn(message, InputWarning, stacklevel=2)
