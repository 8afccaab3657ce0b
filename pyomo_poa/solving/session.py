"""One job on one solver: the options, the time limit, the status, and loading the answer."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap

from pyomo_poa.errors import InputError, PoaError, SolverError
from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Interface, Reply, Request, SolverRefusal
from pyomo_poa.solving.objective import objective_of
from pyomo_poa.solving.settings import SolverSettings
from pyomo_poa.solving.solver_run import SolverRun
from pyomo_poa.solving.solver_table import SOLVERS, Solver, find_solver, missing_solver_error
from pyomo_poa.solving.status import Status, may_have_solution
from pyomo_poa.solving.suffixes import clear_old_results, imported_suffixes, warn_of_unfilled
from pyomo_poa.solving.supported_components import first_nonlinear_component, is_mip
from pyomo_poa.solving.values import fill_unused_variables
from pyomo_poa.support.clock import Deadline, Stopwatch
from pyomo_poa.support.solver_names import proper_name

_GUROBI_SIZE_LIMIT_EXCEEDED = 10010  # the number of its error
_SHARE_OF_A_TIME_OUT = 0.9  # a run that used this much of the time left is taken to have met its limit
_RELAXATION_SHARE = 0.75  # of the time left; a MIP gets nowhere if its relaxation needs more
_SHORTEST_TIME_LIMIT = 1e-3  # in seconds, for a deadline that passed while the model was being read


def require_solver(settings: SolverSettings) -> Solver:
    """Return the solver that the settings name. Raise if it is missing, or refuses their options."""
    if settings.is_native:
        raise InputError('the native solver cannot solve this program; use `solver="highs"`')
    if settings.is_auto:
        solver = find_solver("highs")
    else:
        solver = find_solver(settings.solver)
    if not solver.is_installed():
        raise missing_solver_error(solver)
    if settings.options:
        solver.check_options(settings.options)
    return solver


class Session:
    """A series of solves on one solver. The time limit starts when it is made, and covers them all."""

    def __init__(self, settings: SolverSettings) -> None:
        self.solver = require_solver(settings)
        self.user_options = dict(settings.options or {})
        self.seconds = 0.0  # spent in all solves so far
        self.solves = 0
        self._deadline = Deadline.after(settings.time_limit)
        self._instance: Model = None  # that of the last solve
        self._is_mip = False
        self._interface: Interface | None = None  # which holds the solver's copy of the instance
        self._on_bound: Callable[[float], None] | None = None  # that of the last solve

    def solve(
        self,
        instance: Model,
        *,
        warm_start: bool = False,
        careful: bool = False,
        on_bound: Callable[[float], None] | None = None,
    ) -> SolverRun:
        """Solve, and load the solution if there is one. Nothing is checked here.

        Between two solves, an instance may gain constraints or another objective, and no more.
        With `warm_start`, the loaded values are a warm start. `careful` is for a MIP that turns on ties.
        `on_bound` gets each dual bound that the solver reports for a MIP, perhaps in another thread.
        """
        self._on_bound = on_bound
        if instance is not self._instance:
            self._instance = instance
            self._is_mip = is_mip(instance)
            self.start_afresh()
        if not self._is_mip:
            return self._solve_continuous(warm_start=warm_start)

        options = dict(self.solver.mip_options)
        if careful:
            options.update(self.solver.careful_options)
        return self._run(options, warm_start=warm_start)

    def bound_by_relaxation(self, instance: Model, ranges: ComponentMap) -> float | None:
        """Return a proved bound on a MIP's objective, from its LP relaxation, or None if there is none.

        HiGHS finds the duals, whatever the session's solver, in at most a share of the time that is left.
        `ranges` gives finite bounds to the variables that have none. The instance stays as it is.
        """
        from pyomo_poa.solving.interfaces.highs_relaxation import HighsRelaxation  # which loads HiGHS

        if self._deadline.has_passed():
            return None
        try:
            relaxation = HighsRelaxation(instance, ranges)
            seconds = max(_RELAXATION_SHARE * self._deadline.seconds_left, _SHORTEST_TIME_LIMIT)
            return relaxation.solve(relaxation.request_for(seconds)).bound
        except OverflowError:  # the MIP's solver may take such a number, or else reports it
            return None

    def start_afresh(self) -> None:
        """Forget the solver's copy of the instance."""
        self._interface = None

    def _solve_continuous(self, *, warm_start: bool) -> SolverRun:
        """Solve with our tight tolerances. If they trip the solver up, start afresh with its own."""
        if self.solver.lp_options:
            try:
                run = self._run(self.solver.lp_options, warm_start=warm_start)
            except SolverRefusal:
                raise
            except SolverError:
                pass
            else:
                if run.status is not Status.FAILED:
                    return run
            self.start_afresh()
        return self._run({}, warm_start=warm_start)

    def _run(self, our_options: Mapping[str, Any], *, warm_start: bool) -> SolverRun:
        """Call the solver once, and keep the account of the time and the suffixes."""
        stopwatch = Stopwatch()
        seconds_allowed = self._deadline.seconds_left

        suffixes = imported_suffixes(self._instance)
        # Another solver, such as Ipopt, may start from the old duals. Pyomo clears them as it loads the new.
        may_start_from_duals = self.solver.name not in SOLVERS and not self._is_mip
        clear_old_results(suffixes, keep_exported=may_start_from_duals)

        if seconds_allowed <= 0:
            reply = Reply(Status.TIME_LIMIT, "no time left")
        else:
            reply = self._ask_solver({**our_options, **self.user_options}, warm_start=warm_start)

        # At its time limit, GLPK says "feasible", and CBC other things.
        may_be_a_time_out = reply.status in (Status.FEASIBLE, Status.FAILED)
        if may_be_a_time_out and stopwatch.seconds >= _SHARE_OF_A_TIME_OUT * seconds_allowed:
            reply = reply._replace(status=Status.TIME_LIMIT)
        if reply.loaded:
            warn_of_unfilled(suffixes, self.solver.name, is_mip=self._is_mip)
        if self._on_bound is not None and reply.bound is not None and may_have_solution(reply.status):
            self._on_bound(reply.bound)

        seconds = stopwatch.seconds
        self.seconds += seconds
        self.solves += 1
        run = run_from_reply(self.solver.name, reply, self._instance)
        return replace(run, solve_seconds=seconds)

    def _ask_solver(self, options: Mapping[str, Any], *, warm_start: bool) -> Reply:
        """Return the solver's reply. Whatever it raises becomes an error of ours."""
        try:
            if self._interface is None:
                self._interface = self.solver.open(self._instance, is_mip=self._is_mip)
            time_limit = None
            if self._deadline.is_limited:
                time_limit = max(self._deadline.seconds_left, _SHORTEST_TIME_LIMIT)
            return self._interface.solve(
                Request(
                    options=options, time_limit=time_limit, warm_start=warm_start, on_bound=self._on_bound
                )
            )
        except PoaError:
            raise
        except Exception as error:  # each interface fails in its own way
            raise _solver_error(self.solver.name, error, self._instance) from error


