"""The formats that we write, and atomic writing: a failed write leaves the earlier file whole."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pyomo_poa.errors import InputError

PathLike = str | os.PathLike[str]

FORMAT_VERSION = 1  # a file says 2 only if it holds something that format 1 has no place for
RESULT_FORMATS = ("json", "csv")
MODEL_FORMATS = ("lp", "mps")
PLOT_FORMATS = ("png", "svg", "pdf")


def output_format(path: PathLike, formats: Collection[str]) -> str:
    """Return the format that the extension asks for. Call it early, so that a bad path loses no work."""
    target = Path(path)
    extension = target.suffix.lower().lstrip(".")
    if extension not in formats:
        choices = " or ".join(f".{name}" for name in formats)
        raise InputError(f"{target}: the name must end in {choices}")
    if not target.parent.is_dir():
        raise InputError(f"{target}: the folder {target.parent} does not exist")
    if target.exists() and not target.is_file():
        raise InputError(f"{target}: this is not an ordinary file")
    return extension


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path. Once the block ends well, that file takes the place of `path`.

    Close both files before the block ends: Windows cannot replace or remove a file that is open.
    """
    target = Path(os.path.realpath(path))  # through a link, not over it
    scratch = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        # The user knows nothing of the scratch file, so name theirs.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):  # a writer that failed may hold the file open, and its error matters more
            scratch.unlink(missing_ok=True)
