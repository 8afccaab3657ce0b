"""Where the chunks of a study run: here, in local processes, on a Dask cluster or on a user's executor."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pyomo_poa.errors import InputError, PoaError
from pyomo_poa.solving.child_process import can_start_python
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.lifetime import end_with_parent
from pyomo_poa.theory.user_numbers import as_whole_number

_MIN_CHUNKS_FOR_PROCESSES = 8  # for fewer, starting processes takes longer than it saves
_SCHEDULER_TIMEOUT_SECONDS = 10

# Without this variable, a random.py in the working folder runs as a process starts. Python 3.10 ignores it.
_SAFE_PATH = "PYTHONSAFEPATH"


@dataclass(frozen=True, kw_only=True)
class Execution:
    """Where a study runs. None of this changes its numbers."""

    workers: int | None = None  # local processes; by default, one for each core
    scheduler: str | None = None  # the address of a Dask scheduler
    executor: Executor | None = None  # any other
    checkpoint: PathLike | None = None  # a folder that keeps finished chunks
    progress: bool = False  # a bar on standard error, if that is a terminal

    def __post_init__(self) -> None:
        choices = [self.workers, self.scheduler, self.executor]
        if sum(choice is not None for choice in choices) > 1:
            raise InputError("give only one of `workers`, `scheduler` and an executor")
        if self.workers is not None:
            as_whole_number(self.workers, "`workers`")

    @property
    def has_external_executor(self) -> bool:
        """Whether the chunks run on something that we did not start, and may not stop."""
        return self.executor is not None or self.scheduler is not None


@contextmanager
def open_executor(execution: Execution, *, chunk_count: int) -> Iterator[Executor | None]:
    """Provide the executor for this many chunks, or None if they are to run in this process."""
    if chunk_count == 0:
        yield None
    elif execution.executor is not None:
        yield execution.executor
    elif execution.scheduler is not None:
        with _dask_client(execution.scheduler) as client:
            yield client.get_executor(pure=False)
    else:
        workers = _count_workers(execution.workers, chunk_count)
        if workers == 1 or not _can_start_processes():
            yield None
        else:
            with _local_pool(workers) as pool:
                yield pool


def _count_workers(requested: int | None, chunk_count: int) -> int:
    """Return the number of local processes to use. None is started that would have no chunk."""
    import loky

    if requested is not None:
        return min(requested, chunk_count)
    if chunk_count < _MIN_CHUNKS_FOR_PROCESSES:
        return 1
    return min(loky.cpu_count(), chunk_count)


def _can_start_processes() -> bool:
    is_pool_worker = multiprocessing.current_process().daemon  # which may have no children
    return not is_pool_worker and can_start_python()


@contextmanager
def _local_pool(workers: int) -> Iterator[Executor]:
    """Provide a pool of processes, and kill them afterwards."""
    import loky  # its processes take lambdas, need no __main__ guard, and do not inherit solver threads

    _start_resource_trackers()
    earlier_threads = set(threading.enumerate())
    pool = loky.ProcessPoolExecutor(
        workers, initializer=_follow_parent, initargs=(os.getpid(),), env={_SAFE_PATH: "1"}
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)
        for thread in set(threading.enumerate()) - earlier_threads:
            if thread.name == "QueueFeederThread":  # it frees a semaphore, and an exit meanwhile warns
                thread.join(timeout=1)


def _follow_parent(parent_id: int) -> None:
    """Make this worker leave Ctrl-C to its parent, and end when the parent does, even if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent_id)


def _start_resource_trackers() -> None:
    """Start the processes that clean up after a pool, with the working folder off their path.

    The pool would start them itself, but they inherit our environment, and not that of its workers.
    """
    from multiprocessing import resource_tracker as standard_tracker

    from loky.backend import resource_tracker as loky_tracker

    previous_value = os.environ.get(_SAFE_PATH)
    os.environ[_SAFE_PATH] = "1"
    try:
        loky_tracker.ensure_running()
        if os.name == "posix":  # there is no other on Windows
            standard_tracker.ensure_running()
    finally:
        if previous_value is None:
            os.environ.pop(_SAFE_PATH, None)
        else:
            os.environ[_SAFE_PATH] = previous_value


def _dask_client(address: str) -> Any:
    """Connect to a Dask scheduler, without making it the default for the user's own Dask code."""
    try:
        from distributed import Client
    except ImportError:
        raise PoaError("`scheduler` needs Dask; install it with pip install 'dask[distributed]'") from None
    try:
        return Client(address, timeout=_SCHEDULER_TIMEOUT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{address!r} is not the address of a scheduler: {error}") from None
    except OSError as error:
        raise PoaError(f"no Dask scheduler answers at {address}: {error}") from None