def run_from_reply(solver_name: str, reply: Reply, instance: Model) -> SolverRun:
    """Return a reply as a SolverRun, whose objective is computed from the loaded values."""
    objective = None
    if reply.loaded:
        objective = _loaded_objective(instance)
    status = reply.status
    if status is Status.FEASIBLE and objective is None:
        status = Status.FAILED
    return SolverRun(
        solver=solver_name,
        status=status,
        raw_status=reply.raw_status,
        objective=objective,
        bound=reply.bound,
        rows=sum(1 for _ in instance.component_data_objects(pyo.Constraint, active=True)),
    )


def _loaded_objective(instance: Model) -> float | None:
    """Return the objective at the loaded values, or None if it is not finite."""
    fill_unused_variables(instance)
    objective = float(pyo.value(objective_of(instance)))
    if not math.isfinite(objective):
        return None
    return objective


def _solver_error(solver_name: str, error: Exception, instance: Model) -> SolverError:
    """Return our error for one that a solver or its interface raised."""
    if getattr(error, "errno", None) == _GUROBI_SIZE_LIMIT_EXCEEDED:
        return SolverRefusal(
            f"{proper_name(solver_name)} failed: the model is too large for its free licence, which stops "
            "at 2,000 rows or variables; use another solver, or a full licence"
        )
    cause = _first_line(error)
    nonlinear = first_nonlinear_component(instance)
    if nonlinear is not None:
        cause += f" ({nonlinear.name} is not linear)"
    return SolverError(f"{proper_name(solver_name)} failed: {cause}")


def _first_line(error: Exception) -> str:
    """Return the first line of an error's text, or its kind if it has no text."""
    message = getattr(error, "message", None)  # where Gurobi keeps it
    if not message:
        message = error
    lines = str(message).strip().splitlines()
    if not lines:
        return type(error).__name__
    return lines[0]
