"""One runner for all studies: chunks of work over any `concurrent.futures.Executor`."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from pyomo_poa.errors import InputError, PoaError
from pyomo_poa.solving.child_process import can_start_python
from pyomo_poa.studies.checkpoint import Checkpoint
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.lifetime import end_with_parent
from pyomo_poa.theory.numbers import Array, as_whole_number

_IN_FLIGHT = 256  # chunks, so that memory does not grow with the size of a study
_WORTH_PROCESSES = 8  # chunks
_RESUME = "with a checkpoint, the same command resumes the run"

# Without this variable, a random.py in the working folder runs as a process starts. Python 3.10 ignores it.
_SAFE_PATH = "PYTHONSAFEPATH"


class Chunk(NamedTuple):
    name: str  # also that of its checkpoint file
    size: int  # for the progress bar
    work: Callable[[], Array]


@dataclass(frozen=True)
class Execution:
    """Where a study runs. None of this changes its numbers."""

    workers: int | None = None  # local processes; by default, one for each core
    scheduler: str | None = None  # the address of a Dask scheduler
    executor: Executor | None = None  # any other
    checkpoint: PathLike | None = None  # a folder that keeps finished chunks
    progress: bool = False  # a bar on standard error, if that is a terminal

    def __post_init__(self) -> None:
        if sum(choice is not None for choice in (self.workers, self.scheduler, self.executor)) > 1:
            raise InputError("give only one of `workers`, `scheduler` and an executor")
        if self.workers is not None:
            as_whole_number(self.workers, "`workers`")


def run_chunks(
    chunks: Sequence[Chunk], kept: Checkpoint | None, how: Execution
) -> Iterator[tuple[int, Array]]:
    """Yield each chunk's position and result, in any order. Those in the checkpoint are not run again."""
    from tqdm import tqdm

    hidden, pending = not (how.progress and sys.stderr and sys.stderr.isatty()), []
    with ExitStack() as stack:
        bar = stack.enter_context(
            tqdm(total=sum(c.size for c in chunks), unit=" games", disable=hidden, leave=False)
        )
        for at, chunk in enumerate(chunks):
            if kept is not None and (result := kept.load(chunk.name)) is not None:
                bar.update(chunk.size)
                yield at, result
            else:
                pending.append(at)
        executor = stack.enter_context(_executor(how, len(pending)))
        shared = how.executor is not None or how.scheduler is not None
        finished = (
            _mapped(executor, chunks, pending, shared)
            if executor
            else ((at, chunks[at].work()) for at in pending)
        )
        for at, result in stack.enter_context(closing(finished)):
            if kept is not None:
                kept.save(chunks[at].name, result)
            bar.update(chunks[at].size)
            yield at, result


def _mapped(
    executor: Executor, chunks: Sequence[Chunk], pending: list[int], shared: bool
) -> Generator[tuple[int, Array], None, None]:
    waiting = iter(pending)
    running: dict[Future[Array], int] = {}
    try:
        while True:
            for at in islice(waiting, _IN_FLIGHT - len(running)):
                running[_submit(executor, chunks[at].work)] = at
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except BrokenExecutor as error:
        raise PoaError(f"a worker process died; {_RESUME}") from error
    except CancelledError as error:
        raise PoaError(f"the scheduler was lost, or cancelled the work; {_RESUME}") from error
    finally:
        for future in running if shared else ():  # our own pool is killed
            with suppress(Exception):  # as on a scheduler that is gone
                future.cancel()


def _submit(executor: Executor, work: Callable[[], Array]) -> "Future[Array]":
    try:
        return executor.submit(work)
    except Exception as error:  # each executor has its own
        raise PoaError(f"the scheduler or executor takes no more work ({error}); {_RESUME}") from error


@contextmanager
def _executor(how: Execution, chunks: int) -> Iterator[Executor | None]:
    """None stands for this process."""
    if how.executor is not None or not chunks:
        yield how.executor
    elif how.scheduler is not None:
        with _dask_client(how.scheduler) as client:
            yield client.get_executor(pure=False)
    else:
        import loky  # its processes take lambdas, need no __main__ guard, and do not inherit solver threads

        workers = min(how.workers or (loky.cpu_count() if chunks >= _WORTH_PROCESSES else 1), chunks)
        is_pool_worker = multiprocessing.current_process().daemon  # which may have no children
        if workers == 1 or is_pool_worker or not can_start_python():
            yield None
            return
        _start_resource_trackers()
        earlier = set(threading.enumerate())
        pool = loky.ProcessPoolExecutor(
            workers,
            initializer=_follow,
            initargs=(os.getpid(),),
            env={_SAFE_PATH: "1"},
        )
        try:
            yield pool
        finally:
            pool.shutdown(kill_workers=True)
            for thread in set(threading.enumerate()) - earlier:
                if thread.name == "QueueFeederThread":  # it frees a semaphore, and an exit meanwhile warns
                    thread.join(timeout=1)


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
    try:
        from distributed import Client
    except ImportError:
        raise PoaError("`scheduler` needs Dask: pip install 'dask[distributed]'") from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{address!r} is not the address of a scheduler: {error}") from None
    except OSError as error:
        raise PoaError(f"no Dask scheduler answers at {address}: {error}") from None


def _follow(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent)
