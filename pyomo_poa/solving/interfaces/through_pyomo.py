"""Pyomo's own interfaces: for GLPK and CBC, for any other name, and for a model that is not linear."""

import math
import subprocess
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Interface, Reply, Request, finite_bound
from pyomo_poa.solving.interfaces.console import guarded_console
from pyomo_poa.solving.objective import objective_of, sense_of
from pyomo_poa.solving.pyomo_results import read_results
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.status import Status
from pyomo_poa.solving.suffixes import imported_suffixes
from pyomo_poa.solving.values import fill_unused_variables

PyomoSolver = Any  # as from SolverFactory; these have no common base class


@dataclass(frozen=True, kw_only=True)
class Quirks:
    """What we make up for in Pyomo's interface to one solver."""

    whole_seconds: bool = False  # in a time limit
    statuses_in_log: Mapping[str, Status] = field(default_factory=dict)  # words that say more than Pyomo
    bound_in_log: Callable[[str, float, int], float | None] | None = None  # one of the functions of logs.py
    stopped_bound_in_log: Callable[[str, int], float | None] | None = None  # for a run with no solution
    suffixes: tuple[str, ...] | None = None  # the only ones that it can fill, if it fails on any other


def create_pyomo_solver(name: str) -> PyomoSolver | None:
    """Return a new Pyomo solver object, or None if the solver is not installed."""
    try:
        with quiet():  # an unknown name logs a traceback
            solver = pyo.SolverFactory(name)
        with guarded_console(solver):
            is_available = solver.available(exception_flag=True)
        if is_available:
            return solver
    except Exception:  # each interface fails in its own way
        pass
    return None


class ThroughPyomo(Interface):
    """A solver behind one of Pyomo's interfaces. Each solve gets a new solver object."""

    def __init__(self, instance: Model, pyomo_name: str, *, is_mip: bool, quirks: Quirks) -> None:
        self._instance = instance
        self._pyomo_name = pyomo_name
        self._is_mip = is_mip
        self._quirks = quirks

    def solve(self, request: Request) -> Reply:
        solver: PyomoSolver = create_pyomo_solver(self._pyomo_name)
        with guarded_console(solver), self._without_suffixes_that_it_cannot_fill():
            arguments = self._solve_arguments(solver, request)
            if hasattr(solver, "set_instance"):  # a persistent solver
                solver.set_instance(self._instance)
            try:
                results = solver.solve(self._instance, **arguments)
            except subprocess.TimeoutExpired:  # it overran, and Pyomo killed it
                return Reply(Status.TIME_LIMIT, "killed at the time limit")
            reply = read_results(self._instance, results, is_mip=self._is_mip)

        if reply.status is not Status.OPTIMAL:
            reply = reply._replace(status=self._refined_status(solver, reply))
        if reply.loaded:
            reply = reply._replace(bound=self._dual_bound(solver, reply))
        elif self._is_mip and self._quirks.stopped_bound_in_log is not None:
            bound = self._quirks.stopped_bound_in_log(_log_of(solver), sense_of(self._instance))
            reply = reply._replace(bound=bound)
        return reply

    def _solve_arguments(self, solver: PyomoSolver, request: Request) -> dict[str, Any]:
        """Return the request as the keyword arguments of Pyomo's `solve`."""
        options = dict(request.options)
        arguments: dict[str, Any] = {"load_solutions": False, "options": options}
        if request.time_limit is not None:
            if self._quirks.whole_seconds:
                arguments["timelimit"] = math.ceil(request.time_limit)
            else:
                arguments["timelimit"] = request.time_limit
            if self._pyomo_name.startswith("gurobi"):  # these ignore `timelimit`
                options["TimeLimit"] = request.time_limit
        # CBC takes the objective of a warm start with the wrong sign when it maximises.
        if (
            request.warm_start
            and objective_of(self._instance).is_minimizing()
            and solver.warm_start_capable()
        ):
            arguments["warmstart"] = True
        return arguments

    def _refined_status(self, solver: PyomoSolver, reply: Reply) -> Status:
        """Return the status that the solver's log shows, or else the one that Pyomo gave."""
        log = _log_of(solver)
        for words, status in self._quirks.statuses_in_log.items():
            if words in log:
                return status
        return reply.status

    def _dual_bound(self, solver: PyomoSolver, reply: Reply) -> float | None:
        """Return the bound from the solver itself, where Pyomo loses or rounds it."""
        if self._is_mip and self._quirks.bound_in_log is not None:
            fill_unused_variables(self._instance)
            objective = float(pyo.value(objective_of(self._instance)))
            return self._quirks.bound_in_log(_log_of(solver), objective, sense_of(self._instance))
        # With no integer variable, Pyomo passes off Gurobi's incumbent as its bound.
        gurobi_model: Any = getattr(solver, "_solver_model", None)
        if getattr(gurobi_model, "IsMIP", False):
            return finite_bound(gurobi_model.ObjBound)
        return reply.bound

    @contextmanager
    def _without_suffixes_that_it_cannot_fill(self) -> Iterator[None]:
        suffixes = imported_suffixes(self._instance)
        hidden_suffixes = [suffix for suffix in suffixes if not self._can_fill(suffix.local_name)]
        try:
            for suffix in hidden_suffixes:
                suffix.deactivate()
            yield
        finally:
            for suffix in hidden_suffixes:
                suffix.activate()

    def _can_fill(self, suffix_name: str) -> bool:
        if self._is_mip and suffix_name in ("dual", "rc"):
            return False
        return self._quirks.suffixes is None or suffix_name in self._quirks.suffixes


def _log_of(solver: PyomoSolver) -> str:
    """Return what a solver printed in its last run, if Pyomo kept that."""
    log = getattr(solver, "_log", None)
    if log is None:
        return ""
    return log
