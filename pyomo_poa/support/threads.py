"""Running a solver in a thread of its own, so that the caller's is free to take Ctrl-C."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

Value = TypeVar("Value")


def interruptibly(run: Callable[[], Value], stop: Callable[[], object]) -> Value:
    """On Ctrl-C, `stop` is called until `run` ends."""
    done, outcome = threading.Event(), dict[str, Any]()

    def work() -> None:
        try:
            outcome["value"] = run()
        except BaseException as error:
            outcome["error"] = error
        finally:
            done.set()

    thread = threading.Thread(target=work, name="pyomo_poa solver")
    try:
        thread.start()
        while not done.wait(0.1):
            pass
    finally:
        while thread.ident is not None and not done.is_set():
            stop()
            done.wait(0.05)
    if "error" in outcome:
        raise outcome["error"]
    return outcome["value"]
