"""Everything the package raises or warns.

A message names an argument or a function in backticks, as Python has it: `exact=True`. The command line
turns these into its flags and commands.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class PoaError(Exception):
    """The base class of all our errors."""


class InputError(PoaError, ValueError):
    """Bad input. The message names the cause and the place."""


class SolverError(PoaError):
    """A solver is missing, failed, or gave an answer that did not pass the check."""


class VerificationError(PoaError):
    """A saved result does not prove what it states."""


class PrecisionError(PoaError):
    """Floating point cannot settle this problem."""


class InputWarning(UserWarning):
    """A file was read under an assumption that its owner should know of."""


def quoted(value: object) -> str:
    """A user's value for a message, cut to a readable length."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not in a table."""
    return InputError(f"unknown {what} {quoted(name)}; expected one of: {', '.join(known)}")


def at(place: object) -> str:
    """A place, if there is one, as the start of a message."""
    return f"{place}: " if str(place) else ""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{at(place)}{error}") from error.__cause__
