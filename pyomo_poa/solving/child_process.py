"""A function in a process of its own, which can be killed at a deadline. A solver may overrun its limit."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

import pyomo_poa
from pyomo_poa.errors import PoaError, SolverError
from pyomo_poa.support.lifetime import end_with_parent

_ERROR_LINES = 5  # the last lines of a failed child's error output that are reported
_STANDARD_ERROR = 2  # its file descriptor
_REMOVAL_TRIES = 3  # a solver may add a file while its folder is being removed

# With `-m` or `-c`, Python would look for modules in the working folder. For a script it looks in the
# script's folder, which is ours. The package may lie among the user's files, so it is loaded by its place.
_SCRIPT = """\
import sys
sys.path[:] = {module_path!a}
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
spec = PathFinder.find_spec("pyomo_poa", [{package_folder!a}])
sys.modules["pyomo_poa"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["pyomo_poa"])
from pyomo_poa.solving.child_process import serve
serve({folder!a}, {parent_id})
"""

_Answer = TypeVar("_Answer")


class CannotStart(SolverError):
    """No child process could be started, so the caller has to do the work itself."""


def can_start_python() -> bool:
    """Return whether `sys.executable` is an interpreter. In a frozen program it is that program."""
    if getattr(sys, "frozen", False):
        return False
    return bool(sys.executable) and os.path.isfile(sys.executable)


class Child(Generic[_Answer]):
    """The parent's view of a child at work."""

    def __init__(self, process: "subprocess.Popen[bytes]", folder: Path) -> None:
        self._process = process
        self._folder = folder

    def answer(self) -> _Answer | None:
        """Return the child's answer, or None while it works. Raise its error, if it failed."""
        return _poll_answer(self._process, self._folder)

    def interim_answer(self) -> _Answer | None:
        """Return the last answer that the child passed to `on_progress`, or None."""
        try:
            return pickle.loads((self._folder / "interim").read_bytes())
        except OSError:
            return None


@contextmanager
def child_process(work: Callable[..., _Answer], *, tells_progress: bool = False) -> Iterator[Child[_Answer]]:
    """Start `work` in a child process, and kill that on leaving.

    With `tells_progress`, `work` gets the argument `on_progress`: a function for its best answer so far.
    """
    if not can_start_python():
        raise CannotStart("there is no Python interpreter to start")
    with ExitStack() as stack:
        try:
            temporary = tempfile.TemporaryDirectory(prefix="pyomo_poa-", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(temporary))
            if tells_progress:
                work = partial(work, on_progress=partial(_leave_interim_answer, folder))
            process = _start(pickle.dumps(work), folder)
        except OSError as error:
            raise CannotStart(f"no process could be started: {error}") from error
        stack.callback(_kill, process)
        yield Child(process, folder)


def _start(task: bytes, folder: Path) -> "subprocess.Popen[bytes]":
    """Start an interpreter on the pickled task. All its files, and its solver's, go into the folder."""
    script = _SCRIPT.format(
        module_path=_library_folders(),
        package_folder=os.path.dirname(pyomo_poa.__path__[0]),
        folder=str(folder),
        parent_id=os.getpid(),
    )
    (folder / "start.py").write_text(script, encoding="ascii")
    (folder / "task").write_bytes(task)
    environment = {**os.environ, "TMPDIR": str(folder)}
    environment.pop("PYTHONPATH", None)  # it may name the working folder
    with (folder / "errors").open("wb") as errors:
        return subprocess.Popen(
            [sys.executable, str(folder / "start.py")],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            start_new_session=True,  # so that a solver's own process goes with it
        )


def _library_folders() -> list[str]:
    """Return `sys.path` without the working folder and the folder of the user's script."""
    import numpy as np

    user_folders = {os.path.realpath(os.curdir)}
    main_script = getattr(sys.modules.get("__main__"), "__file__", None)
    if main_script is not None:
        user_folders.add(os.path.dirname(os.path.realpath(main_script)))
    # A program may be shipped in one folder with the standard library or NumPy, which the child needs.
    for library in (os.__file__, np.__path__[0]):
        user_folders.discard(os.path.realpath(os.path.dirname(library)))
    folders = [os.path.realpath(entry) for entry in sys.path]
    return [folder for folder in folders if folder not in user_folders]


def _poll_answer(process: "subprocess.Popen[bytes]", folder: Path) -> Any:
    """Return the child's answer, or None while it works. Raise its error, if it failed."""
    has_ended = process.poll() is not None  # asked first, or it could answer and end between the two looks
    if (folder / "answer").exists():
        answer = pickle.loads((folder / "answer").read_bytes())
        if isinstance(answer, PoaError):
            raise answer
        return answer
    if not has_ended:
        return None
    message = f"the solver's process ended with the status {process.returncode}"
    error_lines = (folder / "errors").read_text(encoding="utf-8", errors="replace").strip().splitlines()
    if error_lines:
        message += ". Its error output ends with:\n" + "\n".join(error_lines[-_ERROR_LINES:])
    raise SolverError(message)


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """Kill the child if it still runs, and wait until it is gone."""
    if process.poll() is None:
        _kill_with_descendants(process.pid)
    process.kill()
    process.wait()


def _kill_with_descendants(process_id: int) -> None:
    """Kill a child, and any solver that it runs as a program."""
    with suppress(OSError):
        if sys.platform == "win32":
            taskkill = os.path.expandvars(r"%SystemRoot%\System32\taskkill.exe")
            subprocess.run([taskkill, "/F", "/T", "/PID", str(process_id)], capture_output=True, check=False)
        else:
            os.killpg(process_id, signal.SIGKILL)


def serve(folder_name: str, parent_id: int) -> None:
    """In the child: do the task in the folder, and leave the answer there."""
    folder = Path(folder_name)
    watchdog = end_with_parent(parent_id, clean_up=partial(_clean_up_as_orphan, folder))
    work = pickle.loads((folder / "task").read_bytes())
    try:
        answer = work()
    except PoaError as error:
        answer = error
    _leave(answer, folder / "answer")
    watchdog.join()  # if the parent is killed before it reads the answer, the folder still has to go


def _leave_interim_answer(folder: Path, answer: object) -> None:
    with suppress(OSError):  # the work goes on without it
        _leave(answer, folder / "interim")


def _leave(answer: object, path: Path) -> None:
    """Write an answer. It gets its name only once it is whole, so the parent never reads half of it."""
    unfinished = path.with_suffix(".part")
    unfinished.write_bytes(pickle.dumps(answer))
    unfinished.replace(path)


def _clean_up_as_orphan(folder: Path) -> None:
    """Remove the folder, and kill this process with its solver."""
    os.close(_STANDARD_ERROR)  # the error output lies in the folder, and Windows removes no open file
    for _ in range(_REMOVAL_TRIES):
        shutil.rmtree(folder, ignore_errors=True)
    _kill_with_descendants(os.getpid())
