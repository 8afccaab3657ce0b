"""Ending a process that we started when its parent ends, even if the parent is killed."""

import os
import sys
import threading
import time
from collections.abc import Callable

_POLL_SECONDS = 0.2


def end_with_parent(parent_id: int, clean_up: Callable[[], object] | None = None) -> threading.Thread:
    """Start a thread that waits for the parent to end, calls `clean_up`, and then ends this process."""

    def watch() -> None:
        _wait_for_parent(parent_id)
        try:
            if clean_up is not None:
                clean_up()
        finally:
            os._exit(1)

    watchdog = threading.Thread(target=watch, name="pyomo_poa watchdog", daemon=True)
    watchdog.start()
    return watchdog


def _wait_for_parent(parent_id: int) -> None:
    """Return once the parent has ended."""
    if sys.platform == "win32":
        # Windows gives an orphan no new parent, so `getppid` never changes there.
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent_id)
        except OSError:  # it has ended already
            return
        _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == parent_id:
            time.sleep(_POLL_SECONDS)
