"""The program for one round in floats: row generation, straight in HiGHS.

Column 0 is mu, and the columns 1..n are the agents' lambdas. There is a row for each type of a resource that
has been generated.
"""

import threading
from typing import Any

import numpy as np

from pyomo_poa.errors import PrecisionError
from pyomo_poa.theory import one_round_rows
from pyomo_poa.theory.number_types import Array

_MAX_ROUNDS = 2000
_VIOLATION_TOLERANCE = 1e-11  # relative to mu w(|A|)
_HIGHS_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
}


def generate_rows(w: Array, f: Array, stop_requested: threading.Event) -> tuple[Array, dict[str, float]]:
    """Add violated rows until there are none. Return lambda, and the weight theta of each binding type."""
    import highspy

    n = len(w)
    welfare_by_load = np.r_[0, w]
    highs = _new_program(n)
    row_scales: dict[str, float] = {}  # by type, in the order of the rows
    new_types = one_round_rows.starting_types(n)
    try:
        for _ in range(_MAX_ROUNDS):
            for resource_type in new_types:
                row_scales[resource_type] = _add_row(highs, resource_type, welfare_by_load, f)
            if highs.getNumRow() < len(row_scales):  # it refused a coefficient
                break
            highs.run()
            if stop_requested.is_set() or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break

            solution = highs.getSolution()
            mu = solution.col_value[0]
            lam = np.maximum(solution.col_value[1:], 0)
            violated_types = one_round_rows.TightestTypes(w, f, lam).violated_types(
                w, mu, _VIOLATION_TOLERANCE
            )
            new_types = [resource_type for resource_type in violated_types if resource_type not in row_scales]
            if not new_types:
                return lam, _weights_from_duals(solution.row_dual, row_scales)
    finally:
        highspy.Highs.resetGlobalScheduler(True)  # so that a later solve can choose its own threads
    raise PrecisionError("row generation did not converge")


def _new_program(n: int) -> Any:
    """Return a HiGHS program that minimises mu over mu, lambda >= 0, and has no rows yet."""
    import highspy

    highs = highspy.Highs()
    for option, value in _HIGHS_OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.addVars(n + 1, np.zeros(n + 1), np.full(n + 1, np.inf))
    highs.changeColCost(0, 1)
    return highs


def _add_row(highs: Any, resource_type: str, welfare_by_load: Array, f: Array) -> float:
    """Add the row of a type, and return what it was divided by: w(|A|), or with no taker, w(|O|)."""
    takers, holders = one_round_rows.loads(resource_type)
    if takers > 0:
        scale = welfare_by_load[takers]
    else:
        scale = welfare_by_load[holders]
    coefficients = np.r_[-welfare_by_load[takers], one_round_rows.gains(resource_type, f)] / scale
    upper_bound = -welfare_by_load[holders] / scale
    columns = np.flatnonzero(coefficients)
    highs.addRow(-np.inf, upper_bound, len(columns), columns, coefficients[columns])
    return scale


def _weights_from_duals(row_duals: list[float], row_scales: dict[str, float]) -> dict[str, float]:
    """Return the weight of each type whose row binds. HiGHS gives such a row a negative dual."""
    theta = {}
    for (resource_type, scale), dual in zip(row_scales.items(), row_duals, strict=True):
        if dual < 0:
            theta[resource_type] = -dual / scale
    return theta
