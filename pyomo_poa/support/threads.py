"""Running a solver in a thread of its own, so that the caller's is free to take Ctrl-C."""

import threading
from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")

_POLL_SECONDS = 0.1  # on Windows, Ctrl-C does not break a wait that has no timeout
_STOP_AGAIN_SECONDS = 0.05  # a solver that is only starting may miss a request to stop


def interruptibly(run: Callable[[], Value], stop: Callable[[], object]) -> Value:
    """Return what `run` returns, or raise what it raises. On Ctrl-C, call `stop` until `run` has ended."""
    has_ended = threading.Event()
    values: list[Value] = []
    errors: list[BaseException] = []

    def run_and_keep_outcome() -> None:
        try:
            values.append(run())
        except BaseException as error:
            errors.append(error)
        finally:
            has_ended.set()

    thread = threading.Thread(target=run_and_keep_outcome, name="pyomo_poa solver")
    try:
        thread.start()
        while not has_ended.wait(_POLL_SECONDS):
            pass
    finally:
        has_started = thread.ident is not None
        while has_started and not has_ended.is_set():
            stop()
            has_ended.wait(_STOP_AGAIN_SECONDS)
    if errors:
        raise errors[0]
    return values[0]
