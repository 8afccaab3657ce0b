"""The one way in which a file becomes text."""

import codecs
import re
import warnings
from pathlib import Path
from typing import BinaryIO

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.support import limits
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import quoted

_ENCODING_BY_BYTE_ORDER_MARK = {  # UTF-32 comes first, since one of its marks starts with one of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOK = "a spreadsheet workbook or a zip archive: save the sheet as CSV"
_BINARY_FORMAT_BY_SIGNATURE = {
    b"PK\x03\x04": _WORKBOOK,
    b"\xd0\xcf\x11\xe0": _WORKBOOK,
    b"\x1f\x8b": "compressed: unpack it first",
    b"\x93NUMPY": "a binary NumPy file: write it with numpy.savetxt",
    b"MATLAB 5.0": "a binary MATLAB file: write it with writematrix",
}
_CONTROL_CHARACTERS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x20))]
_SEARCH_CHARACTERS = 2**17  # at a time, which stay in the processor's cache
_LONE_RETURN = re.compile(r"\r(?!\n)")
_UNDECODABLE = "\N{REPLACEMENT CHARACTER}"
_BYTE_ORDER_MARK = "\N{ZERO WIDTH NO-BREAK SPACE}"
_DOS_END_OF_FILE = "\x1a"  # Ctrl-Z
_SIZE_ADVICE = "remove the rows or columns that are not needed"
_CHUNK_BYTES = 2**20
_SAMPLE_BYTES = 400  # enough to tell UTF-16 by


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """Return the text of a file, with "\\n" for every line end. An error does not name the file."""
    return decode(read_bytes(path), encoding, name=str(path))


def read_bytes(path: PathLike) -> bytes:
    """Return the bytes of a file, unless there are more than the limit."""
    try:
        stated_size = Path(path).stat().st_size
        limits.require(stated_size, limits.FILE_BYTES, "the size in bytes", _SIZE_ADVICE)
        with open(path, "rb") as file:
            return _read_up_to_limit(file, stated_size)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None


def decode(data: bytes, encoding: str | None = None, name: str = "the file") -> str:
    """Return the bytes as text, with "\\n" for every line end. A warning calls them `name`."""
    for signature, description in _BINARY_FORMAT_BY_SIGNATURE.items():
        if data.startswith(signature):
            raise InputError(f"this is {description}")

    text = _to_unicode(data, encoding, name)
    text = _with_plain_line_ends(text)
    text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)

    control_position = _find_control_character(text)
    if control_position is not None:
        line = line_at(text, control_position)
        raise InputError(f"line {line}: a control character; is this a text file?")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def line_at(text: str, position: int) -> int:
    """Return the number of the line that holds this position, counting from 1."""
    return text.count("\n", 0, position) + 1


def _with_plain_line_ends(text: str) -> str:
    if "\r" not in text:
        return text
    if _LONE_RETURN.search(text) is None:  # as from Windows; this takes half the time of the general way
        return text.replace("\r", "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _find_control_character(text: str) -> int | None:
    """Return the position of the first. A search for each in turn is far quicker than a pattern for all."""
    for start in range(0, len(text), _SEARCH_CHARACTERS):
        block = text[start : start + _SEARCH_CHARACTERS]
        positions = [block.index(character) for character in _CONTROL_CHARACTERS if character in block]
        if positions:
            return start + min(positions)
    return None


def _read_up_to_limit(file: BinaryIO, stated_size: int) -> bytes:
    """Return all the bytes. A pipe or a device states no size, so count them as they come."""
    chunks = []
    size = 0
    while chunk := file.read(max(stated_size - size, _CHUNK_BYTES)):
        size += len(chunk)
        limits.require(size, limits.FILE_BYTES, "the size in bytes", _SIZE_ADVICE)
        chunks.append(chunk)
    return b"".join(chunks)


def _to_unicode(data: bytes, requested_encoding: str | None, name: str) -> str:
    """Decode in the encoding that is evident or requested. With none, try UTF-8, and then Windows-1252."""
    encoding = _choose_encoding(data, requested_encoding)
    data = data.removeprefix(codecs.BOM_UTF8)  # with which Python would hold ASCII in twice the room
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {quoted(requested_encoding)}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1

    if encoding is not None:
        raise InputError(f"line {line}: this is not {encoding} text; name the `encoding`")
    text = data.decode("cp1252", "replace")
    if _UNDECODABLE in text or _find_control_character(text) is not None or _is_mostly_utf8(data):
        raise InputError(f"line {line}: this is not UTF-8 text; name the `encoding`")
    message = f"{name}: line {line} is not UTF-8, and was read as Windows-1252"
    warnings.warn(f"{message}; if names look wrong, name the `encoding`", InputWarning, stacklevel=2)
    return text


def _choose_encoding(data: bytes, requested_encoding: str | None) -> str | None:
    """Go by the byte-order mark, then by the request, and then by the look of UTF-16."""
    for mark, encoding in _ENCODING_BY_BYTE_ORDER_MARK.items():
        if data.startswith(mark):
            return encoding
    if requested_encoding:
        return requested_encoding
    return _detect_unmarked_utf16(data)


def _detect_unmarked_utf16(data: bytes) -> str | None:
    """Return the variant of UTF-16, if this is one. There every second byte of ASCII text is zero."""
    sample = data[:_SAMPLE_BYTES]
    zeros_at_even_positions = sample[0::2].count(0)
    zeros_at_odd_positions = sample[1::2].count(0)
    least_zeros = max(len(sample) // 8, 1)  # a quarter of the characters
    if max(zeros_at_even_positions, zeros_at_odd_positions) < least_zeros:
        return None
    if zeros_at_even_positions > zeros_at_odd_positions:
        return "utf-16-be"
    return "utf-16-le"


def _is_mostly_utf8(data: bytes) -> bool:
    """Return whether this is UTF-8 with a stray byte, which no one code page would read rightly."""
    if data.decode("utf-8", "ignore").isascii():  # which is quicker to see than the counts
        return False
    text = data.decode("utf-8", "replace")
    non_ascii_count = len(text) - len(text.encode("ascii", "ignore"))
    broken_count = text.count(_UNDECODABLE)
    intact_count = non_ascii_count - broken_count
    return intact_count > broken_count
