"""Pyomo's own interfaces: for GLPK and CBC, for any other name, and for a model that is not linear."""

import io
import math
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from pyomo.opt.solver import SystemCallSolver

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Interface, Reply, Request, imported_suffixes
from pyomo_poa.solving.matrix import objective_of, sense_of
from pyomo_poa.solving.pyomo_results import finite_bound, read_results
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.settings import Status
from pyomo_poa.solving.values import fill_unused_variables

_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


@contextmanager
def _guarded(solver: Any) -> Iterator[None]:
    """An interface that redirects the output must run alone, and all expect a console."""
    with ExitStack() as stack:
        stack.enter_context(quiet())
        headless = any(stream is None or isinstance(stream, _Nowhere) for stream in (sys.stdout, sys.stderr))
        if headless or not isinstance(solver, SystemCallSolver):
            stack.enter_context(_lock)
        if sys.stdout is None:
            stack.enter_context(redirect_stdout(_Nowhere()))
        if sys.stderr is None:
            stack.enter_context(redirect_stderr(_Nowhere()))
        yield


class _Nowhere(io.StringIO):
    """Stands in for a missing standard stream."""


def create(name: str) -> Any:
    """A new Pyomo solver object, or None if the solver is not installed."""
    try:
        with quiet():  # an unknown name logs a traceback
            solver = pyo.SolverFactory(name)
        with _guarded(solver):
            return solver if solver.available(exception_flag=True) else None
    except Exception:  # each interface fails in its own way
        return None


@dataclass(frozen=True)
class Quirks:
    """What we make up for in Pyomo's interface to one solver."""

    whole_seconds: bool = False  # in a time limit
    statuses_in_log: Mapping[str, Status] = field(default_factory=dict)  # words that say more than Pyomo
    bound_in_log: Callable[[str, float, int], float | None] | None = None
    suffixes: tuple[str, ...] | None = None  # the only ones that it can fill, if it fails on any other


class ThroughPyomo(Interface):
    def __init__(self, instance: Model, name: str, mip: bool, quirks: Quirks) -> None:
        self._instance = instance
        self._name = name
        self._mip = mip
        self._quirks = quirks

    def solve(self, request: Request) -> Reply:
        solver = create(self._name)
        arguments: dict[str, Any] = {"load_solutions": False, "options": dict(request.options)}
        if request.seconds is not None:
            arguments["timelimit"] = request.seconds
            if self._quirks.whole_seconds:
                arguments["timelimit"] = math.ceil(request.seconds)
            if self._name.startswith("gurobi"):  # these ignore `timelimit`
                arguments["options"]["TimeLimit"] = request.seconds
        with _guarded(solver), self._without_suffixes_that_it_cannot_fill():
            # CBC takes the objective of a start with the wrong sign when it maximises.
            if request.start and objective_of(self._instance).is_minimizing() and solver.warm_start_capable():
                arguments["warmstart"] = True
            if hasattr(solver, "set_instance"):
                solver.set_instance(self._instance)
            try:
                results = solver.solve(self._instance, **arguments)
            except subprocess.TimeoutExpired:  # it overran, and Pyomo killed it
                return Reply(Status.TIME_LIMIT, "killed at the time limit")
            reply = read_results(self._instance, results, self._mip)
        log = getattr(solver, "_log", None) or ""
        if reply.status is not Status.OPTIMAL:
            statuses = (status for words, status in self._quirks.statuses_in_log.items() if words in log)
            reply = reply._replace(status=next(statuses, reply.status))
        if reply.loaded:
            reply = reply._replace(bound=self._dual_bound(solver, log, reply))
        return reply

    def _dual_bound(self, solver: Any, log: str, reply: Reply) -> float | None:
        """Return the bound from the solver itself, where Pyomo loses or rounds it."""
        if self._mip and self._quirks.bound_in_log is not None:
            fill_unused_variables(self._instance)
            objective = float(pyo.value(objective_of(self._instance)))
            return self._quirks.bound_in_log(log, objective, sense_of(self._instance))
        # With no integer variable, Pyomo passes off Gurobi's incumbent as its bound.
        gurobi_model: Any = getattr(solver, "_solver_model", None)
        if getattr(gurobi_model, "IsMIP", False):
            return finite_bound(gurobi_model.ObjBound)
        return reply.bound

    def _can_fill(self, suffix_name: str) -> bool:
        if self._mip and suffix_name in ("dual", "rc"):
            return False
        return self._quirks.suffixes is None or suffix_name in self._quirks.suffixes

    @contextmanager
    def _without_suffixes_that_it_cannot_fill(self) -> Iterator[None]:
        suffixes = imported_suffixes(self._instance)
        hidden = [suffix for suffix in suffixes if not self._can_fill(suffix.local_name)]
        try:
            for suffix in hidden:
                suffix.deactivate()
            yield
        finally:
            for suffix in hidden:
                suffix.activate()
