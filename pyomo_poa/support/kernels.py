"""Hot loops, written once in plain Python and compiled by numba only when the work is large.

A kernel allocates nothing: its caller passes every buffer. So the same source runs on lists of
fractions, on lists of floats, and compiled on arrays with no reference counting.
"""

import functools
import inspect
import zlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

from pyomo_poa.support import status_line

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# No reference counting, and no check for a division by zero.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_COMPILATION_NOTICE = "compiling the inner loops; this happens once"
_unregistered: list[Callable[..., Any]] = []


def kernel(function: Kernel) -> Kernel:
    """Mark a function as one that compiled code may call. Does not import numba."""
    _unregistered.append(function)
    return function


@functools.cache
def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the machine code of a kernel. It is cached on disk, but never depends on that cache."""
    import numba

    _register_kernels()
    _announce_compilations()
    entry = _entry_point(function)
    uncached = numba.njit(nogil=True, **_OPTIONS)(entry)
    try:
        machine_code = numba.njit(cache=True, nogil=True, **_OPTIONS)(entry)
    except RuntimeError:  # no folder to cache in
        return uncached

    def run(*arguments: Any) -> Any:
        # A kernel raises nothing. So an error comes from the cache, before any argument is touched.
        nonlocal machine_code
        with suppress(Exception):
            return machine_code(*arguments)
        with suppress(Exception):
            machine_code.recompile()  # which empties a damaged cache
            return machine_code(*arguments)
        machine_code = uncached  # the cache cannot be written
        return machine_code(*arguments)

    return run


def _register_kernels() -> None:
    """Tell numba of the kernels that were marked since the last call, so that it inlines them."""
    from numba.core.compiler_lock import global_compiler_lock
    from numba.extending import register_jitable

    with global_compiler_lock:
        while _unregistered:
            register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())


@functools.cache
def _announce_compilations() -> None:
    """Have each compilation of a kernel shown on the status line. Loading one from the cache is no event."""
    from numba.core import event

    notice = ExitStack()  # one is enough, since numba compiles under a lock

    def is_of_kernel(compilation: Any) -> bool:
        return compilation.data["dispatcher"].py_func.__module__ == __name__  # as an entry point is

    class Announcer(event.Listener):
        def on_start(self, compilation: Any) -> None:
            if is_of_kernel(compilation):
                notice.enter_context(status_line.doing(_COMPILATION_NOTICE, is_urgent=True))

        def on_end(self, compilation: Any) -> None:
            if is_of_kernel(compilation):
                notice.close()

    event.register("numba:compile", Announcer())


def _entry_point(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a wrapper of a kernel whose key in numba's cache changes whenever the kernel's sources do."""
    stamp = _source_stamp(function)

    def entry(*arguments: Any) -> Any:
        _ = stamp  # numba's cache does not notice a change in a callee's file, but it does key on closures
        return function(*arguments)

    entry.__qualname__ = function.__name__  # which names the cache's files
    return entry


def _source_stamp(function: Callable[..., Any]) -> int:
    """Return a checksum of all that goes into a kernel's machine code.

    That is the file of every function that it can reach, and the constants that those functions read,
    which may come from yet other files.
    """
    stamp = 0
    reachable = [function]
    for caller in reachable:  # which grows meanwhile
        with suppress(OSError):  # a function need not have a file
            stamp = zlib.crc32(Path(inspect.getfile(caller)).read_bytes(), stamp)
        # Sorted, because some versions of Python list the names in a different order in each process.
        for _, value in sorted(inspect.getclosurevars(caller).globals.items()):
            if isinstance(value, int | float):
                stamp = zlib.crc32(repr(value).encode(), stamp)
            elif inspect.isfunction(value) and value not in reachable:
                reachable.append(value)
    return stamp
