"""Keeps Pyomo's log off standard output, for the calling thread alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pyomo.common.log import pyomo_handler

_quiet = ContextVar("quiet", default=False)
pyomo_handler.addFilter(lambda _: not _quiet.get())


@contextmanager
def quiet() -> Iterator[None]:
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)
