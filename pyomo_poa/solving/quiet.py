"""Keeps Pyomo's log off standard output, for the calling thread alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from logging import LogRecord

from pyomo.common.log import pyomo_handler

_is_quiet = ContextVar("quiet", default=False)


@contextmanager
def quiet() -> Iterator[None]:
    """Drop whatever Pyomo logs in this thread."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def _should_print(record: LogRecord) -> bool:
    return not _is_quiet.get()


pyomo_handler.addFilter(_should_print)
