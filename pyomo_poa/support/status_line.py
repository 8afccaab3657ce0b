"""One line on standard error that says what long work is doing, if that is a terminal.

A verb or a command turns the line on with `shown`. Code at any depth below it names its work with `doing`,
which costs next to nothing while the line is off. A thread redraws the line, so the seconds go on while a
solver or a kernel runs. The line is blank outside all `doing`, so results and errors are printed there.
"""

import os
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TextIO

from pyomo_poa.support.clock import Stopwatch

_QUIET_SECONDS = 1.0  # work that ends sooner shows nothing
_REDRAW_SECONDS = 0.2
_USUAL_COLUMNS = 80  # of a terminal that does not tell its size


@dataclass(eq=False)
class Activity:
    """A piece of work. Assign to `text` to say how far it has come."""

    text: str
    is_urgent: bool = False  # it is shown at once, and without the activities around it


class _StatusLine:
    """The activities under way, from the outermost in, and the thread that draws them."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._activities: list[Activity] = []
        self._is_drawn = False
        self._lock = threading.RLock()
        self._is_closed = threading.Event()
        self._stopwatch: Stopwatch | None = None  # it starts with the first activity, as the thread does

    def begin(self, activity: Activity) -> None:
        with self._lock:
            if self._stopwatch is None:
                self._stopwatch = Stopwatch()
                threading.Thread(target=self._keep_drawing, name="pyomo_poa status", daemon=True).start()
            self._activities.append(activity)
            if activity.is_urgent:
                self._draw()

    def end(self, activity: Activity) -> None:
        with self._lock:
            self._activities.remove(activity)
            if activity.is_urgent or not self._activities:
                self._erase()

    def close(self) -> None:
        with self._lock:
            self._is_closed.set()
            self._activities.clear()
            self._erase()

    @contextmanager
    def erased(self) -> Iterator[None]:
        """Keep the line blank while something else is printed."""
        with self._lock:
            self._erase()
            yield

    def _keep_drawing(self) -> None:
        while not self._is_closed.wait(_REDRAW_SECONDS):
            with self._lock:
                self._draw()

    def _draw(self) -> None:
        if self._stopwatch is None or not self._activities:
            return
        seconds = self._stopwatch.seconds
        innermost = self._activities[-1]
        if innermost.is_urgent:
            text = innermost.text
        elif seconds >= _QUIET_SECONDS:
            text = ": ".join(activity.text for activity in self._activities)
        else:
            return
        self._is_drawn = True
        self._overwrite(f"{int(seconds)} s: {text}")

    def _erase(self) -> None:
        if self._is_drawn:
            self._overwrite("")
            self._is_drawn = False

    def _overwrite(self, text: str) -> None:
        """Replace the whole line, which may hold a study's progress bar, and go back to its start."""
        width = _count_columns(self._terminal) - 1  # some terminals wrap on reaching the last column
        with suppress(OSError, ValueError):  # a terminal that has gone must not stop the work
            self._terminal.write(f"\r{text[:width].ljust(width)}\r")
            self._terminal.flush()


_current_line: ContextVar[_StatusLine | None] = ContextVar("status line", default=None)


@contextmanager
def shown(enabled: bool = True) -> Iterator[None]:
    """Turn the line on for this thread, if standard error is a terminal. A line that is on stays on."""
    if not enabled or is_on() or sys.stderr is None or not sys.stderr.isatty():
        yield
        return

    with ExitStack() as stack:
        line = _StatusLine(stack.enter_context(_own_handle(sys.stderr)))
        stack.callback(line.close)
        stack.enter_context(_making_way_for_warnings(line))
        token = _current_line.set(line)
        stack.callback(_current_line.reset, token)
        yield


def is_on() -> bool:
    """Return whether anybody may see what an activity says."""
    return _current_line.get() is not None


@contextmanager
def doing(text: str, *, is_urgent: bool = False) -> Iterator[Activity]:
    """Name the work inside. The line shows the text after those of the activities around it."""
    activity = Activity(text, is_urgent)
    line = _current_line.get()
    if line is None:
        yield activity
        return

    line.begin(activity)
    try:
        yield activity
    finally:
        line.end(activity)


@contextmanager
def _own_handle(terminal: TextIO) -> Iterator[TextIO]:
    """Provide a handle that stays on the terminal while Pyomo redirects the standard streams to a log."""
    try:
        descriptor = os.dup(terminal.fileno())
    except (AttributeError, OSError):  # an editor's console may have no descriptor
        descriptor = None
    if descriptor is None:
        yield terminal
        return

    handle = os.fdopen(descriptor, "w", encoding=terminal.encoding, errors="replace")
    try:
        yield handle
    finally:
        with suppress(OSError):
            handle.close()


@contextmanager
def _making_way_for_warnings(line: _StatusLine) -> Iterator[None]:
    show_plainly = warnings.showwarning

    def show_on_blank_line(*arguments: Any, **keywords: Any) -> None:
        with line.erased():
            show_plainly(*arguments, **keywords)

    warnings.showwarning = show_on_blank_line
    try:
        yield
    finally:
        if warnings.showwarning is show_on_blank_line:  # or another thread has replaced it since
            warnings.showwarning = show_plainly


def _count_columns(terminal: TextIO) -> int:
    with suppress(AttributeError, OSError, ValueError):
        columns = os.get_terminal_size(terminal.fileno()).columns
        if columns > 0:
            return columns
    return _USUAL_COLUMNS
