"""The parts of an error message: a user's value, the known names, and the place."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from pyomo_poa.errors import InputError

_LONGEST_QUOTATION = 60  # characters
_LONGEST_LIST = 5  # values
_ELLIPSIS = "..."


def quoted(value: object) -> str:
    """Return a user's value for a message, cut to a readable length."""
    prints_as_tables = hasattr(value, "_page")  # as a game or a result does
    if isinstance(value, str) or prints_as_tables:
        text = repr(value)
    else:
        text = str(value)
    if len(text) <= _LONGEST_QUOTATION:
        return text
    return text[: _LONGEST_QUOTATION - len(_ELLIPSIS)] + _ELLIPSIS


def quoted_list(values: Sequence[object]) -> str:
    """Return the first few of a user's values for a message."""
    texts = [quoted(value) for value in values[:_LONGEST_LIST]]
    if len(values) > _LONGEST_LIST:
        texts.append(_ELLIPSIS)
    return ", ".join(texts)


def unknown_name_error(what: str, name: object, choices: Iterable[str]) -> InputError:
    """Return the error for a name that is not among the choices."""
    return InputError(f"unknown {what} {quoted(name)}; expected one of: {', '.join(choices)}")


def place_prefix(place: object) -> str:
    """Return a place, if there is one, as the start of a message."""
    if not str(place):
        return ""
    return f"{place}: "


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place_prefix(place)}{error}") from error.__cause__
