"""Compute, optimise and prove the price of anarchy with Pyomo.

The public names are those of `__all__`. Each is imported on first use, so importing the package is quick.
"""

import importlib
from typing import Any

from pyomo_poa.solving import registration as _registration

__version__ = "0.1.0"

_PUBLIC = {
    "errors": "InputError InputWarning PoaError PrecisionError SolverError VerificationError",
    "theory.bases": "coverage power vehicle_target",
    "theory.mechanisms": "equal_share gairing marginal_contribution",
    "theory.closed_forms": "corollary1_equal_share corollary1_marginal_contribution corollary2 "
    "curvature_bound theorem2 theorem3 theorem4",
    "theory.problem": "Problem",
    "theory.statement": "congestion_problem",
    "games.game": "Game",
    "solving.settings": "Status",
    "analysis.result": "Result",
    "analysis.verbs": "design design_costs design_tolls evaluate evaluate_costs evaluate_tolls verify",
    "analysis.comparison": "compare",
    "analysis.experiment": "compare_solvers list_solvers",
    "analysis.concrete": "check equilibria equilibrium optimum worst_case",
    "analysis.instances": "abstract_model answer build_model solve",
    "analysis.exporting": "export",
    "io.problems": "read_latencies read_mechanism read_problem read_result read_tolls",
    "io.games": "read_game",
    "io.writing": "save",
    "studies.sweeps": "sweep",
    "studies.caching": "caching_game caching_study",
    "studies.vehicle_target": "vehicle_target_study",
    "studies.simulation": "study",
    "studies.reproduction": "reproduce",
    "studies.plots": "plot_comparison plot_mechanism plot_study plot_sweep",
}
_HOMES = {name: module for module, names in _PUBLIC.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_registration.register_with_pyomo()
