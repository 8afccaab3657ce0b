"""Calling Pyomo's own interfaces safely. They all expect a console, and some redirect its output."""

import io
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout

from pyomo.opt.solver import SystemCallSolver

from pyomo_poa.solving.quiet import quiet

_streams_lock = threading.RLock()  # held by whoever replaces the standard streams of the process


class _StandInStream(io.StringIO):
    """Stands in for a missing standard stream."""


@contextmanager
def guarded_console(pyomo_solver: object) -> Iterator[None]:
    """Keep Pyomo quiet, stand in for a missing console, and let only one thread redirect the output."""
    redirects_output = not isinstance(pyomo_solver, SystemCallSolver)
    with ExitStack() as stack:
        stack.enter_context(quiet())
        if redirects_output or _has_no_console():
            stack.enter_context(_streams_lock)
        if sys.stdout is None:
            stack.enter_context(redirect_stdout(_StandInStream()))
        if sys.stderr is None:
            stack.enter_context(redirect_stderr(_StandInStream()))
        yield


def _has_no_console() -> bool:
    """Return whether a standard stream is missing, even if another thread stands in for it just now."""
    return any(stream is None or isinstance(stream, _StandInStream) for stream in (sys.stdout, sys.stderr))


def _renew_lock() -> None:
    """Give a forked child a lock of its own. The thread that held the old one does not exist there."""
    global _streams_lock
    _streams_lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
