"""One job on one solver: the options, the time limit, the status, and loading the answer."""

import math
import time
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.errors import InputError, InputWarning, PoaError, SolverError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Interface, Reply, Request, SolverRefusal, imported_suffixes
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.settings import SolverRun, SolverSettings, Status
from pyomo_poa.solving.solver_table import SOLVERS, Solver, find_solver, missing_solver_error
from pyomo_poa.solving.supported_components import first_nonlinear_component, is_mip
from pyomo_poa.solving.values import fill_unused_variables

_SUFFIXES_OF_A_SOLUTION = ("dual", "rc", "slack")
_GUROBI_SIZE_LIMIT_EXCEEDED = 10010


def require_solver(settings: SolverSettings) -> Solver:
    """Return the solver that the settings name. Raise if it is missing, or refuses their options."""
    if settings.native:
        raise InputError(
            'the native solver handles only the programs with a recurrence; try `solver="highs"`'
        )
    if settings.auto:
        solver = find_solver("highs")
    else:
        solver = find_solver(settings.solver)
    if not solver.installed():
        raise missing_solver_error(solver)
    if settings.options:
        solver.check_options(settings.options)
    return solver


class Session:
    """The time limit runs on the clock from here, and covers all solves of the session."""

    def __init__(self, settings: SolverSettings) -> None:
        self.solver = require_solver(settings)
        self.options = settings.options
        self._limit, self._started = settings.time_limit, time.perf_counter()
        self._instance, self._mip = None, False
        self._interface: Interface | None = None
        self.seconds, self.solves = 0.0, 0

    def seconds_left(self) -> float | None:
        return None if self._limit is None else float(self._limit) - (time.perf_counter() - self._started)

    def solve(self, instance: Model, *, start: bool = False, careful: bool = False) -> SolverRun:
        """Solve, and load the solution if there is one. Nothing is checked here.

        Between two solves, an instance may gain constraints or another objective, and no more. If our
        tight tolerances trip the solver up, it starts afresh with its own.
        """
        if self._instance is not instance:
            self._instance, self._interface, self._mip = instance, None, is_mip(instance)
        if self._mip:
            return self._run(instance, {**self.solver.mip, **(self.solver.careful if careful else {})}, start)
        if not self.solver.lp:
            return self._run(instance, {}, start)
        try:
            run = self._run(instance, self.solver.lp, start)
            if run.status is not Status.FAILED:
                return run
        except SolverRefusal:
            raise
        except SolverError:
            pass
        self._interface = None
        return self._run(instance, {}, start)

    def _run(self, instance: Model, defaults: Mapping[str, Any], start: bool) -> SolverRun:
        began, left, suffixes = time.perf_counter(), self.seconds_left(), imported_suffixes(instance)
        # Another solver, such as Ipopt, may start from the old duals. Pyomo clears them as it loads the new.
        keep_exported = self.solver.name not in SOLVERS and not self._mip
        clear_old_results(suffixes, keep_exported=keep_exported)
        if left is not None and left <= 0:
            reply = Reply(Status.TIME_LIMIT, "no time left")
        else:
            reply = self._reply(instance, {**defaults, **(self.options or {})}, start)
        late = left is not None and time.perf_counter() - began >= 0.9 * left
        if late and reply.status in (Status.FEASIBLE, Status.FAILED):
            reply = reply._replace(status=Status.TIME_LIMIT)  # GLPK says "feasible", and CBC other things
        if reply.loaded:
            warn_of_unfilled(suffixes, self.solver.name + " on a MIP" * self._mip)
        seconds = time.perf_counter() - began
        self.seconds, self.solves = self.seconds + seconds, self.solves + 1
        return replace(run_of(self.solver.name, reply, instance), solve_seconds=seconds)

    def _reply(self, instance: Model, options: Mapping[str, Any], start: bool) -> Reply:
        try:
            self._interface = self._interface or self.solver.open(instance, self._mip)
            left = self.seconds_left()
            return self._interface.solve(Request(options, left and max(left, 1e-3), start))
        except PoaError:
            raise
        except Exception as error:  # each interface fails in its own way
            raise _failure(self.solver.name, error, instance) from error


def _failure(solver: str, error: Exception, instance: Model) -> SolverError:
    """Return our error for one that a solver or its interface raised."""
    message = str(getattr(error, "message", None) or error).strip() or type(error).__name__
    cause = message.splitlines()[0]
    if getattr(error, "errno", None) == _GUROBI_SIZE_LIMIT_EXCEEDED:
        return SolverRefusal(
            f"{solver} failed: the model is too large for its free licence, which stops at 2,000 rows or "
            "variables; use another solver, or a full licence"
        )
    nonlinear = first_nonlinear_component(instance)
    if nonlinear is not None:
        cause += f" ({nonlinear.name} is not linear)"
    return SolverError(f"{solver} failed: {cause}")


def clear_old_results(suffixes: list[Any], *, keep_exported: bool = False) -> None:
    """Empty the suffixes that hold an earlier solve's results, which would pass for the next one's."""
    for suffix in suffixes:
        holds_results = suffix.local_name in _SUFFIXES_OF_A_SOLUTION and not keep_exported
        if holds_results or not suffix.export_enabled():
            suffix.clear()


def warn_of_unfilled(suffixes: list[Any], solver: str) -> None:
    for suffix in suffixes:
        if not suffix:
            message = f"{solver} gives no values for the Suffix {suffix.local_name!r}, which stays empty"
            warnings.warn(message, InputWarning, stacklevel=2)


def run_of(solver: str, reply: Reply, instance: Model) -> SolverRun:
    objective = _loaded_objective(instance) if reply.loaded else None
    status = Status.FAILED if reply.status is Status.FEASIBLE and objective is None else reply.status
    rows = sum(1 for _ in instance.component_data_objects(pyo.Constraint, active=True))
    return SolverRun(solver, status, reply.raw_status, objective, reply.bound, rows)


def _loaded_objective(instance: Model) -> float | None:
    """Return the objective at the loaded values, or None if it is not finite."""
    fill_unused_variables(instance)
    value = float(pyo.value(objective_of(instance)))
    return value if math.isfinite(value) else None
