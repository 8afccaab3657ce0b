"""HiGHS, through highspy. One object takes added rows, and keeps its basis."""

import math
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import MatrixInterface, Reply, Request
from pyomo_poa.solving.settings import Status

_STATUSES = {
    "kOptimal": Status.OPTIMAL,
    "kModelEmpty": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kUnboundedOrInfeasible": Status.INFEASIBLE_OR_UNBOUNDED,
    "kTimeLimit": Status.TIME_LIMIT,
    **dict.fromkeys(("kSolutionLimit", "kIterationLimit", "kObjectiveTarget"), Status.FEASIBLE),
}
_FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)


def _create(options: Mapping[str, Any]) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    for key, value in options.items():
        if highs.setOptionValue(key, value) == highspy.HighsStatus.kError:
            raise InputError(f"highs does not accept the option {key}={value}")
    return highs


class Highs(MatrixInterface):
    check_options = staticmethod(_create)

    def __init__(self, instance: Model) -> None:
        super().__init__(instance)
        self._highs: Any = None

    def prepare(self, request: Request) -> None:
        highs = self._highs = self._highs or _create(request.options)
        matrix, columns, rows = self.matrix, highs.getNumCol(), highs.getNumRow()
        bounds, every = np.reshape(matrix.bounds[columns:], (-1, 2)), np.arange(len(matrix.costs))
        first = matrix.starts[rows]
        statuses = [
            highs.addVars(len(bounds), bounds[:, 0].copy(), bounds[:, 1].copy()),
            highs.changeColsCost(len(every), every, matrix.costs),
            highs.changeObjectiveOffset(matrix.offset),
            highs.changeObjectiveSense(highspy.ObjSense(1 if matrix.minimise else -1)),
            highs.addRows(
                len(matrix.lower) - rows,
                matrix.lower[rows:],
                matrix.upper[rows:],
                len(matrix.columns) - first,
                np.array(matrix.starts[rows:-1]) - first,
                matrix.columns[first:],
                matrix.coefficients[first:],
            ),
        ]
        if highspy.HighsStatus.kError in statuses:
            raise OverflowError("the model holds a number that is too large for it")
        if any(matrix.integer):
            highs.changeColsIntegrality(len(every), every, np.array(matrix.integer, np.uint8))
        if request.start:
            highs.setOptionValue(
                "mip_heuristic_run_feasibility_jump", False
            )  # it takes 5 ms to find any start
            highs.setSolution(len(every), every, np.array([v.value for v in matrix.variables], float))
        if request.seconds is not None:  # for an LP, its clock counts the earlier runs too
            highs.setOptionValue(
                "time_limit", request.seconds + (not any(matrix.integer)) * highs.getRunTime()
            )

    def run(self) -> None:
        """HiGHS has a pool of threads for each caller's thread. So ours is fresh, also after a fork."""
        try:
            self._highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)

    def stop(self) -> None:
        self._highs.setOptionValue("time_limit", 0.0)

    def reply(self) -> Reply:
        highs, raw, mip = self._highs, self._highs.getModelStatus(), any(self.matrix.integer)
        status, info = _STATUSES.get(raw.name, Status.FAILED), highs.getInfo()
        loaded = status is Status.OPTIMAL or (status.stopped and info.primal_solution_status == _FEASIBLE)
        if loaded:
            solution = highs.getSolution()
            self.load(solution.col_value)
            if solution.dual_valid and not mip:
                self.load_duals(lambda: solution.row_dual, lambda: solution.col_dual)
        bound = info.mip_dual_bound if mip and math.isfinite(info.mip_dual_bound) else None
        return Reply(status, highs.modelStatusToString(raw), loaded, bound)
