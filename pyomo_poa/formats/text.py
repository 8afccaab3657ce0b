"""The one way in which a file becomes text."""

import codecs
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.support import limits
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK = "a spreadsheet workbook or a zip archive: save the sheet as CSV"
_NOT_TEXT = {
    b"PK\x03\x04": _WORKBOOK,
    b"\xd0\xcf\x11\xe0": _WORKBOOK,
    b"\x1f\x8b": "compressed: unpack it first",
    b"\x93NUMPY": "a binary NumPy file: write it with numpy.savetxt",
    b"MATLAB 5.0": "a binary MATLAB file: write it with writematrix",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """The text of a file, with "\\n" for every line end. Errors leave naming the file to the caller."""
    return decode(read_bytes(path), encoding, str(path))


def read_bytes(path: PathLike) -> bytes:
    try:
        limits.require(Path(path).stat().st_size, limits.FILE_BYTES, "the size in bytes")
        with open(path, "rb") as file:
            return b"".join(_chunks(file))
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None


def _chunks(file: io.BufferedReader) -> Iterator[bytes]:
    """A pipe or a device states no size, so count as we go."""
    size = 0
    while chunk := file.read(2**20):
        size += len(chunk)
        limits.require(size, limits.FILE_BYTES, "the size in bytes")
        yield chunk


def decode(data: bytes, encoding: str | None = None, name: str = "the file") -> str:
    """Go by the byte-order mark, then by `encoding`, then try UTF-8. Last, with a warning, try cp1252."""
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}")
    known = next(
        (codec for mark, codec in _MARKS if data.startswith(mark)), encoding or _unmarked_utf16(data)
    )
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        text = data.decode("cp1252", "replace")
        if known or "\N{REPLACEMENT CHARACTER}" in text or _CONTROL.search(text) or _mostly_utf8(data):
            raise InputError(
                f"line {line}: this is not {known or 'UTF-8'} text; name the `encoding`"
            ) from None
        message = f"{name}: line {line} is not UTF-8, and was read as Windows-1252"
        warnings.warn(f"{message}; if names look wrong, name the `encoding`", InputWarning, stacklevel=2)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\N{ZERO WIDTH NO-BREAK SPACE}").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if found := _CONTROL.search(text):
        raise InputError(f"line {line_at(text, found.start())}: a control character; is this a text file?")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _mostly_utf8(data: bytes) -> bool:
    """Whether this is UTF-8 with a stray byte, which no one code page would read rightly."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\N{REPLACEMENT CHARACTER}")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * broken


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) < max(len(data[:400]) // 8, 1):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
