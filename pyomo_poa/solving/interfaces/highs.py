"""HiGHS, through highspy. One object takes added rows, and keeps its basis."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Reply, Request, pass_on_bound
from pyomo_poa.solving.interfaces.through_matrix import MatrixInterface
from pyomo_poa.solving.status import Status

_STATUSES = {
    "kOptimal": Status.OPTIMAL,
    "kModelEmpty": Status.OPTIMAL,
    "kSolutionLimit": Status.FEASIBLE,
    "kIterationLimit": Status.FEASIBLE,
    "kObjectiveTarget": Status.FEASIBLE,
    "kTimeLimit": Status.TIME_LIMIT,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kUnboundedOrInfeasible": Status.INFEASIBLE_OR_UNBOUNDED,
}
_FEASIBLE_SOLUTION = int(highspy.SolutionStatus.kSolutionStatusFeasible)


class Highs(MatrixInterface):
    def __init__(self, instance: Model) -> None:
        super().__init__(instance)
        self._highs: Any = None  # made at the first request, which brings the options

    @staticmethod
    def check_options(options: Mapping[str, Any]) -> None:
        _create_highs(options)

    def prepare(self, request: Request) -> None:
        if self._highs is None:
            self._highs = _create_highs(request.options)
        self._add_new_columns()
        self._set_objective()
        self._add_new_rows()
        if self.matrix.is_mip:
            self._set_integrality()
        if request.warm_start:
            self._set_warm_start()
        if request.time_limit is not None:
            self._set_time_limit(request.time_limit)
        self._listen_for_bounds(request.on_bound)

    def run(self) -> None:
        try:
            self._highs.run()
        finally:
            # HiGHS has a pool of threads for each caller's thread. So ours is fresh, also after a fork.
            highspy.Highs.resetGlobalScheduler(True)

    def stop(self) -> None:
        self._highs.setOptionValue("time_limit", 0.0)

    def status(self) -> tuple[Status, str]:
        """Return how the last run ended, in our words and in those of HiGHS."""
        model_status = self._highs.getModelStatus()
        return _STATUSES.get(model_status.name, Status.FAILED), self._highs.modelStatusToString(model_status)

    def reply(self) -> Reply:
        status, raw_status = self.status()
        info = self._highs.getInfo()

        stopped_with_a_solution = status.stopped and info.primal_solution_status == _FEASIBLE_SOLUTION
        has_solution = status is Status.OPTIMAL or stopped_with_a_solution
        if has_solution:
            self._load_solution()

        bound = None
        if self.matrix.is_mip and math.isfinite(info.mip_dual_bound):
            bound = info.mip_dual_bound
        return Reply(status, raw_status, loaded=has_solution, bound=bound)

    def _add_new_columns(self) -> None:
        first_column = self._highs.getNumCol()
        lower = np.array(self.matrix.column_lower[first_column:], float)
        upper = np.array(self.matrix.column_upper[first_column:], float)
        _require_accepted(self._highs.addVars(len(lower), lower, upper))

    def _set_objective(self) -> None:
        sense = highspy.ObjSense.kMaximize
        if self.matrix.minimises:
            sense = highspy.ObjSense.kMinimize
        count = len(self.matrix.variables)
        _require_accepted(self._highs.changeColsCost(count, np.arange(count), self.matrix.costs))
        _require_accepted(self._highs.changeObjectiveOffset(self.matrix.objective_constant))
        _require_accepted(self._highs.changeObjectiveSense(sense))

    def _add_new_rows(self) -> None:
        matrix = self.matrix
        first_row = self._highs.getNumRow()
        first_entry = matrix.row_starts[first_row]
        lower = matrix.row_lower[first_row:]
        upper = matrix.row_upper[first_row:]
        starts = np.array(matrix.row_starts[first_row:-1]) - first_entry
        columns = matrix.column_numbers[first_entry:]
        coefficients = matrix.coefficients[first_entry:]
        # highspy takes no keywords.
        outcome = self._highs.addRows(len(lower), lower, upper, len(columns), starts, columns, coefficients)
        _require_accepted(outcome)

    def _set_integrality(self) -> None:
        count = len(self.matrix.variables)
        is_integer = np.array(self.matrix.is_integer, np.uint8)
        self._highs.changeColsIntegrality(count, np.arange(count), is_integer)

    def _set_warm_start(self) -> None:
        # This heuristic takes 5 ms to find any start, and we have one.
        self._highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
        values = np.array([variable.value for variable in self.matrix.variables], float)
        self._highs.setSolution(len(values), np.arange(len(values)), values)

    def _set_time_limit(self, seconds: float) -> None:
        if not self.matrix.is_mip:  # for an LP, its clock counts the earlier runs too
            seconds += self._highs.getRunTime()
        self._highs.setOptionValue("time_limit", seconds)

    def _listen_for_bounds(self, on_bound: Callable[[float], None] | None) -> None:
        """Have HiGHS pass its dual bound on whenever it looks at its limits."""
        self._highs.cbMipInterrupt.clear()
        if on_bound is not None:
            self._highs.cbMipInterrupt.subscribe(
                lambda event: pass_on_bound(event.data_out.mip_dual_bound, on_bound)
            )

    def _load_solution(self) -> None:
        solution = self._highs.getSolution()
        self.load(solution.col_value)
        if solution.dual_valid and not self.matrix.is_mip:
            self.load_duals(get_duals=lambda: solution.row_dual, get_reduced_costs=lambda: solution.col_dual)


def _create_highs(options: Mapping[str, Any]) -> highspy.Highs:
    """Return a silent solver with these options. Raise an InputError for one that it does not take."""
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    for name, value in options.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise InputError(f"HiGHS does not accept the option {name}={value}")
    return highs


def _require_accepted(outcome: highspy.HighsStatus) -> None:
    """Raise if HiGHS rejected a part of the model. It would go on to solve the model without that part."""
    if outcome == highspy.HighsStatus.kError:
        raise OverflowError("the model holds a number that is too large for it; rescale the model")
