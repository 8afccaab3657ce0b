"""The cells of a column in one NumPy array, so that a million of them need no million Python objects.

Text is held as UTF-8 bytes of one width. Numbers keep their dtype. Long text, and any mix, are objects.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from pyomo_poa.theory.number_types import Array

WIDEST_ENCODED_CELL = 64  # bytes; every cell of a column takes the room of the widest
WORD_BYTES = 8  # a width is a multiple of this, so that cells can be compared as whole numbers
ENCODING_ERRORS = "surrogatepass"  # with which any str comes back as it was

_LEAST_CELLS_FOR_PANDAS = 100_000  # for fewer, a dict is quick enough, and loads no pandas
_FIRST_TABLE_SIZE = 2**10  # of a hash table; pandas would make room for every cell to differ


def is_encoded(cells: Array) -> bool:
    """Return whether the array holds text as bytes."""
    return cells.dtype.kind == "S"


def encoded_dtype(byte_count: int) -> np.dtype[Any]:
    """Return the dtype for text whose longest cell has this many bytes."""
    if byte_count > WIDEST_ENCODED_CELL:
        return np.dtype(object)
    word_count = max(1, -(-byte_count // WORD_BYTES))
    return np.dtype(f"S{word_count * WORD_BYTES}")


def text_array(texts: Sequence[str]) -> Array:
    """Return cells of text as an array, which is encoded if they are short."""
    all_text = "".join(texts)
    if "\0" in all_text:  # which NumPy would take for padding
        return object_array(texts)
    cells: Sequence[str | bytes] = texts
    if not all_text.isascii():
        cells = [text.encode("utf-8", ENCODING_ERRORS) for text in texts]
    dtype = encoded_dtype(max(map(len, cells), default=0))
    if dtype.kind == "O":
        return object_array(texts)
    return np.array(cells, dtype)


def empty_cells(count: int) -> Array:
    """Return a column of text with nothing in it."""
    return np.zeros(count, encoded_dtype(0))


def object_array(cells: Sequence[Any]) -> Array:
    """Return any cells as an array of one dimension, even if they are lists."""
    return np.fromiter(cells, object, len(cells))


def cell_list(cells: Array) -> list[Any]:
    """Return the cells as Python's own text and numbers."""
    if is_encoded(cells):
        return [cell.decode("utf-8", ENCODING_ERRORS) for cell in cells.tolist()]
    return list(cells.tolist())


def byte_matrix(cells: Array) -> Array:
    """Return encoded text with a row of bytes for each cell. Zeros fill each row."""
    return np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)


def concatenate(parts: Sequence[Array]) -> Array:
    """Return several arrays of text as one."""
    if all(map(is_encoded, parts)):
        return np.concatenate(parts)
    return np.concatenate([object_array(cell_list(part)) for part in parts])


def number_cells(cells: Array) -> tuple[Array, Array]:
    """Return the distinct cells in the order in which they first occur, and each cell's position among them.

    Cells of mixed types all count as distinct, since 1, 1.0 and True are equal but are not read alike.
    """
    if cells.dtype.kind == "O" and set(map(type, cells)) not in ({str}, {int}):
        return cells, np.arange(len(cells))

    keys = cells
    if cells.dtype.kind == "f":  # 0.0 and -0.0 are equal too
        keys = cells.view(f"S{cells.itemsize}")
    if keys.dtype.kind != "O" and keys.itemsize % WORD_BYTES == 0 and len(keys) >= _LEAST_CELLS_FOR_PANDAS:
        codes = _number_by_words(keys)
    else:
        _, codes = number_keys(keys.tolist())
    return cells[first_rows(codes)], codes


def number_keys(keys: list[Any]) -> tuple[list[Any], Array]:
    """Return the distinct keys in the order in which they first occur, and each key's position among them."""
    distinct_keys = list(dict.fromkeys(keys))
    if len(distinct_keys) == len(keys):
        return distinct_keys, np.arange(len(keys))
    position_of_key = {key: position for position, key in enumerate(distinct_keys)}
    return distinct_keys, np.fromiter(map(position_of_key.__getitem__, keys), np.intp, len(keys))


def first_rows(codes: Array) -> Array:
    """Return the row in which each code first occurs. The codes count from 0 in that very order."""
    if len(codes) == 0:
        return codes
    highest_so_far = np.maximum.accumulate(codes[: codes.argmax() + 1])
    return np.searchsorted(highest_so_far, np.arange(highest_so_far[-1] + 1))


def _number_by_words(cells: Array) -> Array:
    """Return a code for each cell. Its bytes are hashed as whole numbers, eight at a time."""
    import pandas as pd

    factorize = partial(pd.factorize, size_hint=_FIRST_TABLE_SIZE)
    first_word, *other_words = byte_matrix(cells).view(np.uint64).T
    codes, _ = factorize(first_word)
    for word in other_words:
        if word.any():
            word_codes, distinct_words = factorize(word)
            codes, _ = factorize(codes * len(distinct_words) + word_codes)
    return np.asarray(codes)
