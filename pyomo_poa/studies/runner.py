"""One runner for all studies: chunks of work over any `concurrent.futures.Executor`."""

import sys
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import closing, suppress
from itertools import islice
from typing import NamedTuple

from pyomo_poa.errors import PoaError
from pyomo_poa.studies.checkpoint import Checkpoint
from pyomo_poa.studies.executors import Execution, open_executor
from pyomo_poa.theory.number_types import Array

_MAX_SUBMITTED_CHUNKS = 256  # at one time, so that memory does not grow with the size of a study
_ADVICE_TO_RESUME = "if the run has a checkpoint, repeating the command resumes it"


class Chunk(NamedTuple):
    """One piece of work, which runs in one process and is saved as one file."""

    name: str  # also that of its checkpoint file
    game_count: int  # for the progress bar
    work: Callable[[], Array]


def run_chunks(
    chunks: Sequence[Chunk], checkpoint: Checkpoint | None, execution: Execution
) -> Iterator[tuple[int, Array]]:
    """Yield each chunk's position and result, in any order. Those in the checkpoint are not run again."""
    from tqdm import tqdm

    shows_progress = execution.progress and sys.stderr is not None and sys.stderr.isatty()
    game_count = sum(chunk.game_count for chunk in chunks)
    with tqdm(total=game_count, unit=" games", disable=not shows_progress, leave=False) as progress_bar:
        pending = {}
        for position, chunk in enumerate(chunks):
            result = None
            if checkpoint is not None:
                result = checkpoint.load(chunk.name)
            if result is None:
                pending[position] = chunk
            else:
                progress_bar.update(chunk.game_count)
                yield position, result

        # After an error here, `closing` ends the pool or cancels the waiting chunks at once.
        with closing(_run(pending, execution)) as results:
            for position, result in results:
                chunk = chunks[position]
                if checkpoint is not None:
                    checkpoint.save(chunk.name, result)
                progress_bar.update(chunk.game_count)
                yield position, result


def _run(chunks: Mapping[int, Chunk], execution: Execution) -> Generator[tuple[int, Array], None, None]:
    """Yield the position and result of each chunk as it finishes."""
    with open_executor(execution, chunk_count=len(chunks)) as executor:
        if executor is None:
            for position, chunk in chunks.items():
                yield position, chunk.work()
        else:
            yield from _run_on_executor(chunks, executor, outlives_study=execution.has_external_executor)


def _run_on_executor(
    chunks: Mapping[int, Chunk], executor: Executor, *, outlives_study: bool
) -> Iterator[tuple[int, Array]]:
    """Keep the executor supplied with chunks, and yield the position and result of each as it finishes."""
    unsubmitted = iter(chunks.items())
    position_of_future: dict[Future[Array], int] = {}
    try:
        while True:
            room = _MAX_SUBMITTED_CHUNKS - len(position_of_future)
            for position, chunk in islice(unsubmitted, room):
                future = _submit(executor, chunk)
                position_of_future[future] = position
            if not position_of_future:
                return

            finished, _ = wait(position_of_future, return_when=FIRST_COMPLETED)
            for future in finished:
                position = position_of_future.pop(future)
                yield position, future.result()
    except BrokenExecutor as error:
        raise PoaError(f"a worker process died; {_ADVICE_TO_RESUME}") from error
    except CancelledError as error:
        raise PoaError(f"the scheduler was lost, or cancelled the work; {_ADVICE_TO_RESUME}") from error
    finally:
        if outlives_study:  # our own pool is killed instead
            for future in position_of_future:
                with suppress(Exception):  # as on a scheduler that is gone
                    future.cancel()


def _submit(executor: Executor, chunk: Chunk) -> "Future[Array]":
    try:
        return executor.submit(chunk.work)
    except Exception as error:  # each executor has its own
        raise PoaError(
            f"the scheduler or executor takes no more work ({error}); {_ADVICE_TO_RESUME}"
        ) from error
