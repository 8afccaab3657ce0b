"""A function in a process of its own, which can be killed at a deadline. A solver may overrun its limit."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pyomo_poa.errors import PoaError, SolverError


@contextmanager
def child(work: Callable[[], Any]) -> Iterator[Callable[[], Any]]:
    """Start `work`, and yield a function that gives its result, or None while it runs. Kill it on leaving."""
    with tempfile.TemporaryDirectory(prefix="pyomo_poa-", ignore_cleanup_errors=True) as folder:
        task, answer = Path(folder, "task"), Path(folder, "answer")
        task.write_bytes(pickle.dumps(work))
        process = subprocess.Popen(
            [sys.executable, "-m", __name__, str(task), str(answer)],
            env={
                **os.environ,
                "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
                "TMPDIR": folder,
            },
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # so that a solver's own process goes with it
        )

        def result() -> Any:
            ended = process.poll() is not None
            if not answer.exists():
                if ended:
                    raise SolverError(f"the solver's process ended with the status {process.returncode}")
                return None
            if isinstance(found := pickle.loads(answer.read_bytes()), PoaError):
                raise found
            return found

        try:
            yield result
        finally:
            if process.poll() is None and hasattr(os, "killpg"):
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.wait()


def _serve(task: Path, answer: Path) -> None:
    try:
        found = pickle.loads(task.read_bytes())()
    except PoaError as error:
        found = error
    task.write_bytes(pickle.dumps(found))
    task.replace(answer)


if __name__ == "__main__":
    _serve(*map(Path, sys.argv[1:]))
