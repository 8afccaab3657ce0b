"""Copying a user's input, and telling later whether it was edited in place."""

from collections.abc import MutableMapping, MutableSequence
from numbers import Number
from typing import Any

import numpy as np


def snapshot(value: Any) -> Any:
    """Copy the lists, dicts, arrays and tables in an input. Results and functions are kept as they are."""
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, MutableSequence):
        return [snapshot(item) for item in value]
    if type(value) is tuple:
        return tuple(snapshot(item) for item in value)
    if isinstance(value, MutableMapping):
        return {key: snapshot(item) for key, item in value.items()}
    if isinstance(value, np.ndarray) or hasattr(value, "iloc"):
        return value.copy()
    return value


def is_unchanged(value: Any, earlier: Any) -> bool:
    """Return whether an input still equals an earlier snapshot of it."""
    if value is earlier:
        return True
    if type(value) is not type(earlier):
        return False
    if isinstance(value, list | tuple):
        return len(value) == len(earlier) and all(map(is_unchanged, value, earlier))
    if isinstance(value, dict):
        return is_unchanged(list(value.items()), list(earlier.items()))
    if isinstance(value, np.ndarray):
        return np.array_equal(value, earlier)
    if hasattr(value, "iloc"):
        return bool(value.equals(earlier))
    return isinstance(value, str | Number) and value == earlier
