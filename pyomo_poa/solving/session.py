"""One job on one solver: the options, the time limit, the status, and loading the answer."""

import io
import math
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo
from pyomo.common.tee import capture_output

from pyomo_poa.errors import InputError, SolverError
from pyomo_poa.formulations.catalogue import silenced
from pyomo_poa.formulations.data import Model
from pyomo_poa.solving.settings import Settings, SolverRun, Status
from pyomo_poa.solving.table import lookup, missing

_STATUSES = {
    **dict.fromkeys(("optimal", "globallyOptimal", "locallyOptimal"), Status.OPTIMAL),
    **dict.fromkeys(("feasible", "maxIterations", "maxEvaluations"), Status.FEASIBLE),
    **dict.fromkeys(("infeasible", "infeasibleOrUnbounded"), Status.INFEASIBLE),
    "maxTimeLimit": Status.TIME_LIMIT,
    "unbounded": Status.UNBOUNDED,
}
_STILL_CHECKED = ("check_for_new_or_removed_constraints", "check_for_new_objective", "update_objective")


class Session:
    """The time limit runs from the first solve, and covers all solves of the session."""

    def __init__(self, settings: Settings) -> None:
        if settings.native:
            raise InputError(
                "the native solver handles only the programs with a recurrence; try --solver highs"
            )
        self.solver, self._settings = lookup("highs" if settings.auto else settings.solver), settings
        self._object, self._instance = self.solver.create(), None
        self.seconds, self.solves = 0.0, 0
        if self._object is None:
            raise missing(self.solver)
        if self.solver.name == "highs":
            _check_highs_options(settings.options or {})

    def solve(self, instance: Model, *, mip: bool = False) -> SolverRun:
        """Solve, and load the solution if there is one. Nothing is checked here.

        If our tight tolerances trip the solver up, it starts afresh with its own.
        """
        if self.solver.incremental and self._instance is instance:
            _expect_only_new_rows(self._object)
        elif self._instance is not None:
            self._object = self.solver.create()
        self._instance = instance
        if mip or not self.solver.lp:
            return self._run(instance, self.solver.mip if mip else {}, mip)
        with suppress(SolverError):
            if (run := self._run(instance, self.solver.lp, mip)).status is not Status.FAILED:
                return run
        self._object = self.solver.create()
        return self._run(instance, {}, mip)

    def _run(self, instance: Model, defaults: Mapping[str, Any], mip: bool) -> SolverRun:
        limit, options = self._settings.time_limit, {**defaults, **(self._settings.options or {})}
        arguments: dict[str, Any] = {"load_solutions": False, "options": options}
        if limit is not None:
            left = float(limit) - self.seconds
            if left <= 0:
                return SolverRun(self.solver.name, Status.TIME_LIMIT, "maxTimeLimit", None)
            arguments["timelimit"] = math.ceil(left) if self.solver.whole_seconds else left
            if self.solver.time_option:
                options[self.solver.time_option] = left

        start = time.perf_counter()
        results, objective = self._call(instance, arguments)
        seconds = time.perf_counter() - start
        self.seconds, self.solves = self.seconds + seconds, self.solves + 1

        run = reported(self.solver.name, results, instance, objective, mip)
        if (
            run.status in (Status.FEASIBLE, Status.FAILED)
            and limit is not None
            and self.seconds >= 0.9 * limit
        ):
            run = replace(run, status=Status.TIME_LIMIT)  # GLPK says "feasible", CBC "intermediateNonInteger"
        elif run.raw_status == "other" and self.solver.name == "glpk":
            run = replace(run, status=Status.INFEASIBLE)
        return replace(run, solve_seconds=seconds)

    def _call(self, instance: Model, arguments: dict[str, Any]) -> tuple[Any, float | None]:
        with silenced(), capture_output(io.StringIO(), capture_fd=True):
            try:
                results = self._object.solve(instance, **arguments)
                return results, _load(instance, results)
            except Exception as error:  # each interface fails in its own way
                cause = str(error).strip().splitlines() or [type(error).__name__]
                raise SolverError(f"{self.solver.name} failed: {cause[0]}") from error


def reported(solver: str, results: Any, instance: Model, objective: float | None, mip: bool) -> SolverRun:
    """Pyomo's results in our terms. The termination condition decides, not Pyomo's status."""
    raw, bound = str(results.solver.termination_condition), _bound(results, instance) if mip else None
    return SolverRun(
        solver, _STATUSES.get(raw, Status.FAILED), raw, objective, bound, instance.nconstraints()
    )


def _expect_only_new_rows(solver: Any) -> None:
    """Pyomo would otherwise compare the whole model with its copy before each solve."""
    updates = solver.config.auto_updates
    for check in updates:
        updates[check] = check in _STILL_CHECKED


def objective_of(instance: Model) -> Any:
    objectives = list(instance.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the instance needs one active objective, and has {len(objectives)}")
    return objectives[0]


def _load(instance: Model, results: Any) -> float | None:
    if not len(results.solution) or str(results.solver.termination_condition) in ("infeasible", "unbounded"):
        return None
    results.solver.status = pyo.SolverStatus.ok  # Pyomo refuses to load from a run that was stopped
    instance.solutions.load_from(results)
    return loaded_objective(instance)


def loaded_objective(instance: Model) -> float | None:
    """The objective at the loaded values. Solvers give no value to a variable with only zero coefficients."""
    for variable in instance.component_data_objects(pyo.Var):
        if variable.value is None:
            upper = math.inf if variable.ub is None else variable.ub
            variable.set_value(min(max(0, variable.lb or 0), upper), skip_validation=True)
    value = float(pyo.value(objective_of(instance)))
    return value if math.isfinite(value) else None


def _bound(results: Any, instance: Model) -> float | None:
    """The proved bound on a non-negative objective. CBC flips signs and ends, so go by size."""
    ends = [results.problem.lower_bound, results.problem.upper_bound]
    if not all(isinstance(end, int | float) and abs(end) < 1e20 for end in ends):
        return None
    return float((min if objective_of(instance).is_minimizing() else max)(map(abs, ends)))


def _check_highs_options(options: Any) -> None:
    """HiGHS would ignore a misspelt option."""
    import highspy

    for key, value in options.items():
        probe = highspy.Highs()
        probe.setOptionValue("output_flag", False)
        if probe.setOptionValue(key, value) == highspy.HighsStatus.kError:
            raise InputError(f"highs does not accept the option {key}={value}")
