"""Pyomo's own interfaces: for GLPK and CBC, for any other name, and for a model that is not linear."""

import io
import math
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any

import pyomo.environ as pyo
from pyomo.opt.solver import SystemCallSolver

from pyomo_poa.formulations.origin import Model
from pyomo_poa.solving.interfaces.base import Interface, Reply, Request, imported_suffixes
from pyomo_poa.solving.matrix import objective_of
from pyomo_poa.solving.quiet import quiet
from pyomo_poa.solving.results import read_results
from pyomo_poa.solving.settings import Status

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


class ThroughPyomo(Interface):
    def __init__(
        self, instance: Model, name: str, mip: bool, whole_seconds: bool, in_log: Mapping[str, Status]
    ) -> None:
        self._instance, self._name, self._mip = instance, name, mip
        self._whole_seconds, self._in_log = whole_seconds, in_log

    def solve(self, request: Request) -> Reply:
        solver = create(self._name)
        arguments: dict[str, Any] = {"load_solutions": False, "options": dict(request.options)}
        if request.seconds is not None:
            arguments["timelimit"] = math.ceil(request.seconds) if self._whole_seconds else request.seconds
            if self._name.startswith("gurobi"):  # these ignore `timelimit`
                arguments["options"]["TimeLimit"] = request.seconds
        with _guarded(solver), self._without_duals_of_a_mip():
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
        stated = (status for words, status in self._in_log.items() if words in log)
        return reply if reply.status is Status.OPTIMAL else reply._replace(status=next(stated, reply.status))

    @contextmanager
    def _without_duals_of_a_mip(self) -> Iterator[None]:
        suffixes = imported_suffixes(self._instance) if self._mip else []
        hidden = [suffix for suffix in suffixes if suffix.local_name in ("dual", "rc")]
        try:
            for suffix in hidden:
                suffix.deactivate()
            yield
        finally:
            for suffix in hidden:
                suffix.activate()
