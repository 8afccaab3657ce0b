"""The parts of an error message: a user's value, the known names, and the place."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pyomo_poa.errors import (
    InputError,
)


def quoted(value: object) -> str:
    """A user's value for a message, cut to a readable length."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown_name_error(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not in a table."""
    return InputError(f"unknown {what} {quoted(name)}; expected one of: {', '.join(known)}")


def place_prefix(place: object) -> str:
    """A place, if there is one, as the start of a message."""
    return f"{place}: " if str(place) else ""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place_prefix(place)}{error}") from error.__cause__
